"""Keeps count of the solves that did not go as the user asked."""

import hashlib
import threading
from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.memory import FORGETFUL, Memory
from invroute.solvers import get_solver, order_stops
from invroute.solvers.base import Tour

_EXACT_SOLVERS = ("native", "gurobi", "cpsat")


class LoggedSolver:
    """A solver by name that remembers its fallbacks and time-outs."""

    def __init__(self, name: str, time_limit: float, memory: Memory = FORGETFUL) -> None:
        self.name, self.time_limit, self._memory = name, time_limit, memory
        self._solver = get_solver(name, time_limit=time_limit)
        self._outcomes: Counter[tuple[str, bool]] = Counter()
        self._lock = threading.Lock()

    def solve(self, weights: FloatArray, start: IntArray | None = None) -> Tour:
        return self._logged(self._solver.solve(weights, start))

    def order_stops(self, costs: FloatArray, groups: list[IntArray]) -> Tour:
        def key() -> Hashable:
            digest = hashlib.sha256(np.ascontiguousarray(costs).data).digest()
            return self.name, self.time_limit, digest, tuple(map(len, groups)), np.concatenate([[0], *groups]).tobytes()

        return self._logged(self._memory.recall(key, lambda: order_stops(costs, groups, self._solver)))

    def count_proven(self, solves: int) -> None:
        """For solves that compiled code made by itself."""
        with self._lock:
            self._outcomes[self.name, True] += solves

    def notes(self, task: str) -> list[str]:
        total = self._outcomes.total()
        notes = []
        if self.name == "gurobi" and (passed_on := self._outcomes["cpsat", True] + self._outcomes["cpsat", False]):
            notes.append(
                f"{task}: {passed_on} of {total} solves were too large for Gurobi's licence and went to cpsat."
            )
        if unproven := sum(self._outcomes[solver, False] for solver in _EXACT_SOLVERS):
            notes.append(
                f"{task}: {unproven} of {total} solves were too large, or ran out of time, to be proven optimal."
            )
        return notes

    def _logged(self, tour: Tour) -> Tour:
        with self._lock:
            self._outcomes[tour.solver, tour.proven_optimal] += 1
        return tour


class Solvers(NamedTuple):
    """The solvers that order one route."""

    nodes: LoggedSolver
    stops: LoggedSolver
    """For the stops within zones."""
