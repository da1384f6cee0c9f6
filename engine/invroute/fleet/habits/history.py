"""A depot's past days as one table of visits. A day is only ever shown the days before it."""

import datetime
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.routes.day import Day
from invroute.routes.geography import on_globe

_MOST_DAYS = 200
_MOST_VISITS = 60_000
_COLUMNS = ("day", "route", "points", "stop_ids", "zone_ids", "drivers", "demands", "progress")


@dataclass(frozen=True, eq=False)
class History:
    """The arrays have one entry for each visit, in the order in which they were driven."""

    days: tuple[Day, ...]
    schematic: bool
    """Whether a stop is known by its id, because its position is only a drawing."""
    day: IntArray
    """The visit's place in `days`."""
    route: IntArray
    points: FloatArray
    """In metres, `on_globe`."""
    stop_ids: np.ndarray
    zone_ids: np.ndarray
    drivers: np.ndarray
    """Empty where the route has no name, as `zone_ids` are where the stop has no zone."""
    demands: FloatArray
    """The whole of the stop's demand on that day, also where vehicles shared it."""
    progress: FloatArray
    """How far into its route the visit came, from 0 to 1."""

    @classmethod
    def of(cls, days: Sequence[Day], schematic: bool) -> "History":
        """`days` are one depot's, oldest first."""
        parts: dict[str, list[np.ndarray]] = {name: [] for name in _COLUMNS}
        routes = 0
        for number, day in enumerate(days):
            sizes, nodes = [len(tour) for tour in day.tours], np.concatenate(day.tours)
            stops = day.stops(nodes)
            parts["day"].append(np.full(len(nodes), number))
            parts["route"].append(routes + np.repeat(np.arange(len(sizes)), sizes))
            parts["points"].append(on_globe(day.orders.coordinates[stops]))
            parts["stop_ids"].append(np.array(day.orders.stop_ids, dtype=object)[stops])
            parts["zone_ids"].append(np.array([zone or "" for zone in day.orders.zone_ids])[stops])
            parts["drivers"].append(np.repeat([name or "" for name in day.drivers], sizes))
            parts["demands"].append(day.demands[nodes])
            parts["progress"] += [(np.arange(size) + 0.5) / size for size in sizes]
            routes += len(sizes)
        columns = {name: np.concatenate(arrays or [np.zeros(0, np.int64)]) for name, arrays in parts.items()}
        return cls(tuple(days), schematic, **columns)

    def before(self, date: datetime.date) -> "History":
        """The days before `date`, or the latest of them if there are very many."""
        end = bisect_left(self.days, date, key=lambda day: day.date)
        stop = int(np.searchsorted(self.day, end))
        first = max(end - _MOST_DAYS, int(self.day[stop - _MOST_VISITS]) if stop > _MOST_VISITS else 0)
        rows = slice(int(np.searchsorted(self.day, first)), stop)
        columns = {name: getattr(self, name)[rows] for name in _COLUMNS}
        columns["day"] = columns["day"] - first
        if len(columns["route"]):
            columns["route"] = columns["route"] - columns["route"][0]
        return replace(self, days=self.days[first:end], **columns)

    @property
    def ages(self) -> FloatArray:
        """For each day, how many working days ago it was; 1 for the latest. A holiday does not age a habit."""
        return np.arange(len(self.days), 0, -1.0)

    def same_weekday(self, date: datetime.date) -> np.ndarray:
        return np.array([day.date.weekday() == date.weekday() for day in self.days], dtype=bool)
