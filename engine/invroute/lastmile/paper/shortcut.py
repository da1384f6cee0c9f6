"""The learner's shortcut for the usual case: zone tours, the native solver and the standard update."""

import math
from collections.abc import Sequence

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.settings import Settings
from invroute.lastmile.solve_log import LoggedSolver
from invroute.learning.learner import Shortcut
from invroute.solvers.base import TourSolver
from invroute.solvers.compilation import COMPILING_ELSEWHERE
from invroute.solvers.descent import PackedTours, descend
from invroute.solvers.native import NativeSolver


def tour_shortcut(tours: PackedTours, settings: Settings, solver: TourSolver) -> Shortcut | None:
    """No two edges of one example may share a position."""
    if not (isinstance(solver, LoggedSolver) and solver.name == NativeSolver.name and settings.update == "standard"):
        return None
    if COMPILING_ELSEWHERE.is_set():  # Ordinary steps give the same weights, sooner than the kernel would be ready.
        return None
    floor = 0.0 if settings.nonnegative else -math.inf

    def shortcut(theta: FloatArray, indices: Sequence[int], step_size: float) -> tuple[int, float]:
        done, loss = descend(theta, np.array(indices), tours, float(settings.margin), float(step_size), floor)
        solver.count_proven(done)
        return done, loss

    return shortcut
