"""The features that come from travel times and positions. All are scaled to vary by about 1."""

import math
import statistics

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, kernel
from invroute.lastmile.features.catalogue import STOP_FEATURES
from invroute.lastmile.features.ids import Features
from invroute.lastmile.nodes import Nodes
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.geography import metres_apart, on_globe
from invroute.routes.route import Route
from invroute.solvers.matrix import square_matrix

_LONGEST_SECONDS = 1500.0
"""Beyond this a move is simply long, so that one outlier cannot swamp a training step."""
_TICKS_A_SECOND = 2.0**20


def travel_features(route: Route, times: FloatArray) -> Features:
    zoning = zoning_of(route)
    ticks, least = np.zeros((2, len(zoning.sizes), len(zoning.sizes)))
    least[zoning.of_stops.min() :, zoning.of_stops.min() :] = np.inf  # A dummy depot is no time from anywhere.
    _between_zones(square_matrix(times), zoning.of_stops, ticks, least)
    sizes = np.maximum(zoning.sizes, 1)
    mean = ticks / (_TICKS_A_SECOND * sizes[:, None] * sizes)
    between, logs = _both_ways(mean[1:, 1:]), np.log1p(mean[1:, 1:] / 30)
    ranks = _neighbour_ranks(between)
    remoteness = between.sum(axis=1) / len(between)
    remoteness -= remoteness.min()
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
        "remote": remoteness / (remoteness.max() + 1),
    }


def layout_features(zoning: Nodes, points: FloatArray) -> tuple[Features, float]:
    """The features, and the usual metres from a zone to its nearest neighbour. `points` are the zones `on_globe`."""
    centres, size = zoning.centres[1:], len(points)
    metres = metres_apart(points, points)
    spacing = statistics.median(np.sort(metres, axis=1)[:, min(1, size - 1)].tolist()) + 20
    logs = np.log1p(metres / 100)
    sizes = np.log(zoning.sizes[1:])
    sizes -= sizes.sum() / size
    north, east = (centres - centres.sum(axis=0) / size).T
    swept = north[:, None] * east
    return {
        "distance": logs,
        "distance_rank": _both_ways(np.log1p(_neighbour_ranks(metres))),
        "distance_large": (sizes[:, None] + sizes) / 2 * (logs - np.log1p(spacing / 100)),
        "clockwise": ((swept - swept.T) / ((north**2 + east**2).sum() / size + 1e-12)).clip(-1, 1),
        "size": sizes,
    }, spacing


def stop_features(route: Route, times: FloatArray, origins: IntArray, destinations: IntArray) -> FloatArray:
    """For each of `STOP_FEATURES`, a matrix from these stops to those."""
    features = np.empty((len(STOP_FEATURES), len(origins), len(destinations)))
    points, zones = on_globe(route.coordinates), zoning_of(route).of_stops
    _between_stops(square_matrix(times), points, zones, origins, destinations, features)
    return features


@kernel
def _between_stops(
    times: FloatArray, points: FloatArray, zones: IntArray, origins: IntArray, ends: IntArray, features: FloatArray
) -> None:
    time, time_back, time_quicker, time_root, distance, distance_root, new_zone = features
    for i in range(len(origins)):
        for j in range(len(ends)):
            origin, end = at(origins[i]), at(ends[j])
            there, back, squared = times[origin, end] / 60, times[end, origin] / 60, 0.0
            for axis in range(3):
                squared += (points[origin, axis] - points[end, axis]) ** 2
            time[i, j], time_back[i, j], time_quicker[i, j] = there, back, min(there, back)
            time_root[i, j] = math.sqrt((there + back) / 2)
            distance[i, j] = math.sqrt(squared) / 200
            distance_root[i, j] = math.sqrt(distance[i, j])
            new_zone[i, j] = zones[origin] != zones[end]


@kernel
def _between_zones(times: FloatArray, zones: IntArray, ticks: FloatArray, least: FloatArray) -> None:
    """Add up the times from each zone's stops to each other's, and find the least.

    Whole ticks add up exactly, so the order of the stops cannot tip a tie.
    """
    for origin in range(len(zones)):
        for end in range(len(zones)):
            i, j = at(zones[origin]), at(zones[end])
            ticks[i, j] += np.rint(times[origin, end] * _TICKS_A_SECOND)
            least[i, j] = min(least[i, j], times[origin, end])


def _both_ways(matrix: FloatArray) -> FloatArray:
    return (matrix + matrix.T) / 2


def _ranks(values: FloatArray) -> IntArray:
    return values.argsort(kind="stable").argsort()


def _neighbour_ranks(matrix: FloatArray) -> IntArray:
    others = matrix.copy()
    others.flat[:: len(matrix) + 1] = np.inf
    return _ranks(others)
