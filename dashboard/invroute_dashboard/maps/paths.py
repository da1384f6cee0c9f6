"""The line that a vehicle follows on a map, leg by leg."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress

import numpy as np

from invroute.arrays import BoolArray, FloatArray, IntArray
from invroute.routes.route import Route

LegLines = Mapping[tuple[int, int], FloatArray]
"""The (latitude, longitude) points on the way from one stop to another, by the two stops' indexes."""


@dataclass(frozen=True, eq=False)
class RoutePath:
    """One order of a route's stops. A leg is straight unless `lines` has it."""

    route: Route
    sequence: IntArray
    lines: LegLines | None = None

    @property
    def legs(self) -> list[FloatArray]:
        """The points of each leg. It runs from stop to stop, even where its street passes them at a distance."""
        points, lines = self.route.coordinates, self.lines or {}
        starts, ends = self.route.legs(self.sequence)
        return [
            np.vstack([points[start], lines[start, end], points[end]])
            if (start, end) in lines
            else points[[start, end]]
            for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
        ]

    @property
    def at_depot(self) -> BoolArray:
        """For each leg, whether it leaves or reaches the depot."""
        ends = zip(*self.route.legs(self.sequence), strict=True)
        return np.array([self.route.is_depot(start) or self.route.is_depot(end) for start, end in ends], dtype=bool)

    @property
    def between_drop_offs(self) -> FloatArray:
        """One line from the first drop-off to the last."""
        first = self.route.coordinates[self.route.visits(self.sequence)[:1]]
        return np.vstack([first, *(leg[1:] for leg in compress(self.legs, ~self.at_depot))])

    def legs_not_in(self, other: "RoutePath") -> BoolArray:
        """For each leg, whether `other` drives it in neither direction."""
        shared = set(other._pairs())
        return np.array([pair not in shared for pair in self._pairs()], dtype=bool)

    def _pairs(self) -> list[frozenset[int]]:
        return [frozenset(pair) for pair in np.column_stack(self.route.legs(self.sequence)).tolist()]
