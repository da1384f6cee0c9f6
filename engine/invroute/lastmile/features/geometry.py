"""The features that come from travel times and positions. All are scaled to vary by about 1."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.features.catalogue import STOP_FEATURES
from invroute.lastmile.features.ids import Features
from invroute.lastmile.nodes import Nodes
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.geography import metres_between
from invroute.routes.route import Route

_LONGEST_SECONDS = 1500.0
"""Beyond this a move is simply long, so that one outlier cannot swamp a training step."""


def travel_features(route: Route, times: FloatArray) -> Features:
    zoning = zoning_of(route)
    order = route.to_tour(route.place_order[np.argsort(zoning.of_stops[route.place_order], kind="stable")])
    sizes = np.maximum(zoning.sizes, 1)  # A dummy depot holds no stop, but has a row of times.
    starts = np.cumsum(sizes) - sizes
    times = route.tour_matrix(times)[order][:, order]
    mean = np.add.reduceat(np.add.reduceat(times, starts, axis=1), starts) / np.outer(sizes, sizes)
    least = np.minimum.reduceat(np.minimum.reduceat(times, starts, axis=1), starts)
    between, logs = _both_ways(mean[1:, 1:]), np.log1p(mean[1:, 1:] / 30)
    ranks = _neighbour_ranks(between)
    remoteness = between.mean(axis=1)
    return {
        "time": np.minimum(between, _LONGEST_SECONDS) / 200,
        "time_log": _both_ways(logs),
        "time_least": _both_ways(np.log1p(least[1:, 1:] / 15)),
        "time_rank": _both_ways(np.log1p(ranks)),
        "time_quickest": _both_ways(1.0 * (ranks == 0)),
        "time_one_way": 2 * (logs - logs.T),
        "from_depot": np.minimum(least[0, 1:] - least[0, 1:].min(), _LONGEST_SECONDS) / 200,
        "to_depot": np.minimum(least[1:, 0] - least[1:, 0].min(), _LONGEST_SECONDS) / 200,
        "depot_rank": np.log1p(_ranks(mean[0, 1:] + mean[1:, 0])) / 2 * route.has_depot,
        "remote": (remoteness - remoteness.min()) / (np.ptp(remoteness) + 1),
    }


def layout_features(zoning: Nodes) -> tuple[Features, float]:
    """The features, and the usual distance in metres from a zone to its nearest neighbour."""
    centres = zoning.centres[1:]
    metres = metres_between(centres, centres)
    spacing = float(np.median(np.sort(metres, axis=1)[:, :2].max(axis=1))) + 20
    logs = np.log1p(metres / 100)
    sizes = np.log(zoning.sizes[1:]) - np.log(zoning.sizes[1:]).mean()
    north, east = (centres - centres.mean(axis=0)).T
    swept = np.outer(north, east) - np.outer(east, north)
    return {
        "distance": logs,
        "distance_rank": _both_ways(np.log1p(_neighbour_ranks(metres))),
        "distance_large": (sizes[:, None] + sizes) / 2 * (logs - np.log1p(spacing / 100)),
        "clockwise": np.clip(swept / (np.mean(north**2 + east**2) + 1e-12), -1, 1),
        "size": sizes,
    }, spacing


def stop_features(route: Route, times: FloatArray, origins: IntArray, destinations: IntArray) -> list[FloatArray]:
    """A matrix from these stops to those for each of `STOP_FEATURES`."""
    there, back = times[origins][:, destinations] / 60, times[destinations][:, origins].T / 60
    distance = metres_between(route.coordinates[origins], route.coordinates[destinations]) / 200
    zones = zoning_of(route).of_stops
    found = {
        "time": there,
        "time_back": back,
        "time_quicker": np.minimum(there, back),
        "time_root": np.sqrt((there + back) / 2),
        "distance": distance,
        "distance_root": np.sqrt(distance),
        "new_zone": zones[origins, None] != zones[destinations],
    }
    return [found[feature.key] for feature in STOP_FEATURES]


def _both_ways(matrix: FloatArray) -> FloatArray:
    return (matrix + matrix.T) / 2


def _ranks(values: FloatArray) -> IntArray:
    return np.argsort(np.argsort(values, kind="stable"))


def _neighbour_ranks(matrix: FloatArray) -> IntArray:
    return _ranks(matrix + np.diag(np.full(len(matrix), np.inf)))
