"""Ordering the stops of a route whose zone order is known."""

from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError
from invroute.solvers.base import Tour, TourSolver
from invroute.solvers.held_karp import LARGEST_SMALL_GROUP, cross_small_groups
from invroute.solvers.matrix import require_finite, square_matrix, tour_cost
from invroute.solvers.native import NativeSolver

# Without proofs, the search for better exits from a group has no sure end.
_MOST_UNPROVEN_EXITS = 3
_ROUNDING = 1e-12


def order_stops(costs: FloatArray, groups: Sequence[IntArray], solver: TourSolver) -> Tour:
    """The cheapest tour from node 0 that keeps each group together and follows the groups' order.

    Args:
        costs: The cost from each stop to each other, as a square matrix.
        groups: The stops of each group, with the groups in the order of their visits. Together they hold each stop but
            0 once. Empty groups are skipped.
        solver: A solver from `get_solver`.

    Returns:
        A `Tour` through all the stops.

    Raises:
        InputError: The costs are not a square matrix of numbers within ±1e200, or the groups miss or repeat a stop.
        SolverUnavailable: The solver's licence, executable or process failed.
    """
    costs = square_matrix(costs)
    require_finite(costs)
    groups = [np.asarray(group) for group in groups if len(group)]
    stops = np.concatenate([[0], *groups])
    if stops.dtype.kind != "i" or not np.array_equal(np.sort(stops), np.arange(len(costs))):
        raise InputError(f"The groups must hold each of the stops 1 to {len(costs) - 1} once, as whole numbers.")
    stops = stops.astype(np.int64)
    bounds = [0, *accumulate(map(len, groups), initial=1)]
    if len(groups) <= 1:
        return solver.solve(costs)
    if isinstance(solver, NativeSolver):
        return _group_by_group(costs, stops, bounds, solver)
    return _as_one_tour(costs, groups, solver)


def _as_one_tour(costs: FloatArray, groups: Sequence[IntArray], solver: TourSolver) -> Tour:
    """Allow only moves within a group and to the next. A tour passes the depot once, so it never returns to a group."""
    ranks = np.zeros(len(costs), dtype=np.int64)
    start = [0]
    for rank, group in enumerate(groups, start=1):
        ranks[group] = rank
        left = group.tolist()
        while left:
            start.append(left.pop(int(costs[start[-1], left].argmin())))
    allowed = ((ranks - ranks[:, None]) % (len(groups) + 1) <= 1) & ~np.eye(len(costs), dtype=bool)
    weights = costs - costs[allowed].min()
    # One forbidden move costs more than the whole start, and no solver returns a tour dearer than its start.
    weights[~allowed] = 4 * tour_cost(weights, np.array(start)) or 1.0
    tour = solver.solve(weights, np.array(start))
    return Tour(tour.order, tour_cost(costs, tour.order), tour.proven_optimal, tour.solver)


def _group_by_group(costs: FloatArray, stops: IntArray, bounds: list[int], solver: NativeSolver) -> Tour:
    """Dynamic programming over the stop at which each group is left. Group 0 is the depot."""
    groups = [stops[begin:end] for begin, end in pairwise(bounds)]
    totals = np.full(len(costs), np.inf)
    totals[0] = 0.0
    trails = np.empty((len(costs), LARGEST_SMALL_GROUP + 1), dtype=np.int64)
    long_trails: dict[int, list[int]] = {}
    proven = True
    for small, run in groupby(range(1, len(groups)), key=lambda index: len(groups[index]) <= LARGEST_SMALL_GROUP):
        indices = list(run)
        if small:
            spanned = np.array(bounds[indices[0] - 1 : indices[-1] + 2], dtype=np.int64)
            cross_small_groups(costs, stops, spanned, totals, trails)
            continue
        for index in indices:
            neighbours = groups[index - 1], groups[index], groups[(index + 1) % len(groups)]
            proven &= _cross_large_group(costs, *neighbours, totals, long_trails, solver)

    stop = int(groups[-1][(totals[groups[-1]] + costs[groups[-1], 0]).argmin()])
    backwards: list[int] = []
    for group in groups[:0:-1]:
        stop, *path = long_trails.get(stop) or trails[stop, : len(group) + 1].tolist()
        backwards += reversed(path)
    order = np.array([0, *reversed(backwards)], dtype=np.int64)
    return Tour(order, tour_cost(costs, order), proven, solver.name)


def _cross_large_group(
    costs: FloatArray,
    previous: IntArray,
    group: IntArray,
    following: IntArray,
    totals: FloatArray,
    trails: dict[int, list[int]],
    solver: NativeSolver,
) -> bool:
    """Fill in `totals` and `trails` for each exit that is the best way to some stop of the next group.

    The group is solved as a tour whose node 0 stands for the rest of the route. Leaving by a stop is priced by how much
    it could lower the best arrival at any following stop, so once the best tour lowers none, no other tour can.
    """
    entries = totals[previous, None] + costs[previous[:, None], group]
    onward = costs[group[:, None], following]
    weights = np.zeros((len(group) + 1, len(group) + 1))
    weights[0, 1:] = entries.min(axis=0)
    weights[1:, 1:] = costs[group[:, None], group]
    arrivals, order, unproven = None, None, 0
    while unproven < _MOST_UNPROVEN_EXITS:
        exits = (onward if arrivals is None else onward - arrivals).min(axis=1)
        exits -= exits.min()
        weights[1:, 0] = exits
        tour = solver.solve(weights, order)
        order, unproven = tour.order, unproven + (not tour.proven_optimal)
        entry, last = order[1] - 1, order[-1] - 1
        total = weights[order[:-1], order[1:]].sum()
        reached = total + onward[last]
        if arrivals is not None and (reached >= arrivals - _ROUNDING * np.abs(arrivals)).all():
            break
        arrivals = reached if arrivals is None else np.minimum(arrivals, reached)
        totals[group[last]] = total
        trails[int(group[last])] = [int(previous[entries[:, entry].argmin()]), *group[order[1:] - 1].tolist()]
        if len(following) == 1:
            break
    return not unproven
