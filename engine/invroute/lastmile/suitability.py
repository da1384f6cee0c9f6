"""Which kind of model suits some routes, judged without training. docs/models.md has the measurements behind this."""

from itertools import groupby

import numpy as np

from invroute.lastmile.kinds import Kind
from invroute.routes.dataset import Dataset

PAPERS_MODEL, FOR_ZONES, FOR_OTHER_ROUTES = "paper", "features", "places"
_ROUTES_SAMPLED = 40
_STOPS_A_LARGE_ZONE = 3


def has_nested_zones(data: Dataset) -> bool:
    """Whether most stops have a zone from the source, with an id that names its area and region."""
    routes = data.train or data.test
    zones = [
        None if route.zones_clustered else zone
        for route in routes[:: max(1, len(routes) // _ROUTES_SAMPLED)]
        for zone in route.zone_ids[route.drop_off_rows]
    ]
    nested = {zone for zone in set(zones) if zone and data.zone_scheme.fits(zone)}
    return 2 * sum(zone in nested for zone in zones) > len(zones)


def has_large_zones(data: Dataset) -> bool:
    """Whether drivers serve several stops of one of the source's zones in a row. Only then is a zone worth ordering."""
    runs = [
        len(list(run)) if zone and not route.zones_clustered else 1
        for route in data.train[:: max(1, len(data.train) // _ROUTES_SAMPLED)]
        for zone, run in groupby(route.zone_ids[stop] for stop in route.visits(np.asarray(route.sequence)))
    ]
    return bool(runs) and sum(runs) >= _STOPS_A_LARGE_ZONE * len(runs)


def likely_model(data: Dataset) -> str:
    """The name of the kind that usually comes closest to the drivers on routes like these."""
    return FOR_ZONES if has_nested_zones(data) or has_large_zones(data) else FOR_OTHER_ROUTES


def opens_on_papers_model(data: Dataset) -> bool:
    """Whether these are routes of the sort that the paper is about, with Amazon's zone ids, as the demo's are."""
    return data.zone_scheme.template is None and has_nested_zones(data)


def opening_model(data: Dataset) -> str:
    """The name of the kind to show first."""
    return PAPERS_MODEL if opens_on_papers_model(data) else likely_model(data)


def poor_fit_notes(kind: Kind, data: Dataset) -> list[str]:
    """A note that names the better model, where this kind relies on something that the routes lack."""
    routes = (*data.train, *data.test)
    if not kind.orders_zones or not routes or has_nested_zones(data) or (better := likely_model(data)) == kind.name:
        return []
    if 2 * sum(route.zones_clustered or not any(route.zone_ids) for route in routes) > len(routes):
        lack = "These routes have no zones"
    elif better == FOR_OTHER_ROUTES:
        lack = "Drivers seldom serve several stops of one of these zones in a row"
    else:
        lack = "The ids of these zones do not name an area and a region"
    return [
        f"{lack}, so the {better} model usually comes much closer to the drivers than the {kind.name} model. "
        f"Choose it with `--model {better}`, or let `--model auto` compare them all."
    ]
