"""A finished plan for one day."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from invroute.arrays import IntArray
from invroute.fleet.solving.limits import Limits, Timetable
from invroute.fleet.solving.search import Costs
from invroute.fleet.travel import Travel
from invroute.routes.day import Day
from invroute.routes.route import Route, UnroutedStop


@dataclass(frozen=True, eq=False)
class DayPlan:
    """Who serves which orders at one depot on one date, and in which order.

    Args:
        day: The orders, with their `depot` and `date`.
        vehicles: The vehicles' names.
        tours: Each vehicle's nodes of `day`, in order. `routes` gives the same as `Route` objects.
        reasons: For each node that is in no tour, why. `unplaced` gives the same by stop id.
        limits: The capacities, windows and lengths that the plan was made under.
        travel: The times and distances between the nodes.
        leaves: When vehicles usually set out, in seconds after midnight. The windows come first.
        costs: The costs that the plan minimises. The planner's own plan has none.
        notes: What the user should know about this plan, in sentences.
        schematic: Whether the orders' coordinates are only a drawing.
    """

    day: Day
    vehicles: tuple[str, ...]
    tours: tuple[IntArray, ...] = field(repr=False)
    reasons: dict[int, str] = field(repr=False)
    limits: Limits = field(repr=False)
    travel: Travel = field(repr=False)
    leaves: float = field(repr=False)
    costs: Costs | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()
    schematic: bool = False

    @property
    def distances(self) -> list[float]:
        """Each vehicle's distance, in `travel.unit`."""
        return [float(sum(self.travel.lengths[leg] for leg in pairwise([0, *tour.tolist(), 0]))) for tour in self.tours]

    @property
    def distance(self) -> float:
        """The distance of all the vehicles together, in `travel.unit`."""
        return sum(self.distances)

    @property
    def loads(self) -> list[float]:
        """What each vehicle carries."""
        return [float(self.limits.demands[tour].sum()) for tour in self.tours]

    @property
    def timetables(self) -> list[Timetable]:
        """When each vehicle leaves, reaches each stop, starts to serve it, and finishes."""
        wish = self.limits.windows[0, 0] or self.leaves
        return [self.limits.timetable(tour, wish) for tour in self.tours]

    @property
    def routes(self) -> tuple[Route, ...]:
        """One route for each vehicle, with its name as the `driver` and the planned times as `visit_seconds`."""
        return tuple(self._routes())

    @property
    def unplaced(self) -> tuple[UnroutedStop, ...]:
        """The orders that no vehicle serves, each with the reason. Those with no usable position are among them."""
        orders = self.day.orders
        stops = self.day.stops(np.array(list(self.reasons))).tolist()
        return (
            *(
                UnroutedStop(
                    orders.stop_ids[stop], reason, {name: cells[stop] for name, cells in orders.extras.items()}
                )
                for stop, reason in zip(stops, self.reasons.values(), strict=True)
            ),
            *orders.unrouted,
        )

    def _routes(self) -> Iterator[Route]:
        orders = replace(self.day.orders.blind(), unrouted=())
        for name, tour, clock, capacity in zip(
            self.vehicles, self.tours, self.timetables, self.limits.capacities.tolist(), strict=True
        ):
            depot = np.zeros(int(orders.has_depot), np.int64)
            stops = np.append(depot, self.day.stops(tour))
            yield replace(
                orders.reordered(stops),
                id=f"{name} {orders.date}",
                sequence=np.arange(len(stops)),
                driver=name,
                capacity=capacity if capacity < math.inf else None,
                visit_seconds=np.append(depot + clock.leaves, clock.starts).round(),
            )
