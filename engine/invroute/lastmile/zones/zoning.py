"""Step 1 of the method: from a route's stops to its zones."""

from weakref import WeakKeyDictionary

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.nodes import Nodes, first_label
from invroute.routes.route import Route

UNNAMED_ZONE = "(no zone)"
KM_PER_DEGREE = 100.0
"""Roughly: a degree is 111 km northwards, and about 85 km eastwards at mid latitudes."""
_GRID = 1e9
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
    labels = _fill_missing(route)
    zones = sorted(set(labels))
    places = {zone: place for place, zone in enumerate(zones, start=1)}
    stop_zones = np.array([0] * route.has_depot + [places[label] for label in labels])
    sizes = np.bincount(stop_zones)
    # Whole numbers add up exactly, so the order of the stops cannot move a centre and tip a tie.
    totals = np.column_stack([np.bincount(stop_zones, axis) for axis in np.rint(route.coordinates.T * _GRID)])
    centres = totals / (np.maximum(sizes, 1)[:, None] * _GRID)
    if not route.has_depot:
        centres[0] = centres[1:].mean(axis=0)
    return Nodes((first_label(route), *zones), stop_zones, sizes, centres)


def _fill_missing(route: Route) -> list[str]:
    """The drop-offs' zones, where one without takes the zone of the nearest that has one, the first id on a tie."""
    given = route.zone_ids[route.drop_off_rows]
    labels = [zone or UNNAMED_ZONE for zone in given]
    if any(given) and not all(given):
        named = np.array([bool(zone) for zone in given])
        latitude = route.coordinates[0, 0] if route.has_depot else route.coordinates[:, 0].min()
        ground = route.drop_offs * (1.0, np.cos(np.radians(latitude)))
        donors = np.flatnonzero(named)
        for stop in np.flatnonzero(~named):
            gaps = ((ground[donors] - ground[stop]) ** 2).sum(axis=1)
            labels[stop] = min(labels[donor] for donor in donors[gaps == gaps.min()])
    return labels
