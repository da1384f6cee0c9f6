"""invroute's own solver."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.solvers.base import Tour
from invroute.solvers.search import search


class NativeSolver:
    name = "native"

    def __init__(self, time_limit: float = 10.0) -> None:
        self.time_limit = time_limit

    def solve(self, weights: FloatArray, start: IntArray | None = None) -> Tour:
        weights = np.array(weights, dtype=np.float64, order="C")
        n = len(weights)
        order = np.arange(n) if start is None else np.array(start, dtype=np.int64)
        if n > 2:
            search(weights, order, 30 if n < 60 else 3)
        return Tour(order, float(weights[order, np.roll(order, -1)].sum()) if n > 1 else 0.0, n < 4, self.name)


def warm_up() -> None:
    """Compile every solver kernel, or load it from the cache."""
    NativeSolver().solve(np.ones((4, 4)))
