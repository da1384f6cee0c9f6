"""Helsgaun's LKH: an executable of the user's own, or the copy inside `elkai`."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.solvers.base import SolverUnavailable
from invroute.solvers.scaled import ScaledSolver
from invroute.solvers.workers import in_worker

# LKH looks at the clock only between trials. An executable gets this much longer before it is stopped.
_GRACE_SECONDS = 2.0


@dataclass(frozen=True)
class LkhSolver(ScaledSolver):
    name = "lkh"
    largest_cost = 1e7
    """LKH multiplies costs by its PRECISION, and adds node penalties to them, in 32 bits."""
    effort = "RUNS = 1\n"

    executable: str | None = None

    def search(self, costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
        matrix = np.rint(costs).astype(np.int64)
        parameters = f"{self.effort}SEED = 1\nPRECISION = 1\nTRACE_LEVEL = 0\nTIME_LIMIT = {seconds:.3f}\n"
        tour: list[int] | None
        if self.executable is None:
            # elkai holds the GIL, and its LKH keeps its state in global variables.
            tour = in_worker(_run_elkai, matrix, parameters)
        else:
            tour = in_worker(_run_executable, self.executable, matrix, parameters, seconds + _GRACE_SECONDS)
        return (start if tour is None else np.array(tour) - 1), False


def _run_elkai(matrix: IntArray, parameters: str) -> list[int]:
    # elkai's public classes pass on neither a time limit nor the precision.
    from elkai import _elkai

    header = f"TYPE: ATSP\nDIMENSION: {len(matrix)}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    rows = "".join(" ".join(map(str, row)) + "\n" for row in matrix.tolist())
    return _elkai.solve_problem(f"{parameters}PROBLEM_FILE = :stdin:\n", f"{header}EDGE_WEIGHT_SECTION\n{rows}")


def _run_executable(executable: str, matrix: IntArray, parameters: str, seconds: float) -> list[int] | None:
    """The `lkh` package writes and reads the files. Its own `solve` has no time-out, so the process is run here."""
    from lkh import LKHProblem

    problem = LKHProblem(
        type="ATSP",
        dimension=len(matrix),
        edge_weight_type="EXPLICIT",
        edge_weight_format="FULL_MATRIX",
        edge_weights=matrix.tolist(),
    )
    with tempfile.TemporaryDirectory(prefix="invroute-lkh-") as name:
        folder = Path(name)
        (folder / "problem.atsp").write_text(problem.render() + "\n")
        (folder / "run.par").write_text(f"{parameters}PROBLEM_FILE = problem.atsp\nTOUR_FILE = best.tour\n")
        try:
            # Without input, LKH does not wait for a key at the end.
            run = subprocess.run(
                [executable, "run.par"], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
            )
        except subprocess.TimeoutExpired:
            return None
        except OSError as error:
            raise SolverUnavailable(f"{executable} cannot be run: {error}. Name a working LKH executable.") from error
        written = folder / "best.tour"
        tours = LKHProblem.load(written).tours if written.exists() else []
    if not tours or sorted(tours[0]) != list(range(1, len(matrix) + 1)):
        said = (run.stdout + run.stderr).decode(errors="replace").strip()[-300:] or "nothing"
        raise SolverUnavailable(f"{executable} wrote no tour, and said: {said}. Name a working LKH executable.")
    return tours[0]
