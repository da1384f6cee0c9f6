"""The learner's shortcut for the usual case: zone tours, the native solver and the standard update."""

import math
from collections.abc import Sequence

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.settings import Settings
from invroute.lastmile.solve_log import LoggedSolver
from invroute.learning import Example
from invroute.learning.learner import Shortcut
from invroute.solvers.base import TourSolver
from invroute.solvers.descent import descend, pack_tours
from invroute.solvers.native import NativeSolver


def tour_shortcut(
    examples: Sequence[Example], tours: Sequence[IntArray], settings: Settings, solver: TourSolver
) -> Shortcut | None:
    """`tours` are the experts' orders. No two edges of one example may share a position."""
    if not (isinstance(solver, LoggedSolver) and solver.name == NativeSolver.name and settings.update == "standard"):
        return None
    native = NativeSolver(settings.time_limit)
    packed = pack_tours(
        tours,
        positions=[np.asarray(example.positions) for example in examples],
        penalties=[np.asarray(example.penalties) for example in examples],
        pivots=[native.first_pivots(len(tour)) for tour in tours],
    )
    floor = 0.0 if settings.nonnegative else -math.inf

    def shortcut(theta: FloatArray, indices: Sequence[int], step_size: float) -> tuple[int, float]:
        done, loss = descend(theta, np.array(indices), packed, float(settings.margin), float(step_size), floor)
        solver.count_proven(done)
        return done, loss

    return shortcut
