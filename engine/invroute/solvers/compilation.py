"""Compiling ahead of the first solve."""

import numpy as np

from invroute.solvers.descent import descend, pack_tours
from invroute.solvers.local_search import LocalSearch
from invroute.solvers.native import NativeSolver
from invroute.solvers.stops import order_stops


def warm_up() -> None:
    """Compile every solver kernel, or load it from the cache, in the order in which a run needs them.

    Calling this is optional: a kernel that is not ready compiles on first use. It takes no arguments, returns nothing
    and raises no error of its own. With no writable folder for the cache, each process compiles for itself.
    """
    weights = np.random.default_rng(0).random((8, 8))
    NativeSolver().solve(weights)
    examples = pack_tours([np.arange(8)], np.arange(64), weights.ravel(), NativeSolver())
    descend(np.zeros(64), np.arange(1), examples, margin=1.0, step_size=0.0, floor=0.0)
    order_stops(weights, [np.arange(1, 4), np.arange(4, 8)], NativeSolver())
    LocalSearch().solve(weights)
