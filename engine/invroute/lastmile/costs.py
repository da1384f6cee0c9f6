"""What a kind of model has to provide, and what it is given to learn from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from invroute.arrays import FloatArray
from invroute.lastmile.settings import Settings
from invroute.progress import Progress
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.solvers.base import TourSolver


class CostModel(Protocol):
    """Learned costs for any route. Pricing a route never looks at its driver's sequence."""

    @property
    def depots(self) -> frozenset[str]:
        """The depots of which it has seen routes."""
        ...

    def zone_costs(self, data: Dataset, route: Route, times: FloatArray, settings: Settings) -> dict[str, FloatArray]:
        """Named matrices over the route's zones. Their sum is the cost of each move."""
        ...

    def stop_costs(self, route: Route, times: FloatArray) -> FloatArray:
        """The cost of each move between stops."""
        ...

    def notes(self, data: Dataset) -> list[str]:
        """What a user should be told about using these costs on the test routes of `data`."""
        ...

    def to_json(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Assignment:
    """One training run, as a kind of model receives it."""

    data: Dataset
    """Learn from all of its training routes. Its test routes are for validation, and only `rate` uses them."""
    settings: Settings
    solver: TourSolver
    previous: Any
    """Costs of the same kind to continue from, or None."""
    rate: Callable[[CostModel, Sequence[Route]], float]
    """The mean Amazon score of some costs on some routes."""
    threads: int | None
    progress: Progress
