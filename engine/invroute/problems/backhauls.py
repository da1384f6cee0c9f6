"""Vehicle routing with backhauls: deliver first, then collect."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from invroute.arrays import IntArray
from invroute.errors import InputError
from invroute.problems.fleet import FleetProblem
from invroute.problems.fleet_search import FleetModel


@dataclass(frozen=True, eq=False, kw_only=True)
class BackhaulProblem(FleetProblem):
    """Each route makes at least one delivery, and all of its deliveries before its first pickup."""

    deliveries: IntArray
    pickups: IntArray
    """What each customer sends back to the depot. A customer has a delivery or a pickup, not both."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep_loads("deliveries")
        self._keep_loads("pickups")
        if len(self.pickups) != self.nodes:
            raise InputError("`deliveries` and `pickups` must be equally long: the depot, then each customer.")
        if (both := np.flatnonzero(self.deliveries * self.pickups)).size:
            raise InputError(f"Customer {both[0]} has a delivery and a pickup. List it as two customers.")

    @property
    def nodes(self) -> int:
        return len(self.deliveries)

    def _fault(self, route: Sequence[int]) -> str | None:
        if self.pickups[route[0]]:
            return f"starts with the pickup at customer {route[0]}"
        for origin, node in pairwise(route):
            if self.pickups[origin] and not self.pickups[node]:
                return f"delivers to customer {node} after a pickup"
        return self._overload(max(self.deliveries[list(route)].sum(), self.pickups[list(route)].sum()))

    def _model(self) -> FleetModel:
        # PyVRP cannot forbid an edge. So only the forbidden edges take time, and the working day has none to spare.
        is_pickup = self.pickups > 0
        forbidden = is_pickup[:, None] & ~is_pickup
        forbidden[:, 0], forbidden[0] = False, is_pickup
        return FleetModel(
            capacity=self.capacity,
            vehicles=self.vehicles,
            deliveries=self.deliveries,
            pickups=self.pickups,
            travel_times=forbidden.astype(np.float64),
            time_windows=np.zeros((self.nodes, 2)),
        )
