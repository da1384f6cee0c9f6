"""Vehicle routing with backhauls: deliver first, then collect."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from invroute.arrays import IntArray
from invroute.errors import InputError
from invroute.problems.fleet import OptionallyTimedProblem
from invroute.problems.fleet_search import FleetModel
from invroute.problems.timetable import Timetable


@dataclass(frozen=True, eq=False, kw_only=True)
class BackhaulProblem(OptionallyTimedProblem):
    """Each route makes at least one delivery, and all of its deliveries before its first pickup.

    Args:
        deliveries: A whole number for each node: 0 for the depot, then what each customer receives.
        pickups: Likewise, what each customer sends back to the depot.
        travel_times: Optional, as in `TimeWindowProblem`. Give this and the next two together, or none of them.
        service_times: Optional, as in `TimeWindowProblem`.
        time_windows: Optional, as in `TimeWindowProblem`.
        capacity: What one vehicle carries at most, as a whole number.
        vehicles: How many vehicles there are. Some may stay unused.
        iterations: PyVRP's budget for one solve. Unlike a time limit, it gives the same routes on every run.
        seed: The seed of PyVRP's search.

    Raises:
        InputError: An array has the wrong shape or values, a load is too large, or a customer has both kinds of load.
    """

    deliveries: IntArray
    pickups: IntArray

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep_loads("deliveries")
        self._keep_loads("pickups")
        if len(self.pickups) != self.nodes:
            raise InputError("`deliveries` and `pickups` must be equally long: the depot, then each customer.")
        if (both := np.flatnonzero(self.deliveries * self.pickups)).size:
            raise InputError(f"Customer {both[0]} has a delivery and a pickup. List it as two customers.")
        self._keep_times()

    @property
    def nodes(self) -> int:
        """The number of customers, plus one for the depot."""
        return len(self.deliveries)

    def _fault(self, route: Sequence[int]) -> str | None:
        if self.pickups[route[0]]:
            return f"starts with the pickup at customer {route[0]}"
        for origin, node in pairwise(route):
            if self.pickups[origin] and not self.pickups[node]:
                return f"delivers to customer {node} after a pickup"
        load = max(self.deliveries[list(route)].sum(), self.pickups[list(route)].sum())
        return self._overload(load) or self._lateness(route)

    def _model(self) -> FleetModel:
        is_pickup = self.pickups > 0
        forbidden = is_pickup[:, None] & ~is_pickup
        forbidden[:, 0], forbidden[0] = False, is_pickup
        # PyVRP cannot forbid an edge, so a forbidden edge takes more time than the working day has.
        if timetable := self._timetable():
            timetable = replace(timetable, travel=np.where(forbidden, np.inf, timetable.travel))
        else:
            timetable = Timetable(forbidden.astype(np.float64), np.zeros(self.nodes), np.zeros((self.nodes, 2)))
        return FleetModel(
            capacity=self.capacity,
            vehicles=self.vehicles,
            deliveries=self.deliveries,
            pickups=self.pickups,
            timetable=timetable,
        )
