"""How long and how far it is between the stops of one day."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.matrices import SECONDS_PER_KM
from invroute.routes.dataset import Dataset
from invroute.routes.day import Day, order_by_place
from invroute.routes.geography import estimate_travel_times, metres_between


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
    estimated = np.allclose(seconds[:2], estimate_travel_times(orders.coordinates)[:2])
    if estimated:
        lengths, unit = metres_between(orders.coordinates, orders.coordinates) / 1000, "km"
    else:
        lengths, unit = (seconds / SECONDS_PER_KM, "km") if data.times_are_distances else (seconds / 60, "min")
    return day, Travel(orders.tour_matrix(seconds), orders.tour_matrix(lengths), unit, estimated)
