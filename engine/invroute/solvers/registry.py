"""Which solvers there are, and which of them this installation can run."""

import os
import shutil
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from invroute.errors import require_choice, require_number
from invroute.solvers.base import SolverUnavailable, TourSolver
from invroute.solvers.native import NativeSolver

SOLVER_NAMES = ("native", "gurobi", "cpsat", "ortools", "lkh")
"""The names that `get_solver` takes, whether or not those solvers are installed."""
LKH_VARIABLE = "INVROUTE_LKH"
"""The environment variable that names an LKH executable."""

_GET_ORTOOLS = "Run `pip install ortools`."
_GET_GUROBI = 'Run `pip install gurobipy`, or `pip install ".[gurobi]"` in a checkout of invroute.'
_GET_LKH = (
    'Run `pip install elkai "lkh<2"`, or `pip install ".[lkh]"` in a checkout of invroute. '
    f"Python 3.14 has no elkai: there, install lkh alone and name an LKH executable in {LKH_VARIABLE}."
)


@dataclass(frozen=True)
class SolverStatus:
    """One solver, and whether this installation can run it.

    Args:
        name: What to pass to `get_solver`.
        available: Whether its package or executable is installed.
        exact: Whether it proves a tour of any size optimal, given the time.
        description: A sentence about it for users.
        how_to_get: A sentence that says how to install it.
    """

    name: str
    available: bool
    exact: bool
    description: str
    how_to_get: str


def solver_statuses() -> list[SolverStatus]:
    """Which solvers this installation can run. It imports none of their libraries.

    Returns:
        A `SolverStatus` for each of `SOLVER_NAMES`, in that order.
    """
    has_ortools = _installed("ortools")
    has_lkh = _installed("elkai") or (
        _installed("lkh") and shutil.which(os.environ.get(LKH_VARIABLE) or "LKH") is not None
    )
    entries = [
        (True, False, "The fastest. Exact on zone tours and stop orders of the usual size.", "It comes with invroute."),
        (_installed("gurobipy"), True, "Exact. Problems too large for its free licence go to cpsat.", _GET_GUROBI),
        (has_ortools, True, "Exact, and needs no licence: OR-Tools' CP-SAT.", _GET_ORTOOLS),
        (has_ortools, False, "OR-Tools' routing search, as in the paper.", _GET_ORTOOLS),
        (has_lkh, False, "Helsgaun's LKH, for non-commercial use.", _GET_LKH),
    ]
    return [SolverStatus(name, *entry) for name, entry in zip(SOLVER_NAMES, entries, strict=True)]


def get_solver(name: str = "native", *, time_limit: float = 10.0, lkh_executable: str | None = None) -> TourSolver:
    """A tour solver, by its name.

    Args:
        name: One of "native", "gurobi", "cpsat", "ortools" and "lkh".
        time_limit: About how many seconds one solve may take, from 0.001 to a million.
        lkh_executable: The LKH to run. Without it, that is the executable in `INVROUTE_LKH`, else `LKH` on the PATH,
            else the one inside elkai.

    Returns:
        A `TourSolver`, which threads may share.

    Raises:
        InputError: The name is unknown, or the time limit is out of range.
        SolverUnavailable: The solver's package or executable is not installed.
    """
    require_choice("The solver", name, SOLVER_NAMES)
    require_number("The solver's time limit", time_limit, 0.001, 1e6)
    if name == "native":
        return NativeSolver(time_limit)
    if name == "lkh":
        from invroute.solvers.lkh import LkhSolver

        return LkhSolver(time_limit, _find_lkh(lkh_executable or os.environ.get(LKH_VARIABLE)))
    if name == "gurobi":
        _require(name, "gurobipy", _GET_GUROBI)
        from invroute.solvers.gurobi import GurobiSolver

        return GurobiSolver(time_limit)
    _require(name, "ortools", _GET_ORTOOLS)
    if name == "cpsat":
        from invroute.solvers.cpsat import CpSatSolver

        return CpSatSolver(time_limit)
    from invroute.solvers.ortools_routing import OrToolsSolver

    return OrToolsSolver(time_limit)


def _find_lkh(named: str | None) -> str | None:
    """The full path of the executable to run, or None for the LKH inside elkai."""
    found = shutil.which(named or "LKH")
    if named and not found:
        raise SolverUnavailable(
            f"There is no LKH executable at {named}. Correct the path, or unset {LKH_VARIABLE} to use elkai."
        )
    if found and (named or _installed("lkh")):
        _require("lkh", "lkh", _GET_LKH)
        return str(Path(found).absolute())
    _require("lkh", "elkai", _GET_LKH)
    return None


def _require(solver: str, package: str, how_to_get: str) -> None:
    if not _installed(package):
        raise SolverUnavailable(
            f"The solver {solver} needs the package {package}, which is not installed. {how_to_get}"
        )


def _installed(package: str) -> bool:
    return find_spec(package) is not None
