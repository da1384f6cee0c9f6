"""A past day as an example for the learner, with its limits loosened to what its planner did."""

from dataclasses import dataclass, replace

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.fleet.solving.limits import Limits
from invroute.fleet.solving.search import Costs, Tours, search
from invroute.learning import Example
from invroute.problems.fleet import route_edges
from invroute.routes.day import Day

_ITERATIONS = 40
_FORBIDDEN = 1000.0


@dataclass(frozen=True, eq=False)
class DayProblem:
    """A choice is flat: the matrix of legs and then, where vehicles keep territories, which vehicle has which node."""

    limits: Limits
    driven: Tours
    """The planner's tours, from which every search starts."""
    has_territories: bool
    seed: int

    def choice(self, tours: Tours) -> FloatArray:
        nodes = self.limits.nodes
        taken = np.zeros((len(tours) * self.has_territories, nodes))
        for row, tour in zip(taken, tours, strict=False):
            row[tour] = 1.0
        return np.append(route_edges([tour.tolist() for tour in tours if len(tour)], nodes), taken)

    def solve(self, weights: FloatArray, start: FloatArray | None = None) -> FloatArray:
        rows = weights.reshape(-1, nodes := self.limits.nodes)
        costs = Costs(rows[:nodes], rows[nodes:] if self.has_territories else None)
        tours = search(self.limits, costs, _ITERATIONS, start=self.driven, seed=self.seed)
        found, rival = self.choice(tours), self.choice(self.driven) if start is None else start
        is_whole = sum(map(len, tours)) == nodes - 1 and all(map(len, tours))
        return found if is_whole and np.vdot(weights, found - rival) < 0 else rival


def day_example(day: Day, limits: Limits, features: FloatArray, territories: FloatArray | None, seed: int) -> Example:
    """θ has a weight for each of the legs' `features`, and a last one for the costs of `territories`."""
    # Every visit becomes a node of its own, since a solver serves each node once.
    visits = np.concatenate([[0], *day.tours])
    tours: Tours = np.split(np.arange(1, len(visits)), np.cumsum([len(tour) for tour in day.tours])[:-1])
    limits = replace(limits.among(visits), demands=_own_demands(day, visits))
    problem = DayProblem(_loosened(limits, tours), tours, territories is not None, seed)

    expert, legs = problem.choice(tours), len(visits) ** 2
    table = np.zeros((len(expert), features.shape[-1] + 1), np.float32)
    table[:legs, :-1] = features[np.ix_(visits, visits)].reshape(legs, -1)
    if territories is not None:
        table[legs:, -1] = territories[:, visits].ravel()
    penalties = np.zeros(len(expert))
    penalties[:legs] = _FORBIDDEN * (visits[:, None] == visits).ravel()
    return Example(problem, expert, penalties, features=table)


def _own_demands(day: Day, visits: IntArray) -> FloatArray:
    """A shared stop's demand in equal parts."""
    return day.demands[visits] / np.bincount(visits)[visits]


def _loosened(limits: Limits, tours: Tours) -> Limits:
    """No weights can make a plan the cheapest that its limits rule out."""
    windows = limits.windows.copy()
    for tour in tours:
        if not limits.is_on_time(tour):
            clock, nodes = limits.timetable(tour), np.append(tour, 0)
            windows[nodes, 1] = np.maximum(windows[nodes, 1], np.append(clock.starts, clock.ends))
    windows[:, 1] += limits.nodes / 100  # The search rounds each leg up.
    loads = np.array([limits.demands[tour].sum() for tour in tours]) * 1.001
    limits = replace(limits, windows=windows)
    return replace(
        limits,
        capacities=np.maximum(limits.capacities, loads),
        most_load=max(limits.most_load, loads.max()),
        most_stops=max(limits.most_stops, *map(len, tours)),
        most_seconds=max(limits.most_seconds, max(map(limits.duration, tours)) + limits.nodes / 50),
    )
