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
from invroute.solvers.descent import descend
from invroute.solvers.native import NativeSolver


def tour_shortcut(
    examples: Sequence[Example], tours: Sequence[IntArray], settings: Settings, solver: TourSolver
) -> Shortcut | None:
    """`tours` are the experts' orders. No two edges of one example may share a position."""
    if not (isinstance(solver, LoggedSolver) and solver.name == NativeSolver.name and settings.update == "standard"):
        return None
    sizes = np.array([len(tour) for tour in tours])
    pivots = list(map(NativeSolver(settings.time_limit).first_pivots, sizes.tolist()))
    packed = (
        np.column_stack([sizes, pivots, sizes.cumsum() - sizes, (sizes**2).cumsum() - sizes**2]),
        np.concatenate(tours),
        np.concatenate([np.asarray(example.positions) for example in examples], axis=None),
        np.concatenate([np.asarray(example.penalties) for example in examples], axis=None),
    )
    floor = 0.0 if settings.nonnegative else -math.inf

    def shortcut(theta: FloatArray, indices: Sequence[int], step_size: float) -> tuple[int, float]:
        done, loss = descend(theta, np.array(indices), *packed, np.array([settings.margin, step_size, floor]))
        solver.count_proven(done)
        return done, loss

    return shortcut
