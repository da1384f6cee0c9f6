"""Gurobi: exact, with subtour cuts added lazily."""

import gurobipy
import numpy as np
from gurobipy import GRB

from invroute.arrays import FloatArray, IntArray
from invroute.solvers.base import SolverUnavailable, Tour
from invroute.solvers.matrix import follow
from invroute.solvers.pool import Pool
from invroute.solvers.scaled import LARGEST_MODEL_IN_PROCESS, ScaledSolver, useful_edges
from invroute.solvers.workers import in_worker

# On problems this small, presolve and heuristics take three times longer than the search that they shorten.
_PARAMETERS = {"OutputFlag": 0, "Threads": 1, "LazyConstraints": 1, "MIPGap": 0.0, "Presolve": 0, "Heuristics": 0.0}
# An environment is slow to start, serves one thread at a time, and may hold a seat of a shared licence while open.
ENVIRONMENTS = Pool(lambda: gurobipy.Env(params=_PARAMETERS), idle_seconds=2.0)


class _BeyondLicence(Exception):
    """The model has more variables than the licence allows."""


class GurobiSolver(ScaledSolver):
    name = "gurobi"
    largest_cost = 1e6

    def solve(self, weights: FloatArray, start: IntArray | None = None) -> Tour:
        """A problem too large for the licence goes to CP-SAT, and the tour then names that solver."""
        try:
            return super().solve(weights, start)
        except _BeyondLicence:
            from invroute.solvers.cpsat import CpSatSolver

            return CpSatSolver(self.time_limit).solve(weights, start)

    def search(self, costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
        if len(costs) > LARGEST_MODEL_IN_PROCESS:
            return in_worker(_search, costs, start, seconds)
        return _search(costs, start, seconds)


def _search(costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
    """Gurobi's errors become ours here, since its own cannot be sent from a worker."""
    try:
        with ENVIRONMENTS.borrow() as environment:
            return _optimise(environment, costs, start, seconds)
    except gurobipy.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise _BeyondLicence from error
        raise SolverUnavailable(f"Gurobi cannot run: {error}. Check its licence, or choose cpsat.") from error


def _optimise(environment: gurobipy.Env, costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
    size = len(costs)
    edges = useful_edges(costs, start)
    heads = np.nonzero(edges)[1]
    column = np.cumsum(edges).reshape(size, size) - 1

    with gurobipy.Model(env=environment) as model:
        used = model.addMVar(len(heads), vtype=GRB.BINARY, obj=costs[edges]).tolist()

        def total(columns: IntArray) -> gurobipy.LinExpr:
            return gurobipy.LinExpr([1.0] * len(columns), [used[index] for index in columns.tolist()])

        def successors(values: list[float]) -> list[int]:
            return heads[np.array(values) > 0.5].tolist()

        def cut_subtours(model: gurobipy.Model, where: int) -> None:
            if where != GRB.Callback.MIPSOL:
                return
            for cycle in _subtours(successors(model.cbGetSolution(used))):
                inside = np.ix_(cycle, cycle)
                model.cbLazy(total(column[inside][edges[inside]]) <= len(cycle) - 1)

        for node in range(size):
            model.addLConstr(total(column[node, edges[node]]), GRB.EQUAL, 1.0)
            model.addLConstr(total(column[edges[:, node], node]), GRB.EQUAL, 1.0)
        model.Params.TimeLimit = seconds
        model.optimize(cut_subtours, wheres=[GRB.Callback.MIPSOL])
        if model.Status == GRB.INTERRUPTED:
            # Gurobi catches Ctrl-C to end this one solve, but the user meant the whole run.
            raise KeyboardInterrupt
        if not model.SolCount:
            return start, False
        return np.array(follow(successors(model.getAttr("X", used)))), model.Status == GRB.OPTIMAL


def _subtours(successors: list[int]) -> list[list[int]]:
    cycles: list[list[int]] = []
    left = set(range(len(successors)))
    while left:
        cycles.append(follow(successors, min(left)))
        left.difference_update(cycles[-1])
    return cycles if len(cycles) > 1 else []
