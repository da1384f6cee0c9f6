"""What a plan must respect: capacities, time windows, and the length of a route."""

import math
from dataclasses import dataclass, replace

import numpy as np

from invroute.arrays import FloatArray, IntArray

_SLACK = 1e-6
"""Sums of decimal numbers miss their exact value by less than this."""
_SPARE_SECONDS = 1800.0


@dataclass(frozen=True, eq=False)
class Timetable:
    """One route's clock, in seconds after midnight. A vehicle that arrives early waits for the window to open."""

    leaves: float
    arrivals: FloatArray
    starts: FloatArray
    """When the service at each stop starts."""
    ends: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Limits:
    """One day's constraints. Arrays have an entry for each node, and `capacities` has one for each vehicle."""

    seconds: FloatArray
    demands: FloatArray
    service_seconds: FloatArray
    windows: FloatArray
    capacities: FloatArray
    """Infinite for a vehicle that has none."""
    most_load: float = math.inf
    most_stops: float = math.inf
    most_seconds: float = math.inf
    """These three are the planner's habit, and stand in where no capacity is stated."""

    @property
    def nodes(self) -> int:
        return len(self.demands)

    @property
    def vehicles(self) -> int:
        return len(self.capacities)

    @property
    def room(self) -> FloatArray:
        """The most that each vehicle may carry."""
        return np.minimum(self.capacities, self.most_load)

    @property
    def has_habits(self) -> bool:
        return min(self.most_load, self.most_stops, self.most_seconds) < math.inf

    def stretched(self, factor: float) -> "Limits":
        """The same stated limits, with the habitual ones this many times as large."""
        return replace(
            self,
            most_load=self.most_load * factor,
            most_stops=float(np.ceil(self.most_stops * factor)),
            most_seconds=self.most_seconds * factor,
        )

    def among(self, nodes: IntArray) -> "Limits":
        """The limits of a smaller day that has only these `nodes`, of which 0 is the first."""
        return replace(
            self,
            seconds=self.seconds[np.ix_(nodes, nodes)],
            demands=self.demands[nodes],
            service_seconds=self.service_seconds[nodes],
            windows=self.windows[nodes],
        )

    def fewest_vehicles(self) -> int:
        """A lower bound, if every vehicle were as large as the largest."""
        return math.ceil(max(self.demands.sum() / self.room.max(), (self.nodes - 1) / self.most_stops) - _SLACK)

    def timetable(self, tour: IntArray, wish: float = 0.0) -> Timetable:
        """The route's clock. It leaves as near to `wish` as avoids waiting, and keeps some time in hand."""
        path = np.concatenate([[0], tour, [0]])
        unhindered = np.cumsum(self.service_seconds[path[:-1]] + self.seconds[path[:-1], path[1:]])
        opens, closes = (self.windows[path[1:]] - unhindered[:, None]).T
        earliest = self.windows[0, 0]
        # Leaving at `latest` just meets every window. Leaving at `opens.max()` or later meets none that is still shut.
        latest = max(closes.min(), earliest)
        leaves = min(max(opens.max(), earliest, min(wish, latest - _SPARE_SECONDS)), latest)
        delays = np.maximum.accumulate(np.append(leaves, opens))
        return Timetable(
            leaves, (unhindered + delays[:-1])[:-1], (unhindered + delays[1:])[:-1], unhindered[-1] + delays[-1]
        )

    def is_on_time(self, tour: IntArray) -> bool:
        clock = self.timetable(tour)
        return bool((np.append(clock.starts, clock.ends) <= self.windows[np.append(tour, 0), 1] + _SLACK).all())

    def duration(self, tour: IntArray) -> float:
        """The fewest seconds from leaving to finishing, with service and waiting."""
        clock = self.timetable(tour)
        return clock.ends - clock.leaves

    def allows(self, tour: IntArray, vehicle: int) -> bool:
        return not len(tour) or (
            self.demands[tour].sum() <= self.room[vehicle] + _SLACK
            and len(tour) <= self.most_stops
            and self.is_on_time(tour)
            and self.duration(tour) <= self.most_seconds + _SLACK
        )
