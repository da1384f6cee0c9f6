"""One vehicle that visits every node once: the travelling salesperson's problem, with directed edges."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.solvers.base import TourSolver


@dataclass(frozen=True)
class TourProblem:
    solver: TourSolver

    def solve(self, weights: FloatArray, start: FloatArray | None = None) -> FloatArray:
        return tour_edges(self.solver.solve(weights, None if start is None else tour_order(start)).order)


def tour_edges(order: IntArray) -> FloatArray:
    """The 0/1 matrix of the closed tour through `order`."""
    edges = np.zeros((len(order), len(order)))
    edges[order[:-1], order[1:]] = 1.0
    edges[order[-1], order[0]] = 1.0
    return edges


def tour_order(edges: FloatArray) -> IntArray:
    """The nodes of a tour's 0/1 matrix in order, from node 0."""
    following = edges.argmax(axis=1).tolist()
    order = [0]
    for _ in following[1:]:
        order.append(following[order[-1]])
    return np.array(order)
