"""Zones for routes that come without any: clusters of the training stops, the same for every route."""

import hashlib
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from sys import intern

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.data.reading.limits import MAX_ZONES
from invroute.routes.dataset import Dataset
from invroute.routes.geography import on_globe
from invroute.routes.route import Route
from invroute.routes.splits import by_depot

STOPS_PER_ZONE = 6
_ROUNDS = 10
_MOST_STOPS_FITTED = 60_000


def with_zones(data: Dataset, centres: Mapping[str, FloatArray] | None = None) -> Dataset:
    """`data` with zones on every route. Routes that the source gave none are clustered, depot by depot.

    `centres` are a model's, so that it knows its zones again. Other depots' zones are fitted on their training routes.
    Test routes have no say, except for their places at a depot with no training route, where nothing is learned.
    """
    history, centres = by_depot(route for route in data.train if route.drop_off_count), centres or {}
    bare = by_depot(route for route in (*data.train, *data.test) if _needs_zones(route))
    zoned, kept = {}, dict(data.zone_centres)
    for depot, routes in bare.items():
        own = centres.get(depot, kept.get(depot))
        clustered = all(route.zones_clustered for route in routes)
        if clustered and (depot not in history if own is None else np.array_equal(own, kept.get(depot, ()))):
            continue
        if own is None:
            own = _fit_centres(tuple(history.get(depot) or (route.blind() for route in routes)))
        zoned.update(_zoned(routes, own))
        if depot in history or depot in centres:
            kept[depot] = own
    if not zoned:
        return data
    digest = hashlib.sha256(data.fingerprint.encode())
    for depot in sorted(kept):
        digest.update(depot.encode() + np.asarray(kept[depot]).tobytes())
    return replace(
        data,
        train=tuple(zoned.get(route, route) for route in data.train),
        test=tuple(zoned.get(route, route) for route in data.test),
        travel_times=_TimesOfOriginals(data.travel_times, {twin: route for route, twin in zoned.items()}),
        zone_centres=kept,
        fingerprint=digest.hexdigest()[:16],
    )


def _needs_zones(route: Route) -> bool:
    return route.drop_off_count > 0 and (route.zones_clustered or not any(route.zone_ids))


@dataclass(frozen=True, eq=False)
class _TimesOfOriginals:
    """A data set's loader may know its routes only as the objects that it gave out."""

    load: Callable[[Route], FloatArray]
    originals: Mapping[Route, Route]

    def __call__(self, route: Route) -> FloatArray:
        return self.load(self.originals.get(route, route))


def _zoned(routes: Sequence[Route], centres: FloatArray) -> dict[Route, Route]:
    """Each stop joins the zone of the nearest centre."""
    from scipy.spatial import KDTree

    tree, zoned = KDTree(on_globe(centres)), {}
    for route in routes:
        points = on_globe(route.coordinates[route.drop_off_rows])
        zones = centres[tree.query(points)[1], 2]
        used, stops = np.unique(zones, return_counts=True)
        if len(used) > MAX_ZONES:
            kept = np.isin(zones, used[np.argsort(-stops, kind="stable")[:MAX_ZONES]])
            zones = zones[kept][KDTree(points[kept]).query(points)[1]]
        zone_ids = (None,) * route.has_depot + (*(intern(f"Z{zone:.0f}") for zone in zones.tolist()),)
        zoned[route] = replace(route, zone_ids=zone_ids, zones_clustered=True)
    return zoned


@lru_cache(maxsize=16)  # A dashboard trains on the same routes again and again.
def _fit_centres(routes: tuple[Route, ...]) -> FloatArray:
    """Every place that the routes visit, with its zone: rows of latitude, longitude and zone number.

    The zones come from k-means, after each stop is drawn towards those driven just before and after it. They then
    follow streets, where plain k-means would join gardens that back onto each other.
    """
    from scipy.spatial import KDTree

    sample = routes[:: math.ceil(sum(len(route.stop_ids) for route in routes) / _MOST_STOPS_FITTED)]
    lengths = [route.drop_off_count for route in sample]
    # Short routes need small zones, or there would be no order of zones to learn.
    stops_per_zone = min(STOPS_PER_ZONE, math.sqrt(np.mean(lengths)) / 1.5)
    stops = np.concatenate([route.coordinates[route.drop_off_rows] for route in sample])
    places, visits = np.unique(stops, axis=0, return_inverse=True)
    drawn = _means(visits, np.concatenate([_drawn_together(route, stops_per_zone / 3) for route in sample]))
    neighbours = min(math.ceil(stops_per_zone / 1.5), len(places))
    drawn = drawn[KDTree(on_globe(places)).query(on_globe(places), [*range(1, neighbours + 1)])[1]].mean(axis=1)
    seeds = np.random.default_rng(0).permutation(drawn)

    def fit(count: int) -> IntArray:
        means = seeds[:count]
        for _ in range(_ROUNDS):
            zones = np.unique(KDTree(means).query(drawn)[1], return_inverse=True)[1]
            means = _means(zones, drawn)
        return zones

    owners = np.repeat(np.arange(len(sample)), lengths)
    low, high = 1, len(places)
    while high > max(low + 1, low * 1.1):
        middle = max(low + 1, int(math.sqrt(low * high)))
        zone_visits = len(np.unique(owners * middle + fit(middle)[visits]))
        low, high = (middle, high) if zone_visits < len(stops) / stops_per_zone else (low, middle)
    return np.column_stack([places, fit(high) + 1])


def _drawn_together(route: Route, reach: float) -> FloatArray:
    """The drop-offs as points in space, each averaged with those within about `reach` positions of it."""
    from scipy.ndimage import gaussian_filter1d

    points = on_globe(route.coordinates)
    if route.sequence is not None:
        visits = route.visits(route.sequence)
        points[visits] = gaussian_filter1d(points[visits], reach, axis=0, mode="nearest")
    return points[route.drop_off_rows]


def _means(groups: IntArray, points: FloatArray) -> FloatArray:
    """To the millimetre, so that the order of a sum cannot tip a tie."""
    sums = np.stack([np.bincount(groups, points[:, axis]) for axis in range(3)], axis=1)
    return np.round(sums / np.bincount(groups)[:, None], 3)
