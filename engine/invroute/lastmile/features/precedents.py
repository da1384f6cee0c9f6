"""What a depot's history says about the zones of one route."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.features.catalogue import LIKENESSES
from invroute.lastmile.features.ids import Alphabet, Features, Ids
from invroute.lastmile.features.past_route import PastRoute
from invroute.lastmile.features.snake import headings
from invroute.routes.geography import metres_apart, on_globe
from invroute.routes.zone_ids import ZoneScheme

_ROUTES_CONSULTED = 20
_MOST_PAIRS = 500_000
"""Of zones, over the consulted routes. It bounds the memory for routes of hundreds of zones."""
_SAME_PLACE_METRES = np.array([550.0, 1000.0, 2000.0])
"""Ids are reused for other places. A zone, an area or a region further away than this is another one."""
_NEARBY_METRES = 1500.0
_HALF_LIFE_DAYS = 14.0
_OLDEST_WEIGHT = 0.2
_DOUBT = 0.5
"""Added to each count, so that one route is not taken for a rule."""


class Precedents:
    """A history laid out for look-up. A visit is one zone of one past route, and a stretch is one region of it."""

    def __init__(self, routes: Mapping[str, PastRoute], scheme: ZoneScheme) -> None:
        past = list(routes.values())
        self._places = {key: place for place, key in enumerate(routes)}
        self._days = np.array([route.day for route in past])
        self._trust = np.array([route.trust for route in past])
        self._lengths = np.array([len(route.zones) for route in past], dtype=np.int64)
        self._starts = np.cumsum(self._lengths) - self._lengths
        points = [on_globe(route.centres) for route in past]
        self._points = np.concatenate([np.zeros((0, 3)), *points])
        self._middles = np.array([part.mean(axis=0) for part in points]).reshape(-1, 3)

        ids = Ids.of([zone for route in past for zone in route.zones], scheme)
        self.alphabet = Alphabet.of(ids) if ids.patterned.any() else None
        self._codes: dict[str, int] = {}
        self._names = np.array(
            [
                [self._codes.setdefault(name, len(self._codes)) for name in names.tolist()]
                for names in (ids.zones, ids.areas, ids.regions, ids.sectors)
            ],
            dtype=np.int64,
        )

        owners = np.repeat(np.arange(len(past)), self._lengths)
        patterned = np.flatnonzero(ids.patterned)
        stretches = owners[patterned] * len(self._codes) + self._names[2, patterned]
        _, firsts, slots, sizes = np.unique(stretches, return_index=True, return_inverse=True, return_counts=True)
        self._stretch_routes = owners[patterned[firsts]]
        self._stretch_regions, self._stretch_sectors = self._names[2:, patterned[firsts]]
        self._stretch_turns = (-1.0) ** ids.sector_numbers[patterned[firsts]]
        self._stretch_points = _totals(slots, self._points[patterned]) / sizes[:, None]
        votes = [_votes(Ids.of(route.zones, scheme), self.alphabet) for route in past if self.alphabet]
        self._stretch_votes = _totals(slots, np.concatenate([np.zeros((0, 6)), *votes])[patterned])

    def weights(self, key: str, day: int) -> FloatArray:
        """How much each past route counts for the route with this key. A route is no evidence about itself."""
        ages = abs(self._days - day)
        if len(ages):
            ages -= ages.min()
        weights = self._trust * np.maximum(0.5 ** (ages / _HALF_LIFE_DAYS), _OLDEST_WEIGHT)
        if key in self._places:
            weights[self._places[key]] = 0.0
        return weights

    def habits(self, ids: Ids, points: FloatArray, weights: FloatArray) -> dict[str, FloatArray]:
        """The snake's three signs around each zone, from -1 to 1, going by ever more distant routes."""
        if not self.alphabet:
            return dict.fromkeys(("region", "nearby", "sector", "depot"), np.zeros((len(points), 3)))
        _, firsts, slots, sizes = np.unique(ids.regions, return_index=True, return_inverse=True, return_counts=True)
        near = np.exp(-metres_apart(_totals(slots, points) / sizes[:, None], self._stretch_points) / _NEARBY_METRES)
        sector = self._coded(ids.sectors[firsts])[:, None] == self._stretch_sectors
        reaches = {
            "region": 4 * near * (self._coded(ids.regions[firsts])[:, None] == self._stretch_regions),
            "nearby": 2 * near * sector,
            "sector": sector,
            # Neighbouring sectors tend to run in opposite directions.
            "depot": (-1.0) ** ids.sector_numbers[firsts, None] * self._stretch_turns,
        }
        signs, counts = np.hsplit(self._stretch_votes * weights[self._stretch_routes, None], 2)
        return {name: (reach @ signs / (abs(reach) @ counts + _DOUBT))[slots] for name, reach in reaches.items()}

    def features(self, ids: Ids, points: FloatArray, weights: FloatArray, spacing: float) -> Features:
        """How drivers ordered like zones before. `spacing` is the usual distance between neighbouring zones."""
        chosen = self._nearest_routes(points, weights)
        lengths = self._lengths[chosen, None]
        steps = np.arange(lengths.max(initial=1))
        visits = self._starts[chosen, None] + np.minimum(steps, lengths - 1)
        matches = self._matches(ids, points, visits, steps < lengths, spacing)

        # The axes are likeness, past route, today's zone, and then a past visit or another of today's zones.
        weights = weights[chosen].astype(np.float32)
        seen = matches.sum(axis=3)
        places = matches @ steps.astype(np.float32) / (seen + np.float32(1e-9))
        counted = seen * weights[:, None]
        together = counted[..., None] * seen[..., None, :]
        counts = together.sum(axis=1) + _DOUBT
        follows = ((matches[..., :-1] * weights[:, None, None]) @ matches[..., 1:].swapaxes(2, 3)).sum(axis=1) / counts
        before = (together * np.tanh((places[..., None, :] - places[..., None]) / 2)).sum(axis=1) / counts
        late = (counted * (2 * places / np.maximum(lengths - 1, 1) - 1)).sum(axis=1) / (counted.sum(axis=1) + _DOUBT)
        found = {
            "linked": 2 * (follows + follows.swapaxes(1, 2)),
            "followed": 2 * (follows - follows.swapaxes(1, 2)),
            "before": before,
            "leads": 2 * before.mean(axis=2),
            "late": late,
        }
        return {f"{like}_{name}": found[name][level] for name in found for level, like in enumerate(LIKENESSES)}

    def _nearest_routes(self, points: FloatArray, weights: FloatArray) -> IntArray:
        candidates = np.flatnonzero(weights)
        apart = metres_apart(points, self._middles[candidates])
        nearest = candidates[np.argsort(apart.min(axis=0) + apart.mean(axis=0), kind="stable")[:_ROUTES_CONSULTED]]
        widest = max(len(points), self._lengths[nearest].max(initial=0))
        return nearest[: max(_MOST_PAIRS // (len(points) * widest), 1)]

    def _matches(
        self, ids: Ids, points: FloatArray, visits: IntArray, real: NDArray[np.bool_], spacing: float
    ) -> NDArray[np.float32]:
        """How far each of today's zones is each visit of each past route. A zone adds up to at most 1 in a route."""
        apart = metres_apart(points, self._points[visits.ravel()]).reshape(len(points), *visits.shape)
        apart = np.where(real[:, None], apart.swapaxes(0, 1), np.inf).astype(np.float32)
        matches = np.empty((len(LIKENESSES), *apart.shape), dtype=np.float32)
        for level, names in enumerate((ids.zones, ids.areas, ids.regions)):
            codes = self._coded(names) if level == 0 else np.where(ids.patterned, self._coded(names), -1)
            same = codes[:, None] == self._names[level, visits][:, None]
            matches[level] = same & (apart < max(_SAME_PLACE_METRES[level], spacing))
        # The cut-off spares the processor numbers so small that it is slow with them.
        matches[3] = 2 * np.exp(-(np.minimum(apart / spacing, 3) ** 2)) * (apart < 3 * spacing)
        return matches / np.maximum(matches.sum(axis=3, keepdims=True), 1)

    def _coded(self, names: NDArray[np.str_]) -> IntArray:
        return np.array([self._codes.get(name, -1) for name in names.tolist()])


def _votes(ids: Ids, alphabet: Alphabet) -> FloatArray:
    """For each zone of a route in its driver's order: the three signs that it supports, then its three votes."""
    moves, steps = headings(ids, alphabet), np.arange(len(ids.zones))
    pairs = abs(moves).sum(axis=2)
    signs = (moves * np.sign(steps - steps[:, None])).sum(axis=2) / np.maximum(pairs, 1)
    return np.vstack([signs, pairs > 0]).T / len(steps)


def _totals(slots: IntArray, values: FloatArray) -> FloatArray:
    return np.column_stack([np.bincount(slots, column) for column in values.T])
