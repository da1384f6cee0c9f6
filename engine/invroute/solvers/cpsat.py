"""OR-Tools' CP-SAT: exact, and free of licences."""

import numpy as np
from ortools.sat.python import cp_model

from invroute.arrays import FloatArray, IntArray
from invroute.solvers.matrix import follow
from invroute.solvers.scaled import LARGEST_MODEL_IN_PROCESS, ScaledSolver, useful_edges
from invroute.solvers.workers import in_worker


class CpSatSolver(ScaledSolver):
    name = "cpsat"
    largest_cost = 2.0**36

    def search(self, costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
        if len(costs) > LARGEST_MODEL_IN_PROCESS:
            return in_worker(_search, costs, start, seconds)
        return _search(costs, start, seconds)


def _search(costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
    tails, heads = np.nonzero(useful_edges(costs, start))
    model = cp_model.CpModel()
    used = [model.new_bool_var("") for _ in tails]
    model.add_circuit(list(zip(tails.tolist(), heads.tolist(), used, strict=True)))
    model.minimize(cp_model.LinearExpr.weighted_sum(used, np.rint(costs[tails, heads]).astype(np.int64).tolist()))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    # One worker is repeatable, and the callers already spread routes over threads.
    solver.parameters.num_workers = 1
    # Level 2 puts subtour cuts in the relaxation. Presolve and probing cost more than they save on one circuit.
    solver.parameters.linearization_level = 2
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    # Ctrl-C belongs to the program that called us.
    solver.parameters.catch_sigint_signal = False
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start, False
    chosen = np.array(list(solver.response_proto.solution)[: len(used)], dtype=bool)
    return np.array(follow(heads[chosen].tolist())), status == cp_model.OPTIMAL
