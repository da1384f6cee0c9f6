"""What the planner did before with today's stops: which followed which, and which shared a vehicle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.fleet.habits.history import History
from invroute.routes.day import Day
from invroute.routes.geography import on_globe

SAME_PLACE_METRES = 15.0
_FAINTEST_MATCH = 0.05
_NO_EVIDENCE = 1e-7


@dataclass(frozen=True, eq=False)
class Shares:
    """Weighted shares of the past days that served both nodes. Each is a matrix between today's nodes."""

    follows: FloatArray
    """How often the second came next after the first, leaving aside the stops that today does not have."""
    together: FloatArray
    evidence: FloatArray
    """How much of the weight those days have."""


@dataclass(frozen=True, eq=False)
class Precedents:
    """Past visits, each matched to one of today's nodes. Arrays have an entry for each matched visit."""

    past: History
    twins: IntArray
    """For each of today's nodes, the first node at the same place, which takes the matches of them all."""
    visits: IntArray
    nodes: IntArray
    strengths: FloatArray

    @cached_property
    def served(self) -> FloatArray:
        """One row a past day, one column a node: how surely that day served it."""
        served = np.zeros((len(self.past.days), len(self.twins)))
        np.maximum.at(served, (self.past.day[self.visits], self.nodes), self.strengths)
        served[:, 0] = 1.0
        return served

    @cached_property
    def legs(self) -> tuple[IntArray, IntArray, FloatArray]:
        """The past routes' legs between today's nodes: each one's day, flat place in a matrix, and strength."""
        count = len(self.twins)
        day, route = self.past.day[self.visits], self.past.route[self.visits]
        first, last = np.diff(route, prepend=-1) != 0, np.diff(route, append=-1) != 0
        origins, before = np.where(first, 0, np.roll(self.nodes, 1)), np.where(first, 1.0, np.roll(self.strengths, 1))
        return (
            np.append(day, day[last]),
            np.append(origins * count + self.nodes, self.nodes[last] * count),
            np.append(before * self.strengths, self.strengths[last]),
        )

    @cached_property
    def _aboard(self) -> tuple[FloatArray, IntArray]:
        """As `served`, with one row a past route; and each route's day."""
        _, firsts, rows = np.unique(self.past.route[self.visits], return_index=True, return_inverse=True)
        aboard = np.zeros((len(firsts), len(self.twins)), np.float32)
        np.maximum.at(aboard, (rows, self.nodes), self.strengths.astype(np.float32))
        return aboard, self.past.day[self.visits[firsts]]

    def shares(self, weights: FloatArray) -> Shares:
        """`weights` has one entry for each past day, and sums to 1."""
        count, pairs = len(self.twins), np.ix_(self.twins, self.twins)
        evidence = (self.served.T * weights) @ self.served
        days, places, strengths = self.legs
        follows = np.bincount(places, weights[days] * strengths, count * count).reshape(count, count)
        aboard, route_days = self._aboard
        together = (aboard.T * weights[route_days].astype(np.float32)) @ aboard
        follows, together = (np.minimum(sums / (evidence + _NO_EVIDENCE), 1.0)[pairs] for sums in (follows, together))
        return Shares(follows, together, evidence[pairs])

    def progress(self, weights: FloatArray) -> FloatArray:
        """How far into a route each node usually comes, from 0 to 1."""
        votes, count = weights[self.past.day[self.visits]] * self.strengths, len(self.twins)
        total = np.bincount(self.nodes, votes * (self.past.progress[self.visits] - 0.5), count)
        return 0.5 + (total / (np.bincount(self.nodes, votes, count) + 1e-3))[self.twins]


def find_precedents(past: History, day: Day) -> tuple[Precedents, Precedents]:
    """The past visits to today's very places, for customers that recur; and to places nearby, for those that do not."""
    from scipy.spatial import KDTree

    points = on_globe(day.orders.coordinates[day.orders.drop_off_rows])
    places, firsts, groups = np.unique(points, axis=0, return_index=True, return_inverse=True)
    twins, tree = np.append(0, firsts[groups.ravel()] + 1), KDTree(places)
    spacing = np.median(tree.query(places, k=[2])[0]) if len(places) > 1 else 0.0
    metres, nearest = tree.query(past.points.reshape(-1, 3))
    nodes = firsts[nearest] + 1

    def matched(twins: IntArray, nodes: IntArray, strengths: FloatArray) -> Precedents:
        visits = np.flatnonzero(strengths >= _FAINTEST_MATCH)
        return Precedents(past, twins, visits, nodes[visits], strengths[visits])

    nearby = matched(twins, nodes, np.exp(-metres / max(spacing, 4 * SAME_PLACE_METRES)))
    if not past.schematic:
        return matched(twins, nodes, 1.0 * (metres <= SAME_PLACE_METRES)), nearby
    by_id: dict[str, int] = {}
    ids = day.orders.stop_ids[day.orders.drop_off_rows]
    twins = np.array([0, *(by_id.setdefault(name, node) for node, name in enumerate(ids, start=1))])
    nodes = np.array([by_id.get(name, 0) for name in past.stop_ids.tolist()], dtype=np.int64)
    return matched(twins, nodes, 1.0 * (nodes > 0)), nearby
