"""OR-Tools' routing search, as in the paper: a greedy first tour, then local search until no move helps."""

import time
from dataclasses import dataclass, replace

import numpy as np
from ortools.constraint_solver import pywrapcp
from ortools.util import optional_boolean_pb2

from invroute.arrays import FloatArray, IntArray
from invroute.solvers.base import Tour
from invroute.solvers.matrix import follow, tour_cost
from invroute.solvers.scaled import ScaledSolver
from invroute.solvers.workers import in_worker

# The usual moves get stuck even on a handful of nodes, where the exact operator takes next to no time.
_SMALL = 10
_RESTARTS = 20


@dataclass(frozen=True)
class OrToolsSolver(ScaledSolver):
    name = "ortools"
    largest_cost = 2.0**36

    restarts: int = 0

    def solve(self, weights: FloatArray, start: IntArray | None = None) -> Tour:
        """Without a start, the search is repeated from kicked copies of the best tour.

        Such a tour is a prediction, which one misplaced zone spoils. A training step needs only a fair rival.
        """
        return ScaledSolver.solve(replace(self, restarts=_RESTARTS if start is None else 0), weights, start)

    def search(self, costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
        # The routing search holds the GIL from start to end.
        return in_worker(_search, costs, start, seconds, self.restarts), False


def _search(costs: FloatArray, start: IntArray, seconds: float, restarts: int) -> IntArray:
    deadline = time.monotonic() + seconds
    best = _descend(costs, start, seconds)
    random = np.random.default_rng(0)
    for restart in range(restarts if len(costs) > _SMALL else 0):
        if (seconds := deadline - time.monotonic()) <= 0:
            break
        depot, *stretches = np.split(best, [1, *np.sort(random.choice(np.arange(2, len(best)), 4, replace=False))])
        kicked = np.concatenate([stretches[index] for index in random.permutation(len(stretches))])
        found = _descend(costs, np.concatenate([depot, kicked[::-1] if restart % 2 else kicked]), seconds)
        best = min(best, found, key=lambda order: tour_cost(costs, order))
    return best


def _descend(costs: FloatArray, start: IntArray, seconds: float) -> IntArray:
    nodes = pywrapcp.RoutingIndexManager(len(costs), 1, 0)
    model = pywrapcp.RoutingModel(nodes)
    # A matrix is read in C++; a callback would return to Python for every edge.
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(np.rint(costs).astype(np.int64).tolist()))
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.time_limit.FromMicroseconds(max(round(seconds * 1e6), 1000))
    if len(costs) <= _SMALL:
        parameters.local_search_operators.use_tsp_opt = optional_boolean_pb2.BOOL_TRUE
    model.CloseModelWithParameters(parameters)
    first = model.ReadAssignmentFromRoutes([start[1:].tolist()], True)
    found = model.SolveFromAssignmentWithParameters(first, parameters) if first else None
    if not found:
        return start
    return np.array(follow([nodes.IndexToNode(found.Value(model.NextVar(index))) for index in range(len(costs))]))
