"""Ordering the stops of a route whose zone order is known."""

from collections.abc import Sequence

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.solvers.base import Tour, TourSolver


def order_stops(costs: FloatArray, groups: Sequence[IntArray], solver: TourSolver) -> Tour:
    """The cheapest tour from node 0 that keeps each group together and follows the groups' order."""
    costs = np.asarray(costs, dtype=np.float64)
    order = [0]
    for index, group in enumerate(groups):
        nodes = np.array([order[-1], *group])
        local = costs[np.ix_(nodes, nodes)]
        local[:, 0] = costs[np.ix_(nodes, groups[index + 1] if index + 1 < len(groups) else [0])].min(axis=1)
        order.extend(nodes[solver.solve(local).order[1:]])
    tour = np.array(order)
    return Tour(tour, float(costs[tour, np.roll(tour, -1)].sum()), False, solver.name)
