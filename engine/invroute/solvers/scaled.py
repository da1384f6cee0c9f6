"""What every search that needs tame numbers shares: tiny cases, scaling, and a tour even when time runs out."""

import time
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from invroute.arrays import BoolArray, FloatArray, IntArray
from invroute.solvers.base import Tour
from invroute.solvers.matrix import require_finite, square_matrix, starting_order, tour_cost

# Solve again once a better tour shows that the weights could be resolved this many times more finely.
_WORTH_RESCALING = 100.0
LARGEST_MODEL_IN_PROCESS = 100
"""CP-SAT and Gurobi search without the GIL, but hold it while they take a model in: beyond this size, noticeably."""


@dataclass(frozen=True)
class ScaledSolver(ABC):
    name: ClassVar[str]
    largest_cost: ClassVar[float]
    """The search is given costs from 0 to this. Those that round them to integers would overflow on more."""

    time_limit: float = 10.0

    @abstractmethod
    def search(self, costs: FloatArray, start: IntArray, seconds: float) -> tuple[IntArray, bool]:
        """A tour through at least four nodes (`start` if it has none), and whether it is proven."""

    def solve(self, weights: FloatArray, start: IntArray | None = None) -> Tour:
        deadline = time.monotonic() + self.time_limit
        weights = square_matrix(weights)
        require_finite(weights)
        given = starting_order(start, len(weights))
        excess = _excess(weights)
        rival = _nearest_neighbour(excess) if len(weights) > 3 else np.roll(given[::-1], 1)
        order = min(given, rival, key=lambda order: tour_cost(excess, order))
        proven, ceiling = True, np.inf
        while len(weights) > 3 and (bound := tour_cost(excess, order)) > 0:
            # An edge dearer than a whole known tour is never used, so capping it loses nothing and keeps a
            # forbidden move from rounding every other weight to 0.
            finer = min(2 * bound, excess.max())
            if finer * _WORTH_RESCALING > ceiling:
                break
            ceiling = finer
            costs = np.minimum(excess, ceiling)
            costs /= ceiling
            costs *= self.largest_cost
            found, proven = self.search(costs, order, max(deadline - time.monotonic(), 1e-3))
            order = min(order, starting_order(found, len(weights)), key=lambda order: tour_cost(excess, order))
        tour = Tour(order, tour_cost(weights, order), proven, self.name)
        # Rounding in the reduction must not make the answer dearer than the start.
        return replace(tour, order=given, cost=cost) if (cost := tour_cost(weights, given)) < tour.cost else tour


def useful_edges(costs: FloatArray, start: IntArray) -> BoolArray:
    """The edges that a tour no dearer than `start` can use. An exact model needs no variable for the others."""
    return (costs <= tour_cost(costs, start)) & ~np.eye(len(costs), dtype=bool)


def _excess(weights: FloatArray) -> FloatArray:
    """Weights of at least 0 that rank tours alike: every tour leaves and enters each node once."""
    if len(weights) == 1:
        return weights
    excess = weights.copy()
    np.fill_diagonal(excess, np.inf)
    excess -= excess.min(axis=1, keepdims=True)
    excess -= excess.min(axis=0, keepdims=True)
    np.fill_diagonal(excess, 0.0)
    return excess


def _nearest_neighbour(weights: FloatArray) -> IntArray:
    closed = np.zeros(len(weights))
    order = [0]
    for _ in range(len(weights) - 1):
        closed[order[-1]] = np.inf
        order.append(int((weights[order[-1]] + closed).argmin()))
    return np.array(order, dtype=np.int64)
