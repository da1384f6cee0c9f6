"""Routes that between them use every field of `Route`."""

import datetime
from dataclasses import fields

import numpy as np

from invroute.routes.route import Route, UnroutedStop

POINTS = np.array([[52.09, 5.05], [52.1, 5.06], [52.11, 5.04], [52.12, 5.07]])


def detailed_routes():
    return [
        Route("plain", "North", None, ("D", "a", "b"), POINTS[:3], (None, "Z", "Z"), np.array([0, 2, 1]), "High", 0.9),
        Route(
            "open",
            "Süd",
            datetime.date(2024, 3, 10),
            ("007", "NA", "c"),
            POINTS[1:],
            ("1", None, "2"),
            np.array([2, 0, 1]),
            zones_clustered=True,
            has_depot=False,
            driver="Zoë",
            capacity=0.0,
            visit_seconds=np.array([31000.5, 90000, 30000]),
            demands=np.array([1, np.nan, 2.5]),
            extras={"Customer": ("=A1", "", "Café"), "Postcode": ("01067", "1e5", "x")},
        ),
        Route(
            "to predict",
            "North",
            datetime.date(2024, 3, 11),
            ("D", "e", "f", "g"),
            POINTS,
            (None,) * 4,
            demands=np.array([np.nan, 4, 5, 6]),
            service_seconds=np.array([np.nan, 60, 90, 0]),
            windows=np.array([[np.nan, np.nan], [0, 3600], [np.nan, 7200], [100, 200]]),
            extras={"Customer": ("", "E", "F", "G")},
            unrouted=(UnroutedStop("h", "no position", {"Customer": "H"}),),
        ),
    ]


def route_fields(route):
    """Everything that a route holds, in a form that compares equal even where it is NaN."""
    values = {field.name: getattr(route, field.name) for field in fields(route)}
    return {name: repr(value.tolist() if isinstance(value, np.ndarray) else value) for name, value in values.items()}
