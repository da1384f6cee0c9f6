"""Vehicles of limited capacity on undirected edges, solved exactly for a handful of customers.

Node 0 is the depot. A choice of edges is a square 0/1 matrix: an edge i–j with i < j is at [i, j]. A trip to one
customer j drives its edge twice, and the second use is at [j, 0]. `edge_positions` gives both uses one weight.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError, require_number

MAX_CUSTOMERS = 12


@dataclass(frozen=True)
class CapacitatedProblem:
    """Exactly `vehicles` trips from the depot, which serve every customer once. Customer j asks for demands[j − 1]."""

    demands: tuple[int, ...]
    vehicles: int
    capacity: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "demands", tuple(self.demands))
        count = len(self.demands)
        require_number("The number of customers", count, 1, MAX_CUSTOMERS, whole=True)
        require_number("The number of vehicles", self.vehicles, 1, MAX_CUSTOMERS, whole=True)
        require_number("The capacity", self.capacity, 1, 10**9, whole=True)
        for customer, demand in enumerate(self.demands, start=1):
            require_number(f"The demand of customer {customer}", demand, 0, 10**9, whole=True)
        if self.vehicles > count:
            raise InputError(
                f"Every vehicle must serve someone, but there are {self.vehicles} vehicles for {count} customers. "
                "Use fewer vehicles or more customers."
            )
        if (largest := max(self.demands)) > self.capacity:
            raise InputError(
                f"Customer {self.demands.index(largest) + 1} needs {largest}, but a vehicle carries only "
                f"{self.capacity}. Raise the capacity or lower that demand."
            )
        if (total := sum(self.demands)) > self.vehicles * self.capacity:
            raise InputError(
                f"The customers need {total} in all, but the vehicles carry only {self.vehicles} × {self.capacity} = "
                f"{self.vehicles * self.capacity}. Add a vehicle, raise the capacity or lower the demands."
            )
        if np.isinf(self._fleet_costs(np.zeros(1 << count))[-1][-1]):
            raise InputError(
                f"The vehicles have room for the total of {total}, but one customer's demand cannot be split, and no "
                f"way of sharing them out fits {self.vehicles} vehicles of {self.capacity}. "
                "Add a vehicle or raise the capacity."
            )

    def solve(self, weights: FloatArray, start: FloatArray | None = None) -> FloatArray:
        """The cheapest choice of edges, by dynamic programming over sets of customers. `start` wins a tie."""
        size = len(self.demands) + 1
        if weights.shape != (size, size) or not np.isfinite(weights).all():
            raise InputError(f"The weights must be a {size} × {size} matrix of finite numbers, with the depot first.")
        upper = np.triu(weights, 1)
        costs = upper + upper.T
        paths = _path_costs(costs)
        trip_costs = (paths + costs[0, 1:]).min(axis=1)
        trip_costs[1 << np.arange(size - 1)] = weights[0, 1:] + weights[1:, 0]
        trips = self._share_out(trip_costs, self._fleet_costs(trip_costs)[:-1])
        best = route_edges([_best_trip(trip, paths, costs) for trip in trips], size)
        return start if start is not None and np.vdot(weights, start - best) <= 0 else best

    def directed_trips(self, weights: FloatArray) -> list[list[int]]:
        """The cheapest trips when `weights` are those of directed edges, and vehicles may stay at the depot."""
        # _path_costs reads [0, first] and [last, previous].
        inward = np.vstack([weights[0], weights.T[1:]])
        paths = _path_costs(inward)
        trip_costs = (paths + weights[1:, 0]).min(axis=1)
        tables = self._fleet_costs(trip_costs)
        used = int(np.argmin([table[-1] for table in tables]))
        return [_best_trip(trip, paths, weights.T)[::-1] for trip in self._share_out(trip_costs, tables[:used])]

    def check(self, routes: Sequence[Sequence[int]]) -> None:
        """Explains why these trips, each a list of customers, are not a feasible answer."""
        customers = range(1, len(self.demands) + 1)
        served = [customer for route in routes for customer in route]
        for customer in served:
            if customer not in customers:
                raise InputError(f"There is no customer {customer}. Use the numbers from 1 to {len(customers)}.")
            if served.count(customer) > 1:
                raise InputError(f"Customer {customer} is visited more than once. Keep one of the visits.")
        if missing := [str(customer) for customer in customers if customer not in served]:
            raise InputError(f"Nobody visits customer {', '.join(missing)}. Put every customer on a route.")
        if len(routes) != self.vehicles or not all(routes):
            raise InputError(
                f"The number of routes is {sum(map(bool, routes))}, but the number of vehicles is {self.vehicles}. "
                "Give each vehicle one route, or change the number of vehicles."
            )
        for number, route in enumerate(routes, start=1):
            if (load := sum(self.demands[customer - 1] for customer in route)) > self.capacity:
                raise InputError(
                    f"Route {number} carries {load}, but a vehicle holds only {self.capacity}. "
                    "Move a customer to another route, or raise the capacity."
                )

    @cached_property
    def _splits(self) -> tuple[IntArray, IntArray, IntArray]:
        """Each set of customers with each trip that could serve its first, and where each set's rows begin."""
        groups, trips = _subsets_with_first(len(self.demands))
        fits = (_members(len(self.demands)) @ np.array(self.demands))[trips] <= self.capacity
        return groups[fits], trips[fits], np.flatnonzero(np.diff(groups[fits], prepend=0))

    def _fleet_costs(self, trip_costs: FloatArray) -> list[FloatArray]:
        """For 0, 1, 2... vehicles, the least cost of serving each set of customers."""
        groups, trips, firsts = self._splits
        rests, own_costs = groups ^ trips, trip_costs[trips]
        tables = [np.append(0.0, np.full(len(trip_costs) - 1, np.inf))]
        for _ in range(self.vehicles):
            tables.append(np.append(np.inf, np.minimum.reduceat(own_costs + tables[-1][rests], firsts)))
        return tables

    def _share_out(self, trip_costs: FloatArray, tables: list[FloatArray]) -> Iterator[int]:
        """The customers of each trip in the cheapest answer that has as many trips as `tables`."""
        groups, trips, _ = self._splits
        left = len(trip_costs) - 1
        for rest_costs in reversed(tables):
            options = trips[groups == left]
            trip = int(options[np.argmin(trip_costs[options] + rest_costs[left ^ options])])
            yield trip
            left ^= trip


def edge_positions(size: int) -> IntArray:
    """For `Example.positions`: θ has one weight an edge, in the order of `np.triu_indices(size, 1)`."""
    positions = np.zeros((size, size), dtype=np.int64)
    positions[np.triu_indices(size, 1)] = np.arange(size * (size - 1) // 2)
    return positions + positions.T


def route_edges(routes: Iterable[Sequence[int]], size: int) -> FloatArray:
    """The 0/1 matrix of trips, each given as its customers in order. `size` counts the depot."""
    edges = np.zeros((size, size))
    for route in routes:
        for a, b in zip([0, *route], [*route, 0], strict=True):
            edges[min(a, b), max(a, b)] = 1.0
        if len(route) == 1:
            edges[route[0], 0] = 1.0
    return edges


def edge_routes(edges: FloatArray) -> list[list[int]]:
    """The trips of a 0/1 matrix, each from its lower-numbered end, in the order of those ends."""
    unused = (edges + edges.T).astype(int)
    routes = []
    while unused[0].any():
        route = [0]
        while len(route) == 1 or route[-1] != 0:
            here, following = route[-1], int(unused[route[-1]].nonzero()[0][0])
            unused[[here, following], [following, here]] -= 1
            route.append(following)
        routes.append(route[1:-1])
    return routes


@cache
def _members(count: int) -> IntArray:
    """A set of customers is a number, whose bit j − 1 says whether it holds customer j."""
    return (np.arange(1 << count)[:, None] >> np.arange(count)) & 1


@cache
def _subsets_with_first(count: int) -> tuple[IntArray, IntArray]:
    groups = subsets = np.zeros(1, dtype=np.int64)
    for bit in 1 << np.arange(count):
        groups = np.concatenate([groups, groups | bit, groups | bit])
        subsets = np.concatenate([subsets, subsets, subsets | bit])
    kept = np.flatnonzero(subsets & groups & -groups)
    kept = kept[np.argsort(groups[kept], kind="stable")]
    return groups[kept], subsets[kept]


def _path_costs(costs: FloatArray) -> FloatArray:
    """Held and Karp's table: the cheapest path from the depot through each set, for each customer to end at."""
    count = len(costs) - 1
    members = _members(count)
    sizes = members.sum(axis=1)
    paths = np.full(members.shape, np.inf)
    paths[1 << np.arange(count), np.arange(count)] = costs[0, 1:]
    for size in range(2, count + 1):
        layer = np.flatnonzero(sizes == size)
        rows, last = members[layer].nonzero()
        paths[layer[rows], last] = (paths[layer[rows] ^ (1 << last)] + costs[1 + last, 1:]).min(axis=1)
    return paths


def _best_trip(group: int, paths: FloatArray, costs: FloatArray) -> list[int]:
    route = [0]
    while group:
        last = int(np.argmin(paths[group] + costs[route[-1], 1:]))
        route.append(last + 1)
        group ^= 1 << last
    return route[1:]
