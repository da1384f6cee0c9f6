"""Capacitated routing at any size: exact for a handful of customers, PyVRP beyond."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError
from invroute.problems.capacitated import MAX_CUSTOMERS, CapacitatedProblem
from invroute.problems.fleet import FleetProblem
from invroute.problems.fleet_search import FleetModel


@dataclass(frozen=True, eq=False, kw_only=True)
class CapacitatedFleetProblem(FleetProblem):
    """No vehicle carries more than its capacity. Solved exactly for up to 12 customers.

    Args:
        demands: A whole number for each node: 0 for the depot, then what each customer needs.
        capacity: What one vehicle carries at most, as a whole number.
        vehicles: How many vehicles there are. Some may stay unused.
        iterations: PyVRP's budget for one solve. Unlike a time limit, it gives the same routes on every run.
        seed: The seed of PyVRP's search.

    Raises:
        InputError: An argument is out of range, or the demands are too large for a vehicle or for the fleet.
    """

    demands: IntArray

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep_loads("demands")
        if (total := self.demands.sum()) > self.vehicles * self.capacity:
            raise InputError(
                f"The customers need {total} in all, but the fleet carries only {self.vehicles * self.capacity}. "
                "Raise `vehicles` or `capacity`."
            )

    @property
    def nodes(self) -> int:
        """The number of customers, plus one for the depot."""
        return len(self.demands)

    def _fault(self, route: Sequence[int]) -> str | None:
        return self._overload(self.demands[list(route)].sum())

    def _model(self) -> FleetModel:
        return FleetModel(capacity=self.capacity, vehicles=self.vehicles, deliveries=self.demands)

    def _cheapest(self, weights: FloatArray, start: list[list[int]] | None) -> list[list[int]] | None:
        if self.nodes - 1 > MAX_CUSTOMERS:
            return super()._cheapest(weights, start)
        return None if self._exact is None else self._exact.directed_trips(weights)

    @cached_property
    def _exact(self) -> CapacitatedProblem | None:
        """None if the demands cannot be shared out among the vehicles."""
        try:
            return CapacitatedProblem(self.demands[1:].tolist(), min(self.vehicles, self.nodes - 1), self.capacity)
        except InputError:
            return None
