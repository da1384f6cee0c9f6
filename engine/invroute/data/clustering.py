"""Zones for routes that come without any: clusters of the training stops, the same for every route."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.geography import metres_between, on_globe
from invroute.data.limits import MAX_ZONES
from invroute.data.routes import Dataset, Route, by_depot

STOPS_PER_ZONE = 6
_ROUNDS = 10
_MOST_STOPS_FITTED = 60_000
_MOST_CENTRES = 4_000


def cluster_zones(
    train: Sequence[Route], test: Sequence[Route]
) -> tuple[list[Route], list[Route], dict[str, FloatArray]]:
    """Gives zones to the routes that have none, and returns the zone centres of each depot that needed them.

    Test stops have no say in the centres, except at a depot with no training route, where nothing is learned.
    """
    history = by_depot(train)
    bare = by_depot(route for route in (*train, *test) if not any(route.zone_ids[1:]))
    centres = {depot: _fit_centres(history.get(depot, routes)) for depot, routes in bare.items()}
    zoned = {route: _zoned(route, centres[depot]) for depot, routes in bare.items() for route in routes}
    fitted = {depot: places for depot, places in centres.items() if depot in history}
    return [zoned.get(route, route) for route in train], [zoned.get(route, route) for route in test], fitted


def with_zone_centres(dataset: Dataset, centres: Mapping[str, FloatArray]) -> Dataset:
    """The data with its clustered zones drawn round a model's centres, so that the model knows them again."""
    if not any(route.zones_clustered and route.depot in centres for route in (*dataset.train, *dataset.test)):
        return dataset

    def rezoned(routes: Sequence[Route]) -> tuple[Route, ...]:
        return tuple(_zoned(r, centres[r.depot]) if r.zones_clustered and r.depot in centres else r for r in routes)

    digest = hashlib.sha256(dataset.fingerprint.encode())
    for depot in sorted(centres):
        digest.update(depot.encode() + np.asarray(centres[depot]).tobytes())
    return replace(
        dataset,
        train=rezoned(dataset.train),
        test=rezoned(dataset.test),
        zone_centres={**dataset.zone_centres, **centres},
        fingerprint=digest.hexdigest()[:16],
    )


def _zoned(route: Route, centres: FloatArray) -> Route:
    distances = metres_between(route.coordinates[1:], centres)
    nearest = distances.argmin(axis=1)
    used, stops = np.unique(nearest, return_counts=True)
    if len(used) > MAX_ZONES:
        busiest = used[np.argsort(-stops, kind="stable")[:MAX_ZONES]]
        nearest = busiest[distances[:, busiest].argmin(axis=1)]
    return replace(route, zone_ids=(None, *(f"Z{index + 1}" for index in nearest.tolist())), zones_clustered=True)


def _fit_centres(routes: Sequence[Route]) -> FloatArray:
    """k-means, with the number of zones at which a route has about `STOPS_PER_ZONE` stops in each that it visits."""
    from scipy.spatial import KDTree

    stride = -(-sum(len(route.stop_ids) for route in routes) // _MOST_STOPS_FITTED)
    sample = routes[::stride]
    stops = np.concatenate([route.coordinates[1:] for route in sample])
    owners = np.repeat(np.arange(len(sample)), [len(route.stop_ids) - 1 for route in sample])
    points = on_globe(stops)
    # Seeds come from the sorted places, so neither the order of the rows nor the stops' ids matter.
    seeds = on_globe(np.random.default_rng(0).permutation(np.unique(stops, axis=0)))

    def fit(count: int) -> tuple[FloatArray, int]:
        """The centres, and how many visits the routes pay to them."""
        centres = seeds[:count]
        for _ in range(_ROUNDS):
            labels = np.unique(KDTree(centres).query(points)[1], return_inverse=True)[1]
            sums = np.stack([np.bincount(labels, points[:, axis]) for axis in range(3)], axis=1)
            centres = np.round(sums / np.bincount(labels)[:, None], 3)
        return centres, len(np.unique(owners * count + labels))

    # Short routes need small zones, or there would be no order of zones to learn.
    wanted = len(stops) / min(STOPS_PER_ZONE, np.sqrt(len(stops) / len(sample)) / 1.5)
    low, high = 1, min(len(seeds), _MOST_CENTRES)
    while high > max(low + 1, low * 1.1):
        middle = max(low + 1, int(np.sqrt(low * high)))
        low, high = (middle, high) if fit(middle)[1] < wanted else (low, middle)
    x, y, z = fit(high)[0].T
    return np.unique(np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).T.round(6), axis=0)
