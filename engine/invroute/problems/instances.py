"""Time-window instances, from files or made up, and the expert examples that can be drawn from them."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError, require_number
from invroute.learning.example import Example
from invroute.problems.fleet import NoFeasibleRoutes
from invroute.problems.time_windows import TimeWindowProblem

_DEALS_BEFORE_GIVING_UP = 20
_SECTIONS = {
    "node_coord": "NODE_COORD_SECTION",
    "edge_weight": "EDGE_WEIGHT_TYPE",
    "demand": "DEMAND_SECTION",
    "time_window": "TIME_WINDOW_SECTION",
    "capacity": "CAPACITY",
}


@dataclass(frozen=True, eq=False)
class Instance:
    """A time-window problem on a map. Its travel times are the true weights, which the learner never sees."""

    name: str
    coordinates: FloatArray
    problem: TimeWindowProblem

    @property
    def distances(self) -> FloatArray:
        """Euclidean distances: the learner's starting weights."""
        return _distances(self.coordinates)

    def examples(self, count: int, *, seed: int = 0, iterations: int = 5000) -> list[Example]:
        """Deals the customers' windows out anew `count` times. The expert solves each deal under the true weights.

        `iterations` is the expert's budget. The examples keep the problem's own.
        """
        require_number("The number of examples", count, 0, 1_000_000, whole=True)
        require_number("The seed", seed, 0, 2**32 - 1, whole=True)
        random = np.random.default_rng(seed)
        return [self._deal(random, iterations) for _ in range(count)]

    def _deal(self, random: np.random.Generator, iterations: int) -> Example:
        for _ in range(_DEALS_BEFORE_GIVING_UP):
            problem = replace(self.problem, time_windows=self._shuffled_windows(random))
            try:
                return Example(problem, replace(problem, iterations=iterations).solve(problem.travel_times))
            except NoFeasibleRoutes:
                continue
        raise InputError(
            f"{self.name}: none of {_DEALS_BEFORE_GIVING_UP} deals of its time windows had feasible routes. "
            "Give it more vehicles or wider windows."
        )

    def _shuffled_windows(self, random: np.random.Generator) -> FloatArray:
        """A random deal in which a vehicle could serve each customer alone, if there is such a deal."""
        from scipy.optimize import linear_sum_assignment

        problem = self.problem
        (day_start, day_end), windows = problem.time_windows[0], problem.time_windows[1:]
        service_start = np.maximum(day_start + problem.travel_times[0, 1:, None], windows[:, 0])
        back = service_start + (problem.service_times + problem.travel_times[:, 0])[1:, None]
        out_of_reach = (service_start > windows[:, 1]) | (back > day_end)
        # On Solomon's instances a plain shuffle nearly always hands some far customer a window that is too early.
        _, deal = linear_sum_assignment(random.random(back.shape) + len(windows) * out_of_reach)
        return np.vstack([problem.time_windows[:1], windows[deal]])


def read_instance(path: str | PathLike[str]) -> Instance:
    """Reads a time-window instance in VRPLIB's or Solomon's format."""
    from vrplib.parse import parse_solomon, parse_vrplib

    path = Path(path)
    try:
        text = path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(f"{path} cannot be read as text ({error}). Give a VRPLIB or Solomon file.") from None
    is_solomon = "CUST" in text and "_SECTION" not in text
    try:
        fields: dict[str, Any] = parse_solomon(text) if is_solomon else parse_vrplib(text)
    except (RuntimeError, ValueError, TypeError, IndexError, KeyError) as error:
        raise InputError(f"{path} cannot be parsed ({error}). Give a VRPLIB or Solomon file.") from None
    # vrplib reads Solomon's table as integers, and turns anything else into -1.
    if is_solomon and any((fields[key] == -1).any() for key in ("node_coord", "demand", "time_window", "service_time")):
        raise InputError(f"{path}: the customer table holds something other than whole numbers from 0 up. Correct it.")
    if missing := [section for key, section in _SECTIONS.items() if key not in fields]:
        raise InputError(f"{path} has no {missing[0]}. Give a VRPLIB or Solomon file with time windows.")
    if np.ravel(fields.get("depot", 0)).tolist() != [0]:
        raise InputError(f"{path}: DEPOT_SECTION must name node 1 alone. List the one depot first.")
    try:
        return _instance(str(fields.get("name", path.stem)), fields)
    except (ValueError, TypeError) as error:
        raise InputError(f"{path}: {error}") from None


def _instance(name: str, fields: dict[str, Any]) -> Instance:
    nodes = len(fields["demand"])
    service_times = fields.get("service_time", 0)
    problem = TimeWindowProblem(
        capacity=fields["capacity"],
        vehicles=fields.get("vehicles", max(1, nodes - 1)),
        demands=fields["demand"],
        travel_times=fields["edge_weight"],
        service_times=np.full(nodes, service_times) if np.isscalar(service_times) else service_times,
        time_windows=fields["time_window"],
    )
    coordinates = np.asarray(fields["node_coord"], dtype=np.float64)
    if coordinates.shape != (nodes, 2) or not np.isfinite(coordinates).all():
        raise InputError(f"NODE_COORD_SECTION needs two numbers for each of the {nodes} nodes.")
    return Instance(name, coordinates, problem)


def synthetic_instance(customers: int = 30, seed: int = 0) -> Instance:
    """A made-up town where distance misleads: a river with two bridges, and streets that differ by direction."""
    require_number("The number of customers", customers, 2, 2000, whole=True)
    require_number("The seed", seed, 0, 2**32 - 1, whole=True)
    random = np.random.default_rng(seed)
    nodes, hour = customers + 1, 3600
    coordinates = random.uniform((0, 0), (3000, 2000), (nodes, 2)).round()
    coordinates[0] = (1200, 1000)
    bridges = np.array([(1500, 150), (1500, 1850)])
    to_bridge = np.linalg.norm(coordinates[:, None] - bridges, axis=2)
    over_bridge = (to_bridge[:, None] + to_bridge).min(axis=2)
    east = coordinates[:, 0] > 1500
    lengths = np.where(east[:, None] != east, over_bridge, _distances(coordinates))
    opens = random.integers(0, 6, nodes) * hour
    windows = np.column_stack([opens, opens + random.integers(2, 5, nodes) * hour])
    windows[0] = (0, 11 * hour)
    demands = random.integers(1, 10, nodes)
    demands[0] = 0
    problem = TimeWindowProblem(
        capacity=80,
        vehicles=3 + customers // 8,
        demands=demands,
        travel_times=(lengths * random.uniform(0.6, 1.6, lengths.shape)).round(),
        service_times=np.where(demands > 0, 300.0, 0.0),
        time_windows=windows,
    )
    return Instance(f"Synthetic town with {customers} customers", coordinates, problem)


def _distances(coordinates: FloatArray) -> FloatArray:
    return np.linalg.norm(coordinates[:, None] - coordinates, axis=2)
