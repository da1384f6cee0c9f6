"""The bridge to PyVRP, which takes only non-negative integers and is tuned for far longer runs than a learner's."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.problems.timetable import RESOLUTION, Timetable, typical
from invroute.solvers.workers import in_worker

if TYPE_CHECKING:
    import pyvrp

# Keeps sums of costs far from overflow. An edge this much dearer than a typical one is as good as forbidden.
_LARGEST_COST = 10_000 * RESOLUTION
_LARGEST_PENALTY = 1e9
# PyVRP searches without the GIL, but holds it to find each node's neighbours: beyond this size, noticeably.
_LARGEST_IN_PROCESS = 500

# Learning meets hard weights as a matter of course. `search` reports failure by its result, so the warning is noise.
warnings.filterwarnings("ignore", r"\s*A penalty parameter has reached its maximum", module="pyvrp")


@dataclass(frozen=True, eq=False, kw_only=True)
class FleetModel:
    """All the constraints that the fleet problems use between them. Arrays have one entry for each node."""

    capacity: int
    vehicles: int
    deliveries: IntArray
    """Loaded at the depot; with `pairs`, at the pickup that the node is paired with."""
    pickups: IntArray | None = None
    """Taken back to the depot."""
    pairs: IntArray | None = None
    """A pickup node and its delivery node in each row. If given, every customer is in one row."""
    timetable: Timetable | None = None


def search(
    model: FleetModel, weights: FloatArray, start: list[list[int]] | None, iterations: int, seed: int
) -> list[list[int]] | None:
    """The cheapest feasible routes that iterated local search finds, or None."""
    if len(weights) > _LARGEST_IN_PROCESS:
        return in_worker(_search, model, weights, start, iterations, seed)
    return _search(model, weights, start, iterations, seed)


def _search(
    model: FleetModel, weights: FloatArray, start: list[list[int]] | None, iterations: int, seed: int
) -> list[list[int]] | None:
    data, unit = _problem_data(model, weights)
    typical_load = max(1.0, float(model.deliveries.mean()))
    initial = None if start is None else _solution(data, model, start)
    # Mild penalties let the search cut through infeasible routes. Only if it never comes back do they turn strict.
    for strictness, budget in ((1.0, iterations), (1e5, max(2 * iterations, 1000))):
        penalties = (strictness * 0.5 * unit / typical_load, strictness * 5.0)
        best = _improve(data, initial, penalties, budget, seed)
        if best.is_feasible():
            return _routes(best, model)
    return None


def integer_costs(weights: FloatArray, unit: float) -> IntArray:
    """Non-negative integers that rank all sets of routes as `weights` does, with a typical edge near `unit`."""
    costs = weights.copy()
    np.fill_diagonal(costs, 0.0)
    # Each customer is left once and entered once, so this adds the same to every solution, whatever its fleet.
    lift = -costs.min()
    costs[1:, :] += lift
    costs[:, 1:] += lift
    np.fill_diagonal(costs, 0.0)
    return np.rint(np.minimum(costs / (typical(costs) or 1.0) * unit, _LARGEST_COST)).astype(np.int64)


def _problem_data(model: FleetModel, weights: FloatArray) -> tuple["pyvrp.ProblemData", float]:
    """The model in PyVRP's terms, and the integer cost of a typical edge."""
    import pyvrp

    nodes = len(weights)
    ticks = (model.timetable or Timetable(np.zeros((nodes, nodes)), np.zeros(nodes), np.zeros((nodes, 2)))).in_ticks()
    service, opens, closes = ticks.service.tolist(), ticks.opens.tolist(), ticks.closes.tolist()
    deliveries = model.deliveries.tolist()
    pickups = [0] * nodes if model.pickups is None else model.pickups.tolist()
    pairs = [] if model.pairs is None else model.pairs.tolist()
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0)] * nodes,
        clients=[
            pyvrp.Client(node, [deliveries[node]], [pickups[node]], service[node], opens[node], closes[node])
            for node in (() if pairs else range(1, nodes))
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[
            pyvrp.VehicleType(min(model.vehicles, nodes - 1), [model.capacity], tw_early=opens[0], tw_late=closes[0])
        ],
        distance_matrices=[integer_costs(weights, ticks.unit)],  # type: ignore[list-item]
        duration_matrices=[ticks.travel],  # type: ignore[list-item]
        shipments=[
            pyvrp.Shipment(
                *(pickup, delivery),
                *(opens[pickup], closes[pickup], service[pickup]),
                *(opens[delivery], closes[delivery], service[delivery]),
                amount=[deliveries[delivery]],
            )
            for pickup, delivery in pairs
        ],
    )
    return data, ticks.unit


def _improve(
    data: "pyvrp.ProblemData", initial: "pyvrp.Solution | None", penalties: tuple[float, float], budget: int, seed: int
) -> "pyvrp.Solution":
    import pyvrp
    from pyvrp import search as moves
    from pyvrp.stop import MaxIterations

    random = pyvrp.RandomNumberGenerator(seed=seed)
    neighbours = moves.compute_neighbours(data, moves.NeighbourhoodParams(num_neighbours=25))
    perturbation = moves.PerturbationManager(moves.PerturbationParams(1, 12))
    local_search = moves.LocalSearch(data, random, neighbours, perturbation)
    for operator in moves.OPERATORS:
        if operator.supports(data):
            local_search.add_operator(operator(data))

    load, lateness = penalties
    # PyVRP's defaults first adapt the penalties after 500 iterations, and accept worse routes for thousands.
    adaptation = pyvrp.PenaltyParams(25, 1.5, 0.8, target_feasible=0.5, max_penalty=_LARGEST_PENALTY)
    manager = pyvrp.PenaltyManager(([load], lateness, 1.0), adaptation)
    acceptance = pyvrp.IteratedLocalSearchParams(history_length=min(300, 1 + budget // 100), exhaustive_on_best=False)
    if initial is None:
        initial = local_search(pyvrp.Solution.make_random(data, random), manager.cost_evaluator(), exhaustive=True)
    run = pyvrp.IteratedLocalSearch(data, manager, local_search, initial, acceptance)
    return run.run(MaxIterations(budget), collect_stats=False).best


def _activities(model: FleetModel) -> dict[int, "pyvrp.Activity"]:
    """What a vehicle does at each customer."""
    from pyvrp import Activity, ActivityType

    if model.pairs is None:
        return {node: Activity(ActivityType.CLIENT, node - 1) for node in range(1, len(model.deliveries))}
    return {
        node: Activity(kind, shipment)
        for shipment, pair in enumerate(model.pairs.tolist())
        for node, kind in zip(pair, (ActivityType.PICKUP, ActivityType.DELIVERY), strict=True)
    }


def _solution(data: "pyvrp.ProblemData", model: FleetModel, routes: list[list[int]]) -> "pyvrp.Solution":
    import pyvrp

    activities = _activities(model)
    return pyvrp.Solution(data, [pyvrp.Route(data, [activities[node] for node in route], 0) for route in routes])


def _routes(solution: "pyvrp.Solution", model: FleetModel) -> list[list[int]]:
    nodes = {(activity.type, activity.idx): node for node, activity in _activities(model).items()}
    return [[nodes[visit.type, visit.idx] for visit in route if not visit.is_depot()] for route in solution.routes()]
