"""An exact search for small tours: branch and cut, depth first."""

from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, kernel, subroutine
from invroute.solvers.matrix import LARGEST_WEIGHT
from invroute.solvers.simplex import BANNED, LANES, ZERO, PivotBuffers, Relaxation, add_cut, optimise, start_relaxation

# A branch is dropped unless it could beat the best tour by this share of that tour's excess.
_GAP = 1e-12
_FRACTIONAL = 1e-5


class SubtourBuffers(NamedTuple):
    """What the search for subtours works in."""

    labels: IntArray
    """For each node, the node that names its set."""
    violated: IntArray
    """The labels of the sets that are left less than once."""
    flow: FloatArray
    """How much the relaxation travels between two sets, both ways together."""
    unmerged: IntArray
    """The labels of the sets that have not been merged into another."""
    pull: FloatArray
    """For each place in `unmerged`, the flow to the sets before it."""


@kernel
def branch_and_cut(weights: FloatArray, order: IntArray, pivots: int) -> tuple[float, bool]:
    """Replace `order`, of two nodes or more, by the cheapest tour that `pivots` simplex steps find.

    Returns its cost, which is NaN if a weight is unusable, and whether it is proven optimal.
    """
    n = len(weights)
    rows = (3 * n + 2 * LANES - 1) // LANES * LANES
    columns = n * n + rows + 2 * LANES
    # One relaxation for each depth. A level down fixes one more edge; the memory of most levels is never touched.
    inverses, members = np.empty((n + 1, rows, rows)), np.empty((n + 1, rows - 2 * n, n))
    values, norms, reduced = np.empty((n + 1, rows)), np.empty((n + 1, rows)), np.empty((n + 1, columns))
    bases, cuts, bounds = np.empty((n + 1, rows), np.int64), np.empty(n + 1, np.int64), np.empty(n + 1)
    pivoting = PivotBuffers(
        rates=np.empty(columns),
        cut_nodes=np.empty(n, np.int64),
        constraints=np.empty(rows, np.int64),
        direction=np.empty(rows),
        changed_rows=np.empty(rows, np.int64),
    )
    subtours = SubtourBuffers(
        labels=np.empty(n, np.int64),
        violated=np.empty(n, np.int64),
        flow=np.empty((n, n)),
        unmerged=np.empty(n, np.int64),
        pull=np.empty(n),
    )
    successors, found, excess = np.empty(n, np.int64), np.empty(n, np.int64), np.empty((n, n))
    if not _fill_excess(weights, excess, np.empty(n)):
        return np.nan, False
    for column in range(columns):
        pivoting.rates[column] = reduced[0, column] = 0.0

    start_relaxation(Relaxation(inverses[0], bases[0], values[0], norms[0], reduced[0], members[0]), excess)
    depth, cuts[0], bounds[0] = 0, 0, 0.0
    cost, best = _cost(weights, order), _cost(excess, order)
    while depth >= 0:
        lp = Relaxation(inverses[depth], bases[depth], values[depth], norms[depth], reduced[depth], members[depth])
        room = best * (1 - _GAP) - bounds[depth]
        rise = np.inf
        if room > 0:
            rise, pivots = optimise(lp, cuts[depth], room, pivots, pivoting)
        if rise == np.inf:
            if pivots == 0:
                return cost, False
            depth -= 1
            continue
        bounds[depth] += rise

        used = 2 * n + cuts[depth]
        violations = _find_subtours(lp, used, subtours)
        for index in range(violations):
            cuts[depth] = add_cut(lp, cuts[depth], subtours.labels, subtours.violated[index])
            if cuts[depth] < 0:
                return cost, False
        if violations:
            continue

        # Branch on an edge that is nearly chosen, so that the dive ends in a good tour, and whose short row
        # promises a steep rise in the bound.
        edge, steepest = -1, 0.0
        for row in range(used):
            column, value = bases[depth, row], values[depth, row]
            if column < n * n and value > _FRACTIONAL:
                successors[column // n] = column % n
                promise = value * value * (1 - value) / norms[depth, row]
                if value < 1 - _FRACTIONAL and promise > steepest:
                    edge, steepest = column, promise
        if edge < 0:
            found[0] = 0
            for place in range(1, n):
                found[place] = successors[found[place - 1]]
            best = min(best, _cost(excess, found))
            if _cost(weights, found) < cost:
                cost = _cost(weights, found)
                for place in range(n):
                    order[place] = found[place]
            depth -= 1
            continue

        # The next level uses the edge. This one, once the search is back, does without.
        for row in range(used):
            for column in range(rows):
                inverses[at(depth + 1), row, column] = inverses[at(depth), row, column]
            bases[depth + 1, row], values[depth + 1, row] = bases[depth, row], values[depth, row]
            norms[depth + 1, row] = norms[depth, row]
        for column in range(columns):
            reduced[at(depth + 1), column] = reduced[at(depth), column]
        for cut in range(cuts[depth]):
            for node in range(n):
                members[at(depth + 1), cut, node] = members[at(depth), cut, node]
        cuts[depth + 1], bounds[depth + 1] = cuts[depth], bounds[depth]
        tail, head = divmod(edge, n)
        for node in range(n):
            reduced[depth + 1, tail * n + node] = reduced[depth + 1, node * n + head] = BANNED
        reduced[depth + 1, edge], reduced[depth, edge] = 0.0, BANNED
        depth += 1
    return cost, True


@subroutine
def _cost(weights: FloatArray, order: IntArray) -> float:
    total = weights[order[len(weights) - 1], order[0]]
    for place in range(1, len(weights)):
        total += weights[order[place - 1], order[place]]
    return total


@subroutine
def _fill_excess(weights: FloatArray, excess: FloatArray, column_minima: FloatArray) -> bool:
    """Take from each row its least weight, then from each column. False if a weight is unusable."""
    n = len(weights)
    for head in range(n):
        column_minima[head] = BANNED
    for tail in range(n):
        least = BANNED
        for head in range(n):
            weight = excess[tail, head] = BANNED if head == tail else weights[tail, head]
            if head != tail and not abs(weight) <= LARGEST_WEIGHT:
                return False
            least = min(least, weight)
        for head in range(n):
            excess[tail, head] -= least
            column_minima[head] = min(column_minima[head], excess[tail, head])
    for tail in range(n):
        for head in range(n):
            excess[tail, head] -= column_minima[head]
    return True


@subroutine
def _find_subtours(lp: Relaxation, rows: int, buffers: SubtourBuffers) -> int:
    """Fill in the buffers' `labels` and `violated`, and count the violated sets."""
    labels, violated, flow, unmerged, pull = buffers
    n = len(flow)
    for node in range(n):
        labels[node] = node
        for other in range(n):
            flow[node, other] = 0.0
    for row in range(rows):
        value = lp.values[row]
        if lp.basis[row] < n * n and value > ZERO:
            tail, head = divmod(np.uint32(lp.basis[row]), np.uint32(n))
            flow[tail, head] = flow[head, tail] = flow[tail, head] + value
            kept, dropped = labels[tail], labels[head]
            for node in range(n):
                labels[node] = kept if labels[node] == dropped else labels[node]
    pieces = 0
    for node in range(n):
        violated[at(pieces)] = node
        pieces += labels[node] == node
    if pieces > 1:
        # Each of two pieces gives the same cut.
        return pieces if pieces > 2 else 1

    # In one piece. Merge pairs that no violated cut needs to part, until a merged set is itself violated.
    for node in range(n):
        labels[node] = unmerged[node] = node
    for left in range(n, 2, -1):
        first, second = -1, left
        while first < 0 and second > 1:
            second -= 1
            for index in range(second):
                if flow[at(unmerged[second]), at(unmerged[index])] > 1 - ZERO:
                    first = index
        if first < 0:
            # No whole edge is left: take the last two of a maximum adjacency order, as Stoer and Wagner do.
            for index in range(left):
                pull[index] = 0.0
            for placed in range(1, left):
                closest = placed
                for index in range(placed, left):
                    pull[index] += flow[unmerged[placed - 1], unmerged[index]]
                    if pull[index] > pull[closest]:
                        closest = index
                unmerged[placed], unmerged[closest] = unmerged[closest], unmerged[placed]
                pull[closest] = pull[placed]
            first, second = left - 2, left - 1
        kept, dropped = unmerged[first], unmerged[second]
        unmerged[second] = unmerged[left - 1]
        crossing = 0.0
        for index in range(left - 1):
            other = at(unmerged[index])
            if index != first:
                flow[kept, other] = flow[other, kept] = flow[kept, other] + flow[dropped, other]
                crossing += flow[kept, other]
        for node in range(n):
            labels[node] = kept if labels[node] == dropped else labels[node]
        if crossing < 2 - 10 * _FRACTIONAL:
            violated[0] = kept
            return 1
    return 0
