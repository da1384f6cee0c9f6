"""Pickup and delivery: loads that travel from one customer to another."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invroute.arrays import IntArray
from invroute.errors import InputError
from invroute.problems.fleet import OptionallyTimedProblem, checked_array
from invroute.problems.fleet_search import FleetModel


@dataclass(frozen=True, eq=False, kw_only=True)
class PickupDeliveryProblem(OptionallyTimedProblem):
    """One vehicle picks a request's load up and later delivers it, and never holds more than its capacity.

    Args:
        requests: A pickup node, a delivery node and a load in each row, as whole numbers. With r requests, each of the
            nodes 1 to 2r appears once.
        travel_times: Optional, as in `TimeWindowProblem`. Give this and the next two together, or none of them.
        service_times: Optional, as in `TimeWindowProblem`.
        time_windows: Optional, as in `TimeWindowProblem`.
        capacity: What one vehicle carries at most, as a whole number.
        vehicles: How many vehicles there are. Some may stay unused.
        iterations: PyVRP's budget for one solve. Unlike a time limit, it gives the same routes on every run.
        seed: The seed of PyVRP's search.

    Raises:
        InputError: An array has the wrong shape or values, a node is missed or used twice, or a load is too large.
    """

    requests: IntArray

    def __post_init__(self) -> None:
        super().__post_init__()
        requests = checked_array("requests", self.requests)
        if requests.ndim != 2 or requests.shape[1] != 3 or not len(requests) or (requests % 1).any():
            raise InputError("`requests` must list three whole numbers for each request: pickup, delivery and load.")
        if sorted(requests[:, :2].ravel()) != [*range(1, 2 * len(requests) + 1)]:
            raise InputError(f"`requests` must use each of the nodes 1 to {2 * len(requests)} exactly once.")
        if fault := self._overload(int(requests[:, 2].max())):
            raise InputError(f"Request {requests[:, 2].argmax() + 1} alone {fault}. Raise `capacity`.")
        object.__setattr__(self, "requests", requests.astype(np.int64))
        self._keep_times()

    @property
    def nodes(self) -> int:
        """The number of customers, plus one for the depot."""
        return 2 * len(self.requests) + 1

    def _fault(self, route: Sequence[int]) -> str | None:
        places = {node: place for place, node in enumerate(route)}
        changes = np.zeros(len(route), dtype=np.int64)
        for pickup, delivery, load in self.requests.tolist():
            if (pickup in places) != (delivery in places):
                return f"visits only one of the pickup {pickup} and its delivery {delivery}"
            if pickup in places:
                if places[delivery] < places[pickup]:
                    return f"reaches the delivery {delivery} before its pickup {pickup}"
                changes[[places[pickup], places[delivery]]] = load, -load
        return self._overload(changes.cumsum().max()) or self._lateness(route)

    def _model(self) -> FleetModel:
        deliveries = np.zeros(self.nodes, dtype=np.int64)
        deliveries[self.requests[:, 1]] = self.requests[:, 2]
        return FleetModel(
            capacity=self.capacity,
            vehicles=self.vehicles,
            deliveries=deliveries,
            pairs=self.requests[:, :2],
            timetable=self._timetable(),
        )
