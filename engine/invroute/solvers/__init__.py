"""Tour solvers, one file each."""

from invroute.solvers.base import SolverUnavailable, Tour, TourSolver
from invroute.solvers.compilation import warm_up
from invroute.solvers.registry import SOLVER_NAMES, SolverStatus, get_solver, solver_statuses
from invroute.solvers.stops import order_stops

__all__ = [
    "SOLVER_NAMES",
    "SolverStatus",
    "SolverUnavailable",
    "Tour",
    "TourSolver",
    "get_solver",
    "order_stops",
    "solver_statuses",
    "warm_up",
]
