"""Which solvers there are, and which of them this installation can run."""

from dataclasses import dataclass

from invroute.errors import InputError, require_choice, require_number
from invroute.solvers.base import TourSolver

SOLVER_NAMES = ("native", "gurobi", "cpsat", "ortools", "lkh")


class SolverUnavailable(InputError):
    """The solver that was asked for is not installed."""


@dataclass(frozen=True)
class SolverStatus:
    name: str
    available: bool
    exact: bool
    """Whether it proves every tour optimal, given the time."""
    description: str
    how_to_get: str


def solver_statuses() -> list[SolverStatus]:
    """One entry for each of `SOLVER_NAMES`. Imports none of the solvers."""
    return [SolverStatus("native", True, False, "invroute's own compiled search.", "It comes with invroute.")]


def get_solver(name: str = "native", *, time_limit: float = 10.0, lkh_executable: str | None = None) -> TourSolver:
    """The solver called `name`, which spends at most about `time_limit` seconds on each solve."""
    require_choice("The solver", name, SOLVER_NAMES)
    require_number("The solver's time limit", time_limit, 0.001, 1e6)
    if name != "native":
        raise SolverUnavailable(f"The solver {name} is not available. Choose native.")
    from invroute.solvers.native import NativeSolver

    return NativeSolver(time_limit)
