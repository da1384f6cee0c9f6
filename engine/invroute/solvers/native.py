"""invroute's own solver: exact on tours the size of a route's zones, and a local search beyond."""

import math
from dataclasses import dataclass

from invroute.arrays import FloatArray, IntArray
from invroute.solvers.base import Tour
from invroute.solvers.branch_and_cut import branch_and_cut
from invroute.solvers.local_search import LocalSearch
from invroute.solvers.matrix import require_finite, square_matrix, starting_order

LARGEST_EXACT = 70
_FIRST_PIVOTS = 3_000
_MOST_PIVOTS = 30_000


@dataclass(frozen=True)
class NativeSolver:
    name = "native"

    time_limit: float = 10.0
    """Turned into a count of steps, so that the answer does not depend on the machine's load."""

    def solve(self, weights: FloatArray, start: IntArray | None = None) -> Tour:
        weights = square_matrix(weights)
        size = len(weights)
        order = starting_order(start, size)
        if size == 1:
            return Tour(order, 0.0, True, self.name)
        if size > LARGEST_EXACT:
            return LocalSearch(self.time_limit).solve(weights, order)

        cost, proven = branch_and_cut(weights, order, self.first_pivots(size))
        if math.isnan(cost):
            require_finite(weights)
        if not proven:
            # A search this long is mostly lost in branches that a good tour would rule out.
            order = LocalSearch(self.time_limit / 2).solve(weights, order).order
            cost, proven = branch_and_cut(weights, order, self._pivots(size))
        return Tour(order, cost, proven, self.name)

    def first_pivots(self, size: int) -> int:
        """The budget of the first try at a proof; 0 for a size that gets none."""
        return min(self._pivots(size), _FIRST_PIVOTS) if 1 < size <= LARGEST_EXACT else 0

    def _pivots(self, size: int) -> int:
        seconds_a_pivot = 2e-6 + size * size * 4e-9
        return min(int(self.time_limit / 2 / seconds_a_pivot), _MOST_PIVOTS) // 2
