"""A depot's routes on one date, or the orders that are still to be planned for it."""

import datetime
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.routes.route import Route

Visit = tuple[Route, int]
"""A route, and the index of one of its stops."""


@dataclass(frozen=True, eq=False)
class Day:
    """One depot on one date: what was ordered and, on a past day, who served it.

    Tours and matrices count in nodes, as `Route.tour_matrix` does: node 0 is the depot, or a dummy where there is none,
    and the orders follow it.

    Args:
        orders: Every stop of the day once, sorted by place. It holds no trace of who served what, or when.
        routes: The planner's routes. A day that is still to be planned has none.
        tours: For each of those routes, the nodes that it visits, in order. Two tours may share a node.
    """

    orders: Route
    routes: tuple[Route, ...] = field(default=(), repr=False)
    tours: tuple[IntArray, ...] = field(default=(), repr=False)

    @property
    def depot(self) -> str:
        """The depot's name."""
        return self.orders.depot

    @property
    def date(self) -> datetime.date:
        """The date, which every day has."""
        assert self.orders.date is not None
        return self.orders.date

    @property
    def nodes(self) -> int:
        """The number of orders, plus one."""
        return self.orders.drop_off_count + 1

    @property
    def drivers(self) -> tuple[str | None, ...]:
        """The name of each route's driver or vehicle."""
        return tuple(route.driver for route in self.routes)

    @cached_property
    def demands(self) -> FloatArray:
        """What each node receives; 0 where that is not given."""
        return np.append(0.0, self._of_orders(self.orders.demands))

    @cached_property
    def service_seconds(self) -> FloatArray:
        """How long each node takes; 0 where that is not given."""
        given = self.orders.service_seconds
        at_depot = np.nan_to_num(given[0]) if given is not None and self.orders.has_depot else 0.0
        return np.append(at_depot, self._of_orders(given))

    @cached_property
    def windows(self) -> FloatArray:
        """When each node opens and closes, in seconds after midnight; from 0 to infinity where that is not given."""
        windows = np.tile([0.0, np.inf], (self.nodes, 1))
        if (given := self.orders.windows) is not None:
            rows = self.orders.tour_nodes(np.arange(len(given)))
            windows[rows] = np.where(np.isnan(given), windows[rows], given)
        return windows

    @property
    def has_windows(self) -> bool:
        """Whether any node opens late or closes at all."""
        return bool(self.windows[:, 0].any() or np.isfinite(self.windows[:, 1]).any())

    def stops(self, nodes: IntArray) -> IntArray:
        """The index in `orders` of each of these `nodes`."""
        return np.asarray(nodes, dtype=np.int64) - (not self.orders.has_depot)

    def stop_id(self, node: int) -> str:
        """The id of the stop that this node stands for."""
        return self.orders.stop_ids[node - (not self.orders.has_depot)]

    def legs(self, tours: Iterable[IntArray]) -> set[tuple[int, int]]:
        """The directed legs that these `tours` drive. Without a depot, none leads to or from node 0."""
        ends = [0] if self.orders.has_depot else []
        return {leg for tour in tours if len(tour) for leg in pairwise([*ends, *tour.tolist(), *ends])}

    def blind(self) -> "Day":
        """The day as it was known before it was planned."""
        return Day(self.orders)

    def _of_orders(self, values: FloatArray | None) -> FloatArray:
        return np.zeros(self.nodes - 1) if values is None else np.nan_to_num(values[self.orders.drop_off_rows])


def past_days(routes: Iterable[Route]) -> dict[str, list[Day]]:
    """Each depot's days, oldest first, from the routes that have a date and a sequence."""
    driven = (route for route in routes if route.sequence is not None and route.drop_off_count)
    days: dict[str, list[Day]] = {}
    for group in _by_day(driven):
        days.setdefault(group[0].depot, []).append(_past_day(group))
    return days


def open_days(routes: Iterable[Route], past: dict[str, list[Day]]) -> list[Day]:
    """The days to plan: the dated routes with neither a sequence nor a driver.

    Where the orders do not give the depot or its opening hours, the latest `past` day does.
    """
    days = []
    for group in _by_day(route for route in routes if route.sequence is None and route.driver is None):
        latest = [day.orders for day in past.get(group[0].depot, [])[-1:]]
        orders = [[(route, stop)] for route in group for stop in range(route.has_depot, len(route.stop_ids))]
        depot = _depot_of(group) or _depot_of(latest)
        whole = _whole_day(group[0], depot, orders)
        if len(group) == 1 and group[0].has_depot == whole.has_depot:
            whole = group[0]  # It may have travel times of its own, which go by its id and the order of its stops.
        else:
            capacities = [route.capacity for route in group if route.capacity is not None]
            unrouted = tuple(order for route in group for order in route.unrouted)
            whole = replace(
                whole, capacity=min(capacities, default=None), unrouted=unrouted, extras=_extras(depot, orders)
            )
        days.append(Day(_with_opening_hours(whole, latest)))
    return days


def waiting_days(history: Iterable[Route], routes: Iterable[Route]) -> list[Day]:
    """The open days to suggest planning. In a log that names no vehicle, undriven rows are only routes to order."""
    return open_days(routes, {}) if any(route.driver for route in history) else []


def order_by_place(orders: Route) -> IntArray:
    """The stops sorted by place and then by what they ask for, so that neither ids nor rows decide a tie."""
    order = orders.place_order
    asked = [values for values in (orders.demands, orders.service_seconds, orders.windows) if values is not None]
    keys = np.column_stack([np.arange(len(order)) >= orders.has_depot, orders.coordinates, *asked])
    return order[np.lexsort(keys[order].T[::-1])]


def _with_opening_hours(orders: Route, latest: Sequence[Route]) -> Route:
    windows = np.full((len(orders.stop_ids), 2), np.nan) if orders.windows is None else orders.windows.copy()
    for known in latest:
        if known.has_depot and known.windows is not None and np.isnan(windows[0]).all():
            windows[0] = known.windows[0]
            return replace(orders, windows=windows)
    return orders


def _by_day(routes: Iterable[Route]) -> list[list[Route]]:
    groups: dict[tuple[str, datetime.date], list[Route]] = {}
    for route in routes:
        if route.date is not None:
            groups.setdefault((route.depot, route.date), []).append(route)
    return [sorted(groups[key], key=lambda route: (route.driver or "", route.id)) for key in sorted(groups)]


def _past_day(routes: Sequence[Route]) -> Day:
    """A stop that several vehicles share becomes one order: that it was split is part of the plan."""
    numbers: dict[tuple[str, float, float], int] = {}
    orders: list[list[Visit]] = []
    tours = []
    for route in routes:
        assert route.sequence is not None
        places, tour = route.coordinates.tolist(), []
        for stop in route.visits(route.sequence).tolist():
            number = numbers.setdefault((route.stop_ids[stop], *places[stop]), len(numbers))
            if number == len(orders):
                orders.append([])
            orders[number].append((route, stop))
            tour.append(number)
        tours.append(list(dict.fromkeys(tour)))
    whole = _whole_day(routes[0], _depot_of(routes), orders)
    order = order_by_place(whole)
    nodes = whole.tour_nodes(np.argsort(order)[whole.drop_off_rows])
    return Day(whole.reordered(order), tuple(routes), tuple(nodes[tour] for tour in tours))


def _depot_of(routes: Sequence[Route]) -> Visit | None:
    """The depot from which most of the routes start."""
    closed = [route for route in routes if route.has_depot]
    starts = Counter(tuple(route.coordinates[0]) for route in closed)
    if not closed:
        return None
    return max(closed, key=lambda route: (starts[tuple(route.coordinates[0])], *route.coordinates[0])), 0


def _whole_day(like: Route, depot: Visit | None, orders: list[list[Visit]]) -> Route:
    stops = [[depot], *orders] if depot else orders
    firsts = [visits[0] for visits in stops]
    sources = {route for visits in stops for route, _ in visits}

    def column(name: str, combine: np.ufunc, shape: tuple[int, ...] = ()) -> FloatArray | None:
        if all(getattr(route, name) is None for route in sources):
            return None
        values = np.full((len(stops), *shape), np.nan)
        for row, visits in enumerate(stops):
            given = [getattr(route, name)[stop] for route, stop in visits if getattr(route, name) is not None]
            if given:
                values[row] = given[0] if len(given) == 1 else combine.reduce(given)
        return values

    opens, closes = column("windows", np.fmin, (2,)), column("windows", np.fmax, (2,))
    return Route(
        id=f"{like.depot} {like.date}, the whole day",
        depot=like.depot,
        date=like.date,
        stop_ids=tuple(route.stop_ids[stop] for route, stop in firsts),
        coordinates=np.array([route.coordinates[stop] for route, stop in firsts]).reshape(-1, 2),
        zone_ids=tuple(None if route.zones_clustered else route.zone_ids[stop] for route, stop in firsts),
        has_depot=depot is not None,
        demands=column("demands", np.add),
        service_seconds=column("service_seconds", np.fmax),
        windows=None if opens is None or closes is None else np.column_stack([opens[:, 0], closes[:, 1]]),
    )


def _extras(depot: Visit | None, orders: list[list[Visit]]) -> dict[str, tuple[str, ...]]:
    visits = [visits[0] for visits in orders]
    headings = dict.fromkeys(
        heading for route in dict.fromkeys(route for route, _ in visits) for heading in route.extras
    )
    return {
        heading: ("",) * bool(depot)
        + tuple(route.extras[heading][stop] if heading in route.extras else "" for route, stop in visits)
        for heading in headings
    }
