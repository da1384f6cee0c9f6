"""Vehicle routing with time windows (section 3.2 of the paper)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError
from invroute.problems.fleet import FleetProblem, checked_array
from invroute.problems.fleet_search import FleetModel


@dataclass(frozen=True, eq=False, kw_only=True)
class TimeWindowProblem(FleetProblem):
    """Service must start within each customer's window. The weights set the cost only, never the clock."""

    demands: IntArray
    travel_times: FloatArray
    service_times: FloatArray
    time_windows: FloatArray
    """The earliest and latest start of service, one row a node. The depot's row bounds the working day."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep_loads("demands")
        for field, shape in (
            ("travel_times", (self.nodes, self.nodes)),
            ("service_times", (self.nodes,)),
            ("time_windows", (self.nodes, 2)),
        ):
            object.__setattr__(self, field, checked_array(field, getattr(self, field), shape))
        if (backwards := np.flatnonzero(self.time_windows[:, 0] > self.time_windows[:, 1])).size:
            raise InputError(f"The time window of node {backwards[0]} closes before it opens. Swap its two times.")

    @property
    def nodes(self) -> int:
        return len(self.demands)

    def _fault(self, route: Sequence[int]) -> str | None:
        clock = self.time_windows[0, 0]
        for origin, node in pairwise([0, *route, 0]):
            opens, closes = self.time_windows[node]
            clock = max(clock + self.travel_times[origin, node], opens)
            if clock > closes * (1 + 1e-9):
                return f"reaches node {node} at {clock:g}, after its window closes at {closes:g}"
            clock += self.service_times[node]
        return self._overload(self.demands[list(route)].sum())

    def _model(self) -> FleetModel:
        return FleetModel(
            capacity=self.capacity,
            vehicles=self.vehicles,
            deliveries=self.demands,
            travel_times=self.travel_times,
            service_times=self.service_times,
            time_windows=self.time_windows,
        )
