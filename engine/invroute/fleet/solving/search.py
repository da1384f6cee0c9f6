"""Solves one day with PyVRP: every vehicle is used, no limit is broken, and what does not fit is left out."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.fleet.solving.limits import Limits

if TYPE_CHECKING:
    import pyvrp

Tours = list[IntArray]
"""Each vehicle's nodes in order, without node 0."""

_UNIT = 10_000
"""The integer cost of a leg that is typically dearer than the best way out of its stop."""
_DEAREST = 100
_TICKS_A_SECOND = 100
_NEVER = 2**40
_REPORT_EVERY = 50

# Days that cannot be served in full are expected here, and show in the result.
warnings.filterwarnings("ignore", r"\s*A penalty parameter has reached its maximum", module="pyvrp")


@dataclass(frozen=True, eq=False)
class Costs:
    """What a plan costs: the sum over its legs, plus what it costs to give each order to its vehicle."""

    legs: FloatArray
    territories: FloatArray | None = None
    """One row a vehicle, one column a node. None where the vehicles are interchangeable."""

    def among(self, nodes: IntArray) -> "Costs":
        return Costs(self.legs[np.ix_(nodes, nodes)], None if self.territories is None else self.territories[:, nodes])


def reduced(legs: FloatArray) -> FloatArray:
    """Costs of at least 0 that rank all plans alike, since a plan leaves each order once and enters it once."""
    legs = legs.astype(np.float64)
    np.fill_diagonal(legs, np.inf)
    legs[1:] -= legs[1:].min(axis=1, keepdims=True)
    legs[:, 1:] -= legs[:, 1:].min(axis=0)
    np.fill_diagonal(legs, 0.0)
    return legs


def spread(legs: FloatArray) -> float:
    """The scale of `reduced` costs: how much dearer an order's tenth best leg is than its best."""
    rank = min(10, len(legs) - 1)
    return float(np.partition(legs, rank, axis=1)[:, rank].mean()) or float(legs.max()) or 1.0


def integer_matrices(costs: Costs) -> list[IntArray]:
    """Leg costs as whole numbers, under which using one more vehicle always pays: one matrix, or one a vehicle."""
    legs = reduced(costs.legs)
    scale = _UNIT / spread(legs)
    shared = np.minimum(legs * scale, _DEAREST * _UNIT)
    entries = np.zeros((1, len(legs))) if costs.territories is None else costs.territories * scale
    entries = np.minimum(entries - entries.min(axis=0), _DEAREST * _UNIT)
    entries[:, 0] = 0
    # A plan with one more route has one leg fewer between two orders.
    shared[1:, 1:] += shared[0].max() + shared[:, 0].max() + entries.max() + _UNIT
    matrices = [np.rint(shared + entry).astype(np.int64) for entry in entries]
    for matrix in matrices:
        np.fill_diagonal(matrix, 0)
    return matrices


def search(
    limits: Limits,
    costs: Costs,
    iterations: int,
    *,
    start: Tours | None = None,
    seed: int = 0,
    report: Callable[[int], None] = lambda iterations: None,
) -> Tours:
    """The cheapest tours that iterated local search finds. `report` hears of the iterations made, and may raise."""
    if limits.nodes == 1:
        return [np.zeros(0, np.int64)] * limits.vehicles
    model = _Model(limits, costs, seed, report)
    if limits.demands.sum() <= limits.room.sum() + 1e-6 and limits.nodes - 1 <= limits.most_stops * limits.vehicles:
        # Mild penalties let the search cut through broken plans. Only if it never comes back do they turn strict.
        for strictness in (1.0, 100.0):
            tours, feasible = model.improve(start, iterations, strictness)
            if feasible:
                return _use_every_vehicle(tours, limits, costs.legs)
            start = tours
    kept = [_trimmed(tour, vehicle, limits) for vehicle, tour in enumerate(start or [])]
    return _use_every_vehicle(model.improve(kept, iterations, None)[0], limits, costs.legs)


def whole_loads(limits: Limits) -> tuple[list[int], list[int]]:
    """The demands and each vehicle's room as whole numbers, rounded to the safe side."""
    scale = 10.0 ** (4 - math.floor(math.log10(limits.demands.max() or 1)))
    demands = np.ceil((limits.demands * scale).round(4))
    return demands.astype(int).tolist(), np.minimum(np.floor((limits.room * scale).round(4)), demands.sum()).astype(
        int
    ).tolist()


def whole_ticks(seconds: FloatArray, rounding: np.ufunc, ticks_a_second: int = _TICKS_A_SECOND) -> IntArray:
    return rounding(np.minimum(seconds * ticks_a_second, _NEVER).round(4)).astype(np.int64)


class _Model:
    """A day in PyVRP's terms. Every number is rounded so that a plan that it accepts holds in real numbers too."""

    def __init__(self, limits: Limits, costs: Costs, seed: int, report: Callable[[int], None]) -> None:
        self._limits, self._seed, self._report = limits, seed, report
        self._matrices = integer_matrices(costs)
        self._demands, self._room = whole_loads(limits)
        # PyVRP tries only one empty route of each kind, so equal vehicles are best given as one kind.
        kinds = list(
            zip(self._room, range(limits.vehicles) if len(self._matrices) > 1 else [0] * limits.vehicles, strict=True)
        )
        self._kinds = list(dict.fromkeys(kinds))
        self._kind_of = [self._kinds.index(kind) for kind in kinds]

    def improve(self, start: Tours | None, iterations: int, strictness: float | None) -> tuple[Tours, bool]:
        """Without a `strictness`, no limit is ever broken and orders may be left out."""
        import pyvrp
        from pyvrp import search as moves

        prize = 4 * max(int(matrix.max()) for matrix in self._matrices) + _UNIT
        data = self._data(prize if strictness is None else 0)
        random = pyvrp.RandomNumberGenerator(seed=self._seed)
        neighbours = moves.compute_neighbours(data, moves.NeighbourhoodParams(num_neighbours=20))
        local_search = moves.LocalSearch(
            data, random, neighbours, moves.PerturbationManager(moves.PerturbationParams(1, 12))
        )
        for operator in moves.OPERATORS:
            if operator.supports(data):
                local_search.add_operator(operator(data))

        manager = self._penalties(strictness, 2.0 * prize)
        if start is None:
            initial = pyvrp.Solution.make_random(data, random)
        else:
            used = [(tour, kind) for tour, kind in zip(start, self._kind_of, strict=False) if len(tour)]
            initial = pyvrp.Solution(data, [pyvrp.Route(data, (tour - 1).tolist(), kind) for tour, kind in used])
        improved = local_search(initial, manager.cost_evaluator(), exhaustive=True)
        if improved.is_feasible() or not initial.is_feasible():
            initial = improved
        acceptance = pyvrp.IteratedLocalSearchParams(
            history_length=min(300, 1 + iterations // 50), exhaustive_on_best=False
        )
        run = pyvrp.IteratedLocalSearch(data, manager, local_search, initial, acceptance)
        best = run.run(_Budget(iterations, self._report), collect_stats=False).best
        return self._tours(best), best.is_feasible()

    def _penalties(self, strictness: float | None, forbidding: float) -> "pyvrp.PenaltyManager":
        import pyvrp

        if strictness is None:
            fixed = pyvrp.PenaltyParams(min_penalty=forbidding, max_penalty=forbidding)
            return pyvrp.PenaltyManager(([forbidding] * 2, forbidding, forbidding), fixed)
        price = strictness * _UNIT
        typical_leg = max(
            1.0, float(np.median(self._limits.seconds[:: 1 + self._limits.nodes // 100])) * _TICKS_A_SECOND
        )
        start = ([price / max(1.0, float(np.mean(self._demands))), price], 5 * price / typical_leg, 1.0)
        # PyVRP's defaults first adapt the penalties after 500 iterations.
        adapting = pyvrp.PenaltyParams(15, 1.5, 0.8, target_feasible=0.5, min_penalty=1e-4, max_penalty=forbidding)
        return pyvrp.PenaltyManager(start, adapting)

    def _data(self, prize: int) -> "pyvrp.ProblemData":
        import pyvrp

        limits = self._limits
        timed = np.isfinite(limits.windows[:, 1]).any() or limits.most_seconds < math.inf
        durations = whole_ticks(limits.seconds * timed, np.ceil)
        np.fill_diagonal(durations, 0)
        service = whole_ticks(limits.service_seconds, np.ceil).tolist()
        closes = whole_ticks(limits.windows[:, 1], np.floor).tolist()
        opens = np.minimum(whole_ticks(limits.windows[:, 0], np.ceil), closes).tolist()
        orders = [
            pyvrp.Client(
                node, [self._demands[node], 1], [], service[node], opens[node], closes[node], 0, prize, not prize
            )
            for node in range(1, limits.nodes)
        ]
        kinds = [
            pyvrp.VehicleType(
                self._kind_of.count(kind),
                [room, int(min(limits.most_stops, limits.nodes))],
                tw_early=opens[0],
                tw_late=closes[0],
                shift_duration=int(whole_ticks(np.array(limits.most_seconds), np.floor)),
                profile=profile,
            )
            for kind, (room, profile) in enumerate(self._kinds)
        ]
        return pyvrp.ProblemData(
            [pyvrp.Location(0, 0)] * limits.nodes,
            orders,
            [pyvrp.Depot(0, service_duration=service[0])],
            kinds,
            self._matrices,  # type: ignore[arg-type]
            [durations] * len(self._matrices),  # type: ignore[list-item]
        )

    def _tours(self, solution: "pyvrp.Solution") -> Tours:
        tours: Tours = [np.zeros(0, np.int64)] * self._limits.vehicles
        free: list[int | None] = list(self._kind_of)
        for route in solution.routes():
            vehicle = free.index(route.vehicle_type())
            free[vehicle] = None
            tours[vehicle] = np.array([visit.idx + 1 for visit in route if visit.is_client()], dtype=np.int64)
        return tours


class _Budget:
    """Stops after a number of iterations. Unlike a time limit, that gives the same plan on every run."""

    def __init__(self, iterations: int, report: Callable[[int], None]) -> None:
        self._iterations, self._report, self._made = iterations, report, -1

    def __call__(self, best_cost: float) -> bool:
        self._made += 1
        if self._made % _REPORT_EVERY == 0:
            self._report(self._made)
        return self._made >= self._iterations


def _trimmed(tour: IntArray, vehicle: int, limits: Limits) -> IntArray:
    """The orders of `tour` that still fit when their turn comes."""
    kept = tour[:0]
    for node in tour:
        if limits.allows(longer := np.append(kept, node), vehicle):
            kept = longer
    return kept


def _use_every_vehicle(tours: Tours, limits: Limits, legs: FloatArray) -> Tours:
    """The costs reward a full fleet, but a heuristic may miss that. An idle vehicle takes the cheapest order."""
    for idle in [vehicle for vehicle, tour in enumerate(tours) if not len(tour)]:
        offers = []
        for vehicle, tour in enumerate(tours):
            if len(tour) > 1:
                before, after = np.append(0, tour[:-1]), np.append(tour[1:], 0)
                extra = legs[0, tour] + legs[tour, 0] + legs[before, after] - legs[before, tour] - legs[tour, after]
                offers += [(price, vehicle, place) for place, price in enumerate(extra.tolist())]
        for _, vehicle, place in sorted(offers):
            alone, rest = tours[vehicle][place : place + 1], np.delete(tours[vehicle], place)
            if limits.allows(alone, idle) and limits.allows(rest, vehicle):
                tours[idle], tours[vehicle] = alone, rest
                break
    return tours
