"""Which way drivers ran the snake in each region of a depot's past routes."""

import math
from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import kernel, subroutine
from invroute.lastmile.features.ids import Alphabet, Ids
from invroute.lastmile.features.past_route import DOUBT
from invroute.lastmile.features.snake import DEPOT, NEARBY, REACHES, REGION, SECTOR, alternating, heading

_NEARBY_METRES = 1500.0


class Stretches(NamedTuple):
    """A stretch is one region of one past route. Each field has one entry a stretch."""

    routes: IntArray
    regions: IntArray
    sectors: IntArray
    sector_numbers: IntArray
    points: FloatArray
    votes: FloatArray
    """The three signs that its zones support, then the number of votes on each."""

    @classmethod
    def of(cls, ids: Ids, alphabet: Alphabet | None, points: FloatArray, bounds: IntArray) -> "Stretches":
        """From the zones of past routes, laid end to end. `bounds` are where each begins, and where the last ends."""
        votes = np.zeros((len(points), 6))
        if alphabet:
            _vote(ids, alphabet.ranks(ids.letters), bounds, votes)
        patterned = ids.patterned.nonzero()[0]
        owners = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
        regions = np.unique(ids.regions[patterned], return_inverse=True)[1]
        _, firsts, slots, sizes = np.unique(owners[patterned] * len(patterned) + regions, True, True, True)
        firsts = patterned[firsts]
        return cls(
            owners[firsts],
            ids.regions[firsts],
            ids.sectors[firsts],
            ids.sector_numbers[firsts],
            _totals(slots, points[patterned]) / sizes[:, None],
            _totals(slots, votes[patterned]),
        )

    def habits(self, ids: Ids, points: FloatArray, weights: FloatArray) -> FloatArray:
        """The snake's three signs around each zone, from -1 to 1, for each of `REACHES`. `weights` are the routes'."""
        habits = np.zeros((len(REACHES), len(points), 3))
        _count_votes(ids, points, self, weights, habits)
        return habits


@subroutine
def metres(points: FloatArray, point: int, others: FloatArray, other: int) -> float:
    """The distance between two points that are `on_globe`."""
    x, y, z = (
        points[point, 0] - others[other, 0],
        points[point, 1] - others[other, 1],
        points[point, 2] - others[other, 2],
    )
    return math.sqrt(x * x + y * y + z * z)


@kernel
def _vote(ids: Ids, letters: IntArray, bounds: IntArray, votes: FloatArray) -> None:
    """For each zone of each route in its driver's order: the three signs that it supports, then its three votes."""
    for route in range(len(bounds) - 1):
        begin, end = bounds[route], bounds[route + 1]
        for i in range(begin, end):
            for level in range(3):
                support = pairs = 0
                for j in range(begin, end):
                    move = heading(ids, letters, level, i, j)
                    support, pairs = support + (move if j > i else -move), pairs + abs(move)
                if pairs:
                    votes[i, level], votes[i, 3 + level] = support / pairs / (end - begin), 1 / (end - begin)


@kernel
def _count_votes(ids: Ids, points: FloatArray, past: Stretches, weights: FloatArray, habits: FloatArray) -> None:
    size, reach_count = len(points), len(habits)
    for zone in range(size):
        middle, first, members = np.zeros((1, 3)), zone, 0
        for other in range(size):
            if ids.regions[other] == ids.regions[zone]:
                first, members = min(first, other), members + 1
                for axis in range(3):
                    middle[0, axis] += (points[other, axis] - middle[0, axis]) / members
        # The zones of a region have the same habits, so only its first one counts the votes.
        tally, shares = np.zeros((reach_count, 6)), np.zeros(reach_count)
        for stretch in range(len(past.routes) if first == zone else 0):
            same_sector = ids.sectors[zone] == past.sectors[stretch]
            near = math.exp(-metres(middle, 0, past.points, stretch) / _NEARBY_METRES) if same_sector else 0.0
            shares[REGION] = 4 * near * (ids.regions[zone] == past.regions[stretch])
            shares[NEARBY], shares[SECTOR] = 2 * near, same_sector
            # Neighbouring sectors tend to run in opposite directions.
            shares[DEPOT] = alternating(ids.sector_numbers[zone] + past.sector_numbers[stretch])
            for reach in range(reach_count):
                share = shares[reach] * weights[past.routes[stretch]]
                if share != 0:
                    for level in range(3):
                        tally[reach, level] += share * past.votes[stretch, level]
                        tally[reach, 3 + level] += abs(share) * past.votes[stretch, 3 + level]
        for reach in range(reach_count):
            for level in range(3):
                counted = tally[reach, level] / (tally[reach, 3 + level] + DOUBT)
                habits[reach, zone, level] = counted if first == zone else habits[reach, first, level]


def _totals(slots: IntArray, values: FloatArray) -> FloatArray:
    return np.stack([np.bincount(slots, column) for column in values.T], axis=1, dtype=np.float64)
