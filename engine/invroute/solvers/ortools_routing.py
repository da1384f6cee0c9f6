"""OR-Tools' routing search, as in the paper: a greedy first tour, then local search until no move helps."""

import numpy as np
from ortools.constraint_solver import pywrapcp
from ortools.util import optional_boolean_pb2

from invroute.arrays import FloatArray, IntArray
from invroute.solvers.matrix import follow
from invroute.solvers.scaled import ScaledSolver

# The usual moves get stuck even on a handful of nodes, where the exact operator takes next to no time.
_SMALL = 10


class OrToolsSolver(ScaledSolver):
    name = "ortools"
    largest_cost = 2.0**36

    def search(self, costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
        nodes = pywrapcp.RoutingIndexManager(len(costs), 1, 0)
        model = pywrapcp.RoutingModel(nodes)
        # A matrix is read in C++; a callback would return to Python for every edge.
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(np.rint(costs).astype(np.int64).tolist()))
        parameters = pywrapcp.DefaultRoutingSearchParameters()
        parameters.time_limit.FromMicroseconds(round(seconds * 1e6))
        if len(costs) <= _SMALL:
            parameters.local_search_operators.use_tsp_opt = optional_boolean_pb2.BOOL_TRUE
        model.CloseModelWithParameters(parameters)
        first = model.ReadAssignmentFromRoutes([start[1:].tolist()], True)
        found = model.SolveFromAssignmentWithParameters(first, parameters) if first else None
        if not found:
            return start, False
        successors = [nodes.IndexToNode(found.Value(model.NextVar(index))) for index in range(len(costs))]
        return np.array(follow(successors)), False
