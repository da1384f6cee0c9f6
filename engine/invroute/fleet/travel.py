"""How long and how far it is between the stops of one day."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.matrices import SECONDS_PER_KM
from invroute.routes.dataset import Dataset
from invroute.routes.day import Day, order_by_place
from invroute.routes.geography import estimate_travel_times, metres_between
from invroute.routes.streets import RoadsUnavailable

Result = TypeVar("Result")
WITHOUT_ROADS = (
    "The source of the roads did not give the times between the stops of whole days, so every day goes by straight "
    "lines, with estimated times."
)


@dataclass(frozen=True, eq=False)
class Travel:
    """Two matrices between a day's nodes."""

    seconds: FloatArray
    lengths: FloatArray
    """What the shortest plan minimises: the data's own matrix, or else straight lines."""
    unit: str
    """Of the lengths: "km" or "min"."""
    estimated: bool
    """Whether the seconds are guessed from straight lines."""


def with_travel(data: Dataset, day: Day) -> tuple[Day, Travel]:
    """The day with its orders sorted by place, as a past day's already are, and the travel between them."""
    orders = day.orders
    seconds = data.travel_times(orders)
    if not day.routes:
        order = order_by_place(orders)
        orders, seconds = orders.reordered(order), seconds[np.ix_(order, order)]
        day = Day(orders)
    few = np.arange(0, len(seconds), 1 + len(seconds) // 20)
    estimated = np.allclose(seconds[np.ix_(few, few)], estimate_travel_times(orders.coordinates[few]))
    if estimated:
        lengths, unit = metres_between(orders.coordinates, orders.coordinates) / 1000, "km"
    else:
        lengths, unit = (seconds / SECONDS_PER_KM, "km") if data.times_are_distances else (seconds / 60, "min")
    return day, Travel(orders.tour_matrix(seconds), orders.tour_matrix(lengths), unit, estimated)


def on_roads_or_estimates(data: Dataset, work: Callable[[Dataset], Result]) -> tuple[Result, tuple[str, ...]]:
    """The result of `work`, and a note if it had to do without the data's roads.

    Times between the stops of different routes are fetched when a day is first planned. If that fails, every day gets
    estimates, since costs that were learned in minutes along roads do not hold for straight kilometres.
    """
    with suppress(RoadsUnavailable):
        return work(data), ()
    return work(on_estimates(data)), (f"{WITHOUT_ROADS} Plan again once it can be reached.",)


def on_estimates(data: Dataset) -> Dataset:
    return replace(
        data,
        fingerprint=f"{data.fingerprint} estimated",
        travel_times=lambda route: estimate_travel_times(route.coordinates),
        times_estimated=True,
    )
