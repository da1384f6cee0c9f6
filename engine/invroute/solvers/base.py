"""What every tour solver takes and returns."""

from dataclasses import dataclass
from typing import Protocol

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError


class SolverUnavailable(InputError):
    """The solver that was asked for is not installed, or cannot run.

    Args:
        *args: The message, which says how to get the solver or what to use instead.
    """


@dataclass(frozen=True, eq=False)
class Tour:
    """A closed tour, as a solver returns it.

    Args:
        order: The nodes in the order of their visits. It starts at node 0 and does not repeat it.
        cost: The sum of the tour's weights, with the way back to node 0.
        proven_optimal: Whether the solver proved that no tour is cheaper.
        solver: The name of the solver that really ran, which after a fallback is not the one asked for.
    """

    order: IntArray
    cost: float
    proven_optimal: bool
    solver: str


class TourSolver(Protocol):
    """What `get_solver` returns. Any object with this `name` and this `solve` can take its place."""

    @property
    def name(self) -> str:
        """What tours and messages call this solver."""
        ...

    def solve(self, weights: FloatArray, start: IntArray | None = None) -> Tour:
        """The cheapest tour that the solver finds through all nodes.

        The same arguments give the same tour from any thread, unless the time limit cuts the solve short.

        Args:
            weights: The cost from each node to each other, as a square matrix. It may be asymmetric or negative, and
                its diagonal is ignored.
            start: A tour to improve on, as an order of the nodes.

        Returns:
            A `Tour` that is never dearer than `start`. If time runs out, it is the best so far, and is not proven.

        Raises:
            InputError: The weights are not a square matrix of numbers within ±1e200, or `start` is not a tour.
            SolverUnavailable: The solver's licence, executable or process failed.
        """
        ...
