"""The features that need no history: from travel times, positions, zones and time windows.

Lengths are measured in the route's own spacing of stops, so that a town round and a country round look alike.
"""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.places.found import Found
from invroute.lastmile.places.history import own_zones
from invroute.lastmile.places.kernels import widest_gaps
from invroute.routes.geography import on_globe
from invroute.routes.route import Route
from invroute.routes.zone_ids import ZoneScheme

_FAR = 12.0
"""Beyond this many spacings a leg is simply long, so that one outlier cannot swamp a training step."""
_DAY_SECONDS = 86_400.0


def layout_features(route: Route, times: FloatArray, scheme: ZoneScheme) -> Found:
    """For a route with at least two drop-offs."""
    there = times[route.drop_off_rows, route.drop_off_rows].astype(np.float32)
    np.fill_diagonal(there, 0.0)
    there /= _spacing(there + there.T) / 2
    time = (there + there.T) / 2
    ranks = _neighbour_ranks(time)
    yield "time", np.minimum(time, _FAR) / 2
    yield "time_root", np.sqrt(np.minimum(time, _FAR**2))
    yield "time_log", np.log(0.15 + time)
    yield "time_quicker", np.log(0.15 + np.minimum(there, there.T))
    yield "one_way", 2 * np.log((0.15 + there) / (0.15 + there.T))
    yield "rank", (np.log1p(ranks) + np.log1p(ranks.T)) / 2
    yield "rank_least", np.log1p(np.minimum(ranks, ranks.T))
    yield "remote", _standardised(time.mean(axis=1))
    yield "lonely", _standardised(np.log(0.15 + np.sort(time, axis=1)[:, 1:4].mean(axis=1)))
    if route.has_depot:
        yield "from_depot", _standardised(outward := times[0, route.drop_off_rows])
        yield "to_depot", _standardised(times[route.drop_off_rows, 0])
        yield "depot_rank", _standardised(np.log1p(np.searchsorted(np.sort(outward), outward)))
    yield from _clusters(time, ranks, _flat(route.drop_offs))
    yield from _zones(own_zones(route)[route.drop_off_rows], scheme)
    yield from _orders(route)


def _clusters(time: FloatArray, ranks: FloatArray, points: np.ndarray) -> Found:
    offsets = points - points[:, None]
    metres = np.abs(offsets)
    distance = metres / _spacing(metres)
    yield "distance", np.minimum(distance, _FAR) / 2
    yield "distance_short", np.minimum(distance, 3)
    yield "distance_log", np.log(0.1 + distance)

    # Two stops lie in one cluster if random walks from neighbour to neighbour that start at each end up alike.
    walks = _fading(ranks / 3)
    walks = walks + walks.T + np.eye(len(walks), dtype=np.float32)
    two_steps = _twice(walks / walks.sum(axis=1, keepdims=True))
    four_steps = _twice(two_steps)
    for key, ends in (("neighbours", np.sqrt(two_steps)), ("cluster", np.sqrt(_twice(four_steps)))):
        yield key, 2 * ends @ ends.T

    gaps = np.zeros_like(time)
    widest_gaps(time, gaps, time[0].copy(), np.arange(len(time), dtype=np.int64))
    yield "gap", np.log(0.15 + gaps)
    yield "bridge", 2 * (0.1 + gaps) / (0.1 + time)

    # The fourth power of a heading is the same for all four directions of a street grid.
    headings = np.square(np.square(offsets / np.maximum(metres, 5)))
    grid = four_steps @ (headings * _fading(ranks / 2)).sum(axis=1).view(np.float32).reshape(-1, 2)
    grid = (grid[:, 0] - 1j * grid[:, 1]) / (np.hypot(*grid.T).mean() + 1e-3)
    yield "grid", np.clip((headings * (grid + grid[:, None]) / 2).real, -2, 2)
    yield "clockwise", np.clip((points[:, None] * points.conj()).imag / (np.mean(np.abs(points) ** 2) + 1), -1, 1)


def _zones(zones: tuple[str, ...], scheme: ZoneScheme) -> Found:
    if not any(zones):
        return
    names, numbers = np.unique(zones, return_inverse=True)
    addresses = [scheme.address(name) for name in names.tolist()]
    known = np.outer(names != "", names != "")

    def between_stops(between_zones: np.ndarray) -> FloatArray:
        return (between_zones * known).astype(np.float32)[numbers][:, numbers]

    yield "same_zone", (same := between_stops(np.eye(len(names))))
    yield "zone_size", _standardised(np.log(np.maximum(same.sum(axis=1), 1)))
    if not any(address.parts for address in addresses):
        return
    for level in ("area", "region"):
        groups = np.array([getattr(address, level) for address in addresses])
        yield f"same_{level}", between_stops(groups[:, None] == groups)
    parts = np.array([address.parts or (np.nan,) * 4 for address in addresses], dtype=np.float64)
    steps = parts - parts[:, None]
    yield "next_zone", between_stops(np.abs(steps).sum(axis=2) <= 1)
    yield "zone_ids_rise", between_stops(np.nan_to_num(np.sign(np.sign(steps) @ (8, 4, 1, 2))))


def _orders(route: Route) -> Found:
    """What the customers asked for. When they were really served is the answer, and plays no part."""
    if route.demands is not None:
        yield "demand", _standardised(np.log1p(np.abs(np.nan_to_num(route.demands[route.drop_off_rows]))))
    if route.windows is None or not np.isfinite(windows := route.windows[route.drop_off_rows]).any():
        return
    opens, closes = np.where(np.isfinite(windows), windows, (0.0, _DAY_SECONDS)).T.astype(np.float32) / 3600
    yield "opens", _standardised(opens)
    yield "closes", _standardised(closes)
    waits = opens - closes[:, None]
    yield "window_before", (waits >= 0).astype(np.float32) - (waits.T >= 0)
    yield "window_gap", np.log1p(np.maximum(np.maximum(waits, waits.T) + 1, 0))


def _flat(places: FloatArray) -> np.ndarray:
    """Metres east and north of the places' centre, as complex numbers."""
    points = on_globe(places)
    centre = points.mean(axis=0)
    east = np.array([-centre[1], centre[0], 0.0]) / (np.hypot(*centre[:2]) + 1e-9)
    north = np.cross(centre / (np.linalg.norm(centre) + 1e-9), east)
    return ((points - centre) @ (east + 1j * north)).astype(np.complex64)


def _spacing(lengths: FloatArray) -> float:
    """The mean length from a stop to its second nearest, leaving out those at the same spot."""
    apart = np.sort(np.where(lengths > 1e-3 * lengths.mean(), lengths, np.inf), axis=1)[:, :2]
    second = np.where(np.isfinite(apart), apart, 0.0).max(axis=1)
    return float(np.minimum(second, _FAR * np.median(second)).mean()) or 1.0


def _neighbour_ranks(lengths: FloatArray) -> FloatArray:
    order: IntArray = np.argsort(lengths + np.diag(np.full(len(lengths), np.inf, np.float32)), kind="stable")
    ranks = np.empty_like(lengths)
    np.put_along_axis(ranks, order, np.arange(len(lengths)), axis=1)
    return ranks


def _standardised(values: FloatArray) -> FloatArray:
    return np.clip((values - values.mean()) / (values.std() + 1e-4), -4, 4).astype(np.float32)


def _fading(exponents: FloatArray) -> FloatArray:
    # Without a floor, products of tiny numbers leave the range in which processors are quick.
    return np.exp(-np.minimum(exponents, 16))


def _twice(walks: FloatArray) -> FloatArray:
    return walks @ walks
