"""Compiling ahead of the first solve."""

import numpy as np

from invroute.solvers.descent import descend
from invroute.solvers.local_search import LocalSearch
from invroute.solvers.native import NativeSolver
from invroute.solvers.stops import order_stops


def warm_up() -> None:
    """Compile every solver kernel, or load it from the cache, in the order in which a run needs them."""
    weights = np.random.default_rng(0).random((8, 8))
    NativeSolver().solve(weights)
    floats, integers = np.zeros(3), np.zeros(0, np.int64)
    descend(floats, integers, integers.reshape(0, 4), integers, integers, floats, floats)
    order_stops(weights, [np.arange(1, 4), np.arange(4, 8)], NativeSolver())
    LocalSearch().solve(weights)
