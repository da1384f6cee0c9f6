"""What the problems with several vehicles share. Node 0 is the depot, and edges are directed."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError, InvrouteError, require_number
from invroute.learning.example import Example
from invroute.problems.fleet_search import FleetModel, search
from invroute.problems.timetable import Timetable

MAX_LOAD = 10**9


class NoFeasibleRoutes(InvrouteError):
    """The solver found no routes that meet every constraint.

    A fleet problem's `solve` raises it. The search is a heuristic, so this does not prove that there are none.

    Args:
        *args: The message, which says what to loosen.
    """


@dataclass(frozen=True, eq=False, kw_only=True)
class FleetProblem(ABC):
    """Up to `vehicles` equal vehicles visit each customer once. Subclasses say what else must hold."""

    capacity: int
    vehicles: int
    iterations: int = 1000
    """PyVRP's budget for one solve. Unlike a time limit, it gives the same routes on every run."""
    seed: int = 0

    def __post_init__(self) -> None:
        require_number("The capacity", self.capacity, 1, MAX_LOAD, whole=True)
        require_number("The number of vehicles", self.vehicles, 1, 100_000, whole=True)
        require_number("The number of iterations", self.iterations, 1, 10**9, whole=True)
        require_number("The seed", self.seed, 0, 2**32 - 1, whole=True)

    @property
    @abstractmethod
    def nodes(self) -> int:
        """The number of customers, plus one for the depot."""

    @abstractmethod
    def _fault(self, route: Sequence[int]) -> str | None:
        """Why one vehicle cannot drive this route, if it cannot."""

    @abstractmethod
    def _model(self) -> FleetModel: ...

    def solve(self, weights: FloatArray, start: FloatArray | None = None) -> FloatArray:
        """The 0/1 matrix of the cheapest routes found, never dearer than `start`.

        Args:
            weights: The cost of each directed edge, as a square matrix with the depot first. Any sign will do.
            start: The 0/1 matrix of feasible routes to improve on.

        Returns:
            A matrix in the shape of `weights`, with 1 on each edge that is driven. `edge_routes` lists its routes.

        Raises:
            InputError: The weights have the wrong shape, or are not finite.
            NoFeasibleRoutes: There is no `start`, and the search found no feasible routes.
        """
        weights = np.asarray(weights, dtype=np.float64)
        if weights.shape != (self.nodes, self.nodes) or not np.isfinite(weights).all():
            raise InputError(f"The weights must be a finite {self.nodes} by {self.nodes} matrix, the depot first.")
        routes = self._cheapest(weights, None if start is None else edge_routes(start))
        if routes is not None:
            found = route_edges(routes, self.nodes)
            # PyVRP compares rounded weights, so its best can be a hair dearer than the start.
            return found if start is None or np.vdot(weights, found - start) < 0 else start
        if start is None:
            raise NoFeasibleRoutes(
                f"Found no feasible routes for {self.vehicles} vehicles of capacity {self.capacity}. "
                "Add vehicles, loosen the constraints, or raise `iterations`."
            )
        return start

    def example(self, routes: Iterable[Sequence[int]]) -> Example:
        """An expert's routes, checked and ready to learn from.

        Args:
            routes: Each vehicle's customers in order, without the depot. Empty routes are left out.

        Returns:
            An `Example` of this problem, with the routes as the expert's choice.

        Raises:
            InputError: A customer is missed or visited twice, there are too many routes, or one is not feasible.
        """
        driven = [list(route) for route in routes if len(route)]
        visits = [customer for route in driven for customer in route]
        if not all(isinstance(visit, int | np.integer) for visit in visits) or sorted(visits) != [
            *range(1, self.nodes)
        ]:
            raise InputError(f"The routes must visit each of the customers 1 to {self.nodes - 1} exactly once.")
        if len(driven) > self.vehicles:
            raise InputError(f"There are {len(driven)} routes for {self.vehicles} vehicles. Raise `vehicles`.")
        for number, route in enumerate(driven, start=1):
            if fault := self._fault(route):
                raise InputError(f"Route {number} {fault}. Correct the route or loosen the problem.")
        return Example(self, route_edges(driven, self.nodes))

    def _cheapest(self, weights: FloatArray, start: list[list[int]] | None) -> list[list[int]] | None:
        return search(self._model(), weights, start, self.iterations, self.seed)

    def _overload(self, load: int) -> str | None:
        return f"carries {load}, over the capacity of {self.capacity}" if load > self.capacity else None

    def _keep_loads(self, field: str) -> None:
        """Checks a field that holds one load for each node, and stores it as an array."""
        loads = checked_array(field, getattr(self, field))
        if loads.ndim != 1 or len(loads) < 2 or loads[0] != 0 or (loads % 1).any():
            raise InputError(f"`{field}` must list whole numbers: 0 for the depot, then one for each customer.")
        if loads.max() > self.capacity:
            raise InputError(f"Customer {loads.argmax()} alone {self._overload(int(loads.max()))}. Raise `capacity`.")
        object.__setattr__(self, field, loads.astype(np.int64))

    def _keep_times(self) -> None:
        """Checks the fields `travel_times`, `service_times` and `time_windows`, and stores them as arrays."""
        shapes = {
            "travel_times": (self.nodes, self.nodes),
            "service_times": (self.nodes,),
            "time_windows": (self.nodes, 2),
        }
        for field, shape in shapes.items():
            if getattr(self, field) is None:
                raise InputError(f"`{field}` is missing. Give `travel_times`, `service_times` and `time_windows`.")
            times = checked_array(field, getattr(self, field), shape, signed=field == "time_windows")
            object.__setattr__(self, field, times)
        opens, closes = times.T
        if (backwards := np.flatnonzero(opens > closes)).size:
            raise InputError(f"The time window of node {backwards[0]} closes before it opens. Swap its two times.")


@dataclass(frozen=True, eq=False, kw_only=True)
class OptionallyTimedProblem(FleetProblem):
    """A problem that also has time windows, if it is given all three of these arrays."""

    travel_times: FloatArray | None = None
    service_times: FloatArray | None = None
    time_windows: FloatArray | None = None

    def _timetable(self) -> Timetable | None:
        if self.travel_times is None or self.service_times is None or self.time_windows is None:
            return None
        return Timetable(self.travel_times, self.service_times, self.time_windows)

    def _lateness(self, route: Sequence[int]) -> str | None:
        return timetable.fault(route) if (timetable := self._timetable()) else None

    def _keep_times(self) -> None:
        if any(times is not None for times in (self.travel_times, self.service_times, self.time_windows)):
            super()._keep_times()


def checked_array(name: str, values: Any, shape: tuple[int, ...] | None = None, *, signed: bool = False) -> FloatArray:
    """`values` as an array of finite numbers, from 0 up unless `signed`."""
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"`{name}` must be a regular array of numbers.") from None
    if shape is not None and array.shape != shape:
        raise InputError(f"`{name}` has shape {array.shape}, but needs {shape}, the depot first.")
    if not np.isfinite(array).all() or (not signed and (array < 0).any()):
        raise InputError(f"`{name}` must hold finite numbers{'' if signed else ' of at least 0'}.")
    return array


def route_edges(routes: Iterable[Sequence[int]], nodes: int) -> FloatArray:
    """The 0/1 matrix of routes that start and end at the depot."""
    edges = np.zeros((nodes, nodes))
    for route in routes:
        for origin, destination in pairwise([0, *route, 0]):
            edges[origin, destination] = 1.0
    return edges


def edge_routes(edges: FloatArray) -> list[list[int]]:
    """Each vehicle's customers in order, from a 0/1 matrix.

    Args:
        edges: A square matrix with 1 on each directed edge that is driven, as `solve` returns it. Node 0 is the depot.

    Returns:
        One list of customers for each route, without the depot. The routes are in the order of their first customers.

    Raises:
        InputError: A path from the depot never returns to it.
    """
    following = edges.argmax(axis=1).tolist()
    routes = [[first] for first in edges[0].nonzero()[0].tolist()]
    for route in routes:
        while following[route[-1]]:
            route.append(following[route[-1]])
            if len(route) > len(following):
                raise InputError("These edges are not routes: one path from the depot never returns to it.")
    return routes
