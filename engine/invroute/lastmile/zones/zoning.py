"""Step 1 of the method: from a route's stops to its zones."""

from itertools import chain, count
from weakref import WeakKeyDictionary

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.nodes import Nodes, first_label
from invroute.routes.route import Route

UNNAMED_ZONE = "(no zone)"
KM_PER_DEGREE = 100.0
"""Roughly: a degree is 111 km northwards, and about 85 km eastwards at mid latitudes."""
_GRID = 1e9
_UNKNOWN = -1
SAME_PLACE_DEGREES = 0.005
"""Zone ids are reused for other places. A centre further than this from its training centre is another place."""

_zonings: WeakKeyDictionary[Route, Nodes] = WeakKeyDictionary()


def zoning_of(route: Route) -> Nodes:
    """A route's zones: the depot's first, then sorted by id. They are worked out once for each route."""
    if (zoning := _zonings.get(route)) is None:
        zoning = _zonings[route] = _divide(route)
    return zoning


def driver_order(route: Route) -> IntArray:
    """The driver's zone order, as places in the route's zoning."""
    assert route.sequence is not None, "only routes with a driver's sequence have a driver's order"
    return zoning_of(route).visit_order(route.sequence)


def distances(points: FloatArray) -> FloatArray:
    """Euclidean distances in degrees, as the paper takes them."""
    return np.hypot(points[:, None, 0] - points[:, 0], points[:, None, 1] - points[:, 1])


def _divide(route: Route) -> Nodes:
    given = route.zone_ids[route.drop_off_rows]
    named = sorted(filter(None, distinct := set(given)))
    places: dict[str | None, int] = dict.fromkeys((None, ""), _UNKNOWN if named else 1)
    places.update(zip(named, count(1)))
    stop_zones = np.fromiter(
        chain([0] * route.has_depot, map(places.__getitem__, given)), np.int64, len(route.zone_ids)
    )
    if 0 < len(named) < len(distinct):
        _fill_missing(route, stop_zones)
    sizes = np.bincount(stop_zones)
    # Whole numbers add up exactly, so the order of the stops cannot move a centre and tip a tie.
    north, east = np.rint(route.coordinates.T * _GRID)
    centres = np.empty((len(sizes), 2))
    centres[:, 0], centres[:, 1] = np.bincount(stop_zones, north), np.bincount(stop_zones, east)
    centres /= np.maximum(sizes, 1)[:, None] * _GRID
    if not route.has_depot:
        centres[0] = centres[1:].mean(axis=0)
    return Nodes((first_label(route), *(named or [UNNAMED_ZONE] * bool(given))), stop_zones, sizes, centres)


def _fill_missing(route: Route, stop_zones: IntArray) -> None:
    """A drop-off without a zone takes that of the nearest that has one, and the first id on a tie."""
    latitude = route.coordinates[0, 0] if route.has_depot else route.coordinates[:, 0].min()
    donors = (stop_zones > 0).nonzero()[0]
    donors = donors[stop_zones[donors].argsort()]
    north, east = route.coordinates[:, 0], route.coordinates[:, 1] * np.cos(np.radians(latitude))
    stops = (stop_zones == _UNKNOWN).nonzero()[0]
    gaps = (north[donors] - north[stops, None]) ** 2 + (east[donors] - east[stops, None]) ** 2
    stop_zones[stops] = stop_zones[donors[gaps.argmin(axis=1)]]
