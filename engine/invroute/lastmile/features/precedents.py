"""What a depot's history says about the zones of one route."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import kernel, subroutine
from invroute.lastmile.features.catalogue import LIKENESSES
from invroute.lastmile.features.ids import Alphabet, Features, Ids
from invroute.lastmile.features.past_route import DOUBT, PastRoute
from invroute.lastmile.features.stretches import Stretches, metres
from invroute.routes.geography import on_globe
from invroute.routes.zone_ids import ZoneScheme

_ROUTES_CONSULTED = 20
_MOST_PAIRS = 500_000
"""Of zones, over the consulted routes. It bounds the work for routes of hundreds of zones."""
_SAME_PLACE_METRES = np.array([550.0, 1000.0, 2000.0])
"""Ids are reused for other places. A zone, an area or a region further away than this is another one."""
_HALF_LIFE_DAYS = 14.0
_OLDEST_WEIGHT = 0.2
_MOVES = tuple(f"{like}_{name}" for name in ("linked", "followed", "before") for like in LIKENESSES)
_PROPERTIES = tuple(f"{like}_{name}" for name in ("leads", "late") for like in LIKENESSES)


class _Visits(NamedTuple):
    """The past routes laid end to end. A visit is one zone of one of them."""

    ids: Ids
    points: FloatArray
    bounds: IntArray
    """Where each route begins, and then where the last one ends."""


class Precedents:
    """A history laid out for look-up."""

    def __init__(self, routes: Mapping[str, PastRoute], scheme: ZoneScheme) -> None:
        past = list(routes.values())
        self._places = {key: place for place, key in enumerate(routes)}
        self._days = np.array([route.day for route in past])
        self._trust = np.array([route.trust for route in past])
        self._lengths = np.array([len(route.zones) for route in past], dtype=np.int64)
        bounds = np.append(0, self._lengths.cumsum())
        points = on_globe(np.concatenate([np.zeros((0, 2)), *(route.centres for route in past)]))
        self._middles = np.add.reduceat(points, bounds[:-1]) / self._lengths[:, None]
        ids = Ids.of([zone for route in past for zone in route.zones], scheme)
        self._visits = _Visits(ids, points, bounds)
        self.alphabet = Alphabet.of(ids) if ids.patterned.any() else None
        self.stretches = Stretches.of(ids, self.alphabet, points, bounds)

    def weights(self, key: str, day: int) -> FloatArray:
        """How much each past route counts for the route with this key. A route is no evidence about itself."""
        ages = abs(self._days - day)
        if len(ages):
            ages -= ages.min()
        weights = self._trust * np.maximum(0.5 ** (ages / _HALF_LIFE_DAYS), _OLDEST_WEIGHT)
        if key in self._places:
            weights[self._places[key]] = 0.0
        return weights

    def features(self, ids: Ids, points: FloatArray, weights: FloatArray, spacing: float) -> Features:
        """How drivers ordered like zones before. `spacing` is the usual distance between neighbouring zones."""
        size = len(points)
        moves, properties = np.zeros((3, len(LIKENESSES), size, size)), np.zeros((2, len(LIKENESSES), size))
        _consult(ids, points, spacing, self._visits, self._nearest_routes(points, weights), weights, moves, properties)
        found = (*moves.reshape(-1, size, size), *properties.reshape(-1, size))
        return dict(zip((*_MOVES, *_PROPERTIES), found, strict=True))

    def _nearest_routes(self, points: FloatArray, weights: FloatArray) -> IntArray:
        apart = np.empty(len(weights))
        _measure_routes(points, self._middles, apart)
        candidates = weights.nonzero()[0]
        nearest = candidates[apart[candidates].argsort(kind="stable")[:_ROUTES_CONSULTED]]
        widest = max(len(points), self._lengths[nearest].max(initial=0))
        return nearest[: max(_MOST_PAIRS // (len(points) * widest), 1)]


@kernel
def _measure_routes(points: FloatArray, middles: FloatArray, apart: FloatArray) -> None:
    """How far each route's middle lies from the nearest of `points`, plus how far it lies from them on average."""
    for route in range(len(middles)):
        least, total = np.inf, 0.0
        for zone in range(len(points)):
            distance = metres(points, zone, middles, route)
            least, total = min(least, distance), total + distance
        apart[route] = least + total / len(points)


@kernel
def _consult(
    ids: Ids,
    points: FloatArray,
    spacing: float,
    visits: _Visits,
    routes: IntArray,
    weights: FloatArray,
    moves: FloatArray,
    properties: FloatArray,
) -> None:
    """Fill in `_MOVES` and `_PROPERTIES` from these past `routes`. Both arrays have an axis for the likenesses."""
    linked, followed, before = moves
    leads, late = properties
    likenesses, size = late.shape
    follows, together = np.zeros((likenesses, size, size)), np.zeros((likenesses, size, size))
    counted, seen, places = np.zeros((likenesses, size)), np.zeros(size), np.zeros(size)
    for route in routes:
        weight, length = weights[route], visits.bounds[route + 1] - visits.bounds[route]
        matches = np.zeros((likenesses, length, size))
        _match(ids, points, spacing, visits, visits.bounds[route], matches)
        for like in range(likenesses):
            _locate(matches[like], seen, places)
            for step in range(length - 1):
                for i in range(size):
                    share = weight * matches[like, step, i]
                    if share > 0:
                        for j in range(size):
                            follows[like, i, j] += share * matches[like, step + 1, j]
            for i in range(size):
                counted[like, i] += weight * seen[i]
                late[like, i] += weight * seen[i] * (2 * places[i] / max(length - 1, 1) - 1)
                for j in range(i if seen[i] else 0):
                    both = weight * seen[i] * seen[j]
                    if both > 0:
                        together[like, i, j] += both
                        before[like, i, j] += both * (2 / (1 + math.exp(places[i] - places[j])) - 1)

    for like in range(likenesses):
        for i in range(size):
            late[like, i] /= counted[like, i] + DOUBT
            for j in range(i):
                count, there, back = together[like, i, j] + DOUBT, follows[like, i, j], follows[like, j, i]
                linked[like, i, j] = linked[like, j, i] = 2 * (there + back) / count
                followed[like, i, j], followed[like, j, i] = 2 * (there - back) / count, 2 * (back - there) / count
                earlier = before[like, i, j] / count
                before[like, i, j], before[like, j, i] = earlier, -earlier
                leads[like, i] += 2 * earlier / size
                leads[like, j] -= 2 * earlier / size


@subroutine
def _match(ids: Ids, points: FloatArray, spacing: float, visits: _Visits, first: int, matches: FloatArray) -> None:
    """For each likeness, how far each visit of the past route that begins at `first` is each of today's zones."""
    past = visits.ids
    for step in range(matches.shape[1]):
        visit = first + step
        for i in range(len(points)):
            apart, patterned = metres(points, i, visits.points, visit), ids.patterned[i] == 1
            same_area, same_region = ids.areas[i] == past.areas[visit], ids.regions[i] == past.regions[visit]
            matches[0, step, i] = (ids.zones[i] == past.zones[visit]) & (apart < max(_SAME_PLACE_METRES[0], spacing))
            matches[1, step, i] = patterned & same_area & (apart < max(_SAME_PLACE_METRES[1], spacing))
            matches[2, step, i] = patterned & same_region & (apart < max(_SAME_PLACE_METRES[2], spacing))
            if apart < 3 * spacing:
                matches[3, step, i] = 2 * math.exp(-((apart / spacing) ** 2))


@subroutine
def _locate(matches: FloatArray, seen: FloatArray, places: FloatArray) -> None:
    """Scale a route's `matches` so that a zone adds up to at most 1. Fill in that sum, and the zone's mean place."""
    length, size = matches.shape
    for i in range(size):
        total = moment = 0.0
        for step in range(length):
            total, moment = total + matches[step, i], moment + step * matches[step, i]
        for step in range(length if total > 1 else 0):
            matches[step, i] /= total
        seen[i], places[i] = min(total, 1.0), moment / (total + 1e-9)
