"""Instances, from files or made up, and the expert examples that can be drawn from those with time windows."""

from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError, require_number
from invroute.learning.example import Example
from invroute.problems.fleet import FleetProblem, NoFeasibleRoutes
from invroute.problems.time_windows import TimeWindowProblem

_DEALS_BEFORE_GIVING_UP = 20


@dataclass(frozen=True, eq=False)
class Instance:
    """A fleet problem on a map, with its true costs, which a learner never sees. The depot is first in every array.

    Args:
        name: What to call it in messages and reports.
        coordinates: The x and y of each node, or None for a file that gives only a matrix.
        problem: What makes routes feasible. `problem.solve(instance.costs)` solves the instance.
        kind: "capacitated", "time-window", "backhaul" or "pickup-and-delivery".
        costs: The true cost of each directed edge. By default, the problem's travel times.
        node_numbers: The number that each node has in its file, if it came from one.
        load_scale: What the file's loads and capacity were multiplied by, to make the loads whole numbers.
    """

    name: str
    coordinates: FloatArray | None
    problem: FleetProblem
    _: KW_ONLY
    kind: str = "time-window"
    costs: FloatArray | None = None
    node_numbers: tuple[int, ...] | None = None
    load_scale: float = 1.0

    def __post_init__(self) -> None:
        if self.costs is None:
            object.__setattr__(self, "costs", getattr(self.problem, "travel_times", None))

    @property
    def distances(self) -> FloatArray:
        """The matrix of straight-line distances, which a learner starts from. With no coordinates, the costs."""
        return np.asarray(self.costs) if self.coordinates is None else euclidean(self.coordinates)

    def examples(self, count: int, *, seed: int = 0, iterations: int = 5000) -> list[Example]:
        """Examples that each reshuffle the time windows among the customers, and are solved for the least travel time.

        Args:
            count: How many examples to make.
            seed: The same seed gives the same examples.
            iterations: PyVRP's budget for the expert's routes. The examples keep the problem's own budget.

        Returns:
            `count` examples, each with a problem of its own.

        Raises:
            InputError: This is not a time-window instance, an argument is out of range, or 20 shuffles in a row had
                no feasible routes.
        """
        require_number("The number of examples", count, 0, 1_000_000, whole=True)
        require_number("The seed", seed, 0, 2**32 - 1, whole=True)
        random, problem = np.random.default_rng(seed), time_window_problem(self)
        return [self._deal(problem, random, iterations) for _ in range(count)]

    def _deal(self, original: TimeWindowProblem, random: np.random.Generator, iterations: int) -> Example:
        for _ in range(_DEALS_BEFORE_GIVING_UP):
            problem = replace(original, time_windows=self._shuffled_windows(original, random))
            try:
                return Example(problem, replace(problem, iterations=iterations).solve(problem.travel_times))
            except NoFeasibleRoutes:
                continue
        raise InputError(
            f"{self.name}: none of {_DEALS_BEFORE_GIVING_UP} deals of its time windows had feasible routes. "
            "Give it more vehicles or wider windows."
        )

    @staticmethod
    def _shuffled_windows(problem: TimeWindowProblem, random: np.random.Generator) -> FloatArray:
        """A random deal in which a vehicle could serve each customer alone, if there is such a deal."""
        from scipy.optimize import linear_sum_assignment

        (day_start, day_end), windows = problem.time_windows[0], problem.time_windows[1:]
        service_start = np.maximum(day_start + problem.travel_times[0, 1:, None], windows[:, 0])
        back = service_start + (problem.service_times + problem.travel_times[:, 0])[1:, None]
        out_of_reach = (service_start > windows[:, 1]) | (back > day_end)
        # On Solomon's instances a plain shuffle nearly always hands some far customer a window that is too early.
        _, deal = linear_sum_assignment(random.random(back.shape) + len(windows) * out_of_reach)
        return np.vstack([problem.time_windows[:1], windows[deal]])


def time_window_problem(instance: Instance) -> TimeWindowProblem:
    """The instance's problem, for work that reshuffles its time windows. Any other kind is refused."""
    if instance.kind != "time-window" or not isinstance(instance.problem, TimeWindowProblem):
        raise InputError(
            f"{instance.name} is a {instance.kind} instance, and only a time-window instance can have its windows "
            "reshuffled into examples. Give a Solomon file, or a VRPLIB file of the TYPE VRPTW."
        )
    return instance.problem


def synthetic_instance(customers: int = 30, seed: int = 0) -> Instance:
    """A made-up town where distance misleads: a river with two bridges, and streets that differ by direction.

    Args:
        customers: How many customers it has, from 2 to 2,000.
        seed: The same seed gives the same town.

    Returns:
        A time-window `Instance`, with times in seconds.

    Raises:
        InputError: An argument is out of range.
    """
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
    lengths = np.where(east[:, None] != east, over_bridge, euclidean(coordinates))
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


def euclidean(points: FloatArray) -> FloatArray:
    return np.linalg.norm(points[:, None] - points, axis=2)
