"""The features that come from past routes: what drivers did at the places nearest to today's stops."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.places import kernels
from invroute.lastmile.places.catalogue import SCALES
from invroute.lastmile.places.found import Found
from invroute.lastmile.places.history import History, Packed, day_of, driver_of, key_of, own_zones
from invroute.routes.geography import on_globe
from invroute.routes.route import Route

_SAMPLED_STOPS = 20
_FEWEST_CONSULTED, _MOST_CONSULTED, _PAIRS_CONSULTED = 24, 200, 400_000
_ADDRESS_METRES = 30.0
_RECENT_DAYS = 10.0
_DOUBT = 0.03
"""Evidence of this weight counts for half. It keeps a single faint match from looking like a certainty."""
_NEGLIGIBLE = 1e-3


class _View(NamedTuple):
    """One way to consult the past. The matrices have a row for each past route and a column for each stop of today."""

    name: str
    matches: FloatArray
    """How well the route matches the stop, from 0 to 1."""
    places: FloatArray
    """Where in the route the stop would have come."""
    relevance: FloatArray
    """How much each route counts."""


def precedent_features(route: Route, history: History) -> Found:
    """A route is left out of its own history, and its driver's sequence plays no part."""
    if not history.routes:
        return
    past, points = history.packed, on_globe(route.drop_offs)
    if not len(consulted := _most_relevant(route, points, past)):
        return
    nearest, metres, places, aside = _match(points, past, consulted)
    sizes = np.diff(past.starts)[consulted, None]
    for view in _views(route, past, consulted, nearest.astype(np.int64), metres, places, aside):
        weights = view.matches * np.sqrt(view.relevance * past.trust[consulted])[:, None]
        weights[weights < _NEGLIGIBLE] = 0.0
        if weights.any():
            found = _summaries(weights, view.places, places, sizes, in_full=view.name in SCALES)
            yield from ((f"{view.name}_{key}", values) for key, values in found)


def _match(points: FloatArray, past: Packed, routes: IntArray) -> FloatArray:
    found = np.empty((4, len(routes), len(points)))
    kernels.match(np.ascontiguousarray(points), past.points, past.starts, routes, found)
    return found


def _most_relevant(route: Route, points: FloatArray, past: Packed) -> IntArray:
    """The past routes that cover most of today's, judged by a few of its stops. Recent ones win a close call."""
    others = np.flatnonzero(past.keys != key_of(route)).astype(np.int64)
    metres = _match(points[:: max(1, len(points) // _SAMPLED_STOPS)], past, others)[1]
    coverage = (_closeness(metres, 1.5 * past.leg_metres) + _closeness(metres, 0.2 * past.leg_metres)).mean(axis=1)
    own = (past.drivers[others] == driver_of(route)) & bool(route.driver)
    merit = coverage * (1 + own) / (1 + _days_apart(route, past.days[others]) / 100)
    count = np.clip(_PAIRS_CONSULTED // len(points) ** 2, _FEWEST_CONSULTED, _MOST_CONSULTED)
    best = np.argsort(-merit, kind="stable")[:count]
    return others[best[coverage[best] > _NEGLIGIBLE]]


def _views(
    route: Route,
    past: Packed,
    consulted: IntArray,
    nearest: IntArray,
    metres: FloatArray,
    places: FloatArray,
    aside: FloatArray,
) -> Iterator[_View]:
    leg = past.leg_metres
    address = _closeness(metres, min(0.15 * leg, _ADDRESS_METRES))
    block, around = _closeness(metres, 0.5 * leg), _closeness(metres, 1.5 * leg)
    coverage = around.mean(axis=1)
    likeness = coverage / coverage.max()
    among_todays = _places_among_todays(places, around)
    yield _View("address", address, places, np.sqrt(coverage))
    yield _View("street", _closeness(aside, 0.2 * leg), among_todays, np.sqrt(coverage))
    yield _View("block", block, places, coverage)
    yield _View("alike", _closeness(metres, leg), among_todays, likeness**4)
    yield _View("district", _closeness(metres, 4 * leg), places, coverage**2)

    either = (address + block) / 2
    if route.date and (dated := past.days[consulted] > 0).any():
        days = _days_apart(route, past.days[consulted])
        # Counting from the nearest route that is much like today's keeps a model useful long after its last day.
        since = np.maximum(days - days[likeness > 0.5].min(), 0)
        yield _View("recent", either, among_todays, coverage * dated * _closeness(since, _RECENT_DAYS))
        yield _View("weekday", either, among_todays, coverage * dated * (days % 7 == 0) / (1 + since / 28))
    if route.driver:
        yield _View("driver", either, among_todays, coverage * (past.drivers[consulted] == driver_of(route)))
    if any(zones := own_zones(route)[route.drop_off_rows]):
        numbers = np.array([past.zone_numbers.get(zone, -1) if zone else -1 for zone in zones])
        yield _View("zone", 1.0 * (past.zones[past.starts[consulted, None] + nearest] == numbers), places, coverage)


def _places_among_todays(places: FloatArray, matches: FloatArray) -> FloatArray:
    """Places that count only today's stops, so that a customer who did not order today leaves no gap."""
    typical = np.maximum((matches**2).sum(axis=1) / matches.sum(axis=1), 0.1)
    counted = np.empty_like(places)
    for row, (spots, weights) in enumerate(zip(places, matches / typical[:, None], strict=True)):
        order = np.argsort(spots, kind="stable")
        passed, along = np.r_[0.0, weights[order].cumsum()], spots[order]
        counted[row] = (passed[along.searchsorted(spots - 0.1)] + passed[along.searchsorted(spots + 0.1)]) / 2
    return counted


def _summaries(weights: FloatArray, places: FloatArray, stops_in: FloatArray, sizes: IntArray, in_full: bool) -> Found:
    """What one view says. `stops_in` counts the past route's own stops, of which it has `sizes`."""
    counts = np.zeros((6, weights.shape[1], weights.shape[1]), np.float32)
    kernels.tally(weights.astype(np.float32), places.astype(np.float32), counts)
    both, adjacent, near, stretch, onward, before = counts
    share = 1 / (both + _DOUBT)
    yield "adjacent", 2 * adjacent * share
    yield "near", 2 * near * share
    yield "onward", 2 * onward * share
    yield "before", (usually_before := before * share)
    yield "long_before", (before - onward) * share
    yield "often_before", before / (both + 10 * _DOUBT)
    yield "trails", 2 * usually_before.mean(axis=0)

    def mean(values: FloatArray) -> FloatArray:
        return (3 * (weights**2 * values).sum(axis=0) / ((weights**2).sum(axis=0) + _DOUBT)).astype(np.float32)

    yield "late", (late := mean((stops_in + 0.5) / sizes - 0.5))
    yield "first", mean(_closeness(stops_in, 1 + sizes / 100))
    yield "last", mean(_closeness(sizes - 1 - stops_in, 1 + sizes / 100))
    if in_full:
        yield "known", both * share
        yield "evidence", np.log1p(both / _DOUBT) / 2
        yield "stretch", 2 * stretch * share
        yield "never_adjacent", -np.log((adjacent + _DOUBT / 3) * share)
        yield "never_near", -np.log((stretch + _DOUBT / 3) * share)
        yield "time_of_day", np.abs(late - late[:, None])


def _days_apart(route: Route, days: IntArray) -> IntArray:
    """0 where either day is unknown."""
    return np.abs(days - day_of(route)) * (days > 0) * bool(route.date)


def _closeness(distances: FloatArray | IntArray, reach: FloatArray | float) -> FloatArray:
    return np.exp(-np.minimum(distances / reach, 30))
