"""What every tour solver takes and returns."""

from dataclasses import dataclass
from typing import Protocol

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError


class SolverUnavailable(InputError):
    """The solver that was asked for is not installed, or cannot run."""


@dataclass(frozen=True, eq=False)
class Tour:
    """A closed tour. `order` starts at node 0 and does not repeat it."""

    order: IntArray
    cost: float
    proven_optimal: bool
    solver: str
    """The solver that really ran, which after a fallback is not the one asked for."""


class TourSolver(Protocol):
    @property
    def name(self) -> str: ...

    def solve(self, weights: FloatArray, start: IntArray | None = None) -> Tour:
        """The cheapest tour found for a square, maybe asymmetric or negative, matrix; never dearer than `start`.

        The same arguments give the same tour, from any thread.
        """
        ...
