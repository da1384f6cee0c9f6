"""Vehicle routing with time windows (section 3.2 of the paper)."""

from collections.abc import Sequence
from dataclasses import dataclass

from invroute.arrays import FloatArray, IntArray
from invroute.problems.fleet import FleetProblem
from invroute.problems.fleet_search import FleetModel
from invroute.problems.timetable import Timetable


@dataclass(frozen=True, eq=False, kw_only=True)
class TimeWindowProblem(FleetProblem):
    """Service must start within each customer's window. The weights set the cost only, never the clock.

    Args:
        demands: A whole number for each node: 0 for the depot, then what each customer needs.
        travel_times: The time from each node to each other, as a square matrix with the depot first.
        service_times: The time spent at each node. The depot's is not used.
        time_windows: The earliest and latest start of service, one row a node. The depot's row bounds the working day.
            The clock may have any origin, as Unix times do, and any unit that the other times share.
        capacity: What one vehicle carries at most, as a whole number.
        vehicles: How many vehicles there are. Some may stay unused.
        iterations: PyVRP's budget for one solve. Unlike a time limit, it gives the same routes on every run.
        seed: The seed of PyVRP's search.

    Raises:
        InputError: An array has the wrong shape or values, a window closes before it opens, or a demand is too large.
    """

    demands: IntArray
    travel_times: FloatArray
    service_times: FloatArray
    time_windows: FloatArray

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep_loads("demands")
        self._keep_times()

    @property
    def nodes(self) -> int:
        """The number of customers, plus one for the depot."""
        return len(self.demands)

    def _fault(self, route: Sequence[int]) -> str | None:
        return self._timetable().fault(route) or self._overload(self.demands[list(route)].sum())

    def _model(self) -> FleetModel:
        timetable = self._timetable()
        return FleetModel(capacity=self.capacity, vehicles=self.vehicles, deliveries=self.demands, timetable=timetable)

    def _timetable(self) -> Timetable:
        return Timetable(self.travel_times, self.service_times, self.time_windows)
