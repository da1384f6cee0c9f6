"""An exact search for small tours: branch and cut, depth first."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, kernel, subroutine
from invroute.solvers.matrix import LARGEST_WEIGHT
from invroute.solvers.simplex import BANNED, LANES, ZERO, Relaxation, add_cut, optimise, start_relaxation

# A branch is dropped unless it could beat the best tour by this share of that tour's excess.
_GAP = 1e-12
_FRACTIONAL = 1e-5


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
    bases, integers = np.empty((n + 1, rows), np.int64), np.empty((4, rows), np.int64)
    cuts, labels, picks, found = integers[0], integers[1], integers[2], integers[3]
    floats, flow, excess = np.empty((2, columns)), np.empty((n, n)), np.empty((n, n))
    bounds, work = floats[0], floats[1]
    if not _fill_excess(weights, excess, work):
        return np.nan, False
    for column in range(columns):
        work[column] = reduced[0, column] = 0.0

    start_relaxation(Relaxation(inverses[0], bases[0], values[0], norms[0], reduced[0], members[0]), excess)
    depth, cuts[0], bounds[0] = 0, 0, 0.0
    cost, best = _cost(weights, order), _cost(excess, order)
    while depth >= 0:
        lp = Relaxation(inverses[depth], bases[depth], values[depth], norms[depth], reduced[depth], members[depth])
        room = best * (1 - _GAP) - bounds[depth]
        rise = np.inf
        if room > 0:
            rise, pivots = optimise(lp, cuts[depth], room, pivots, work, picks)
        if rise == np.inf:
            if pivots == 0:
                return cost, False
            depth -= 1
            continue
        bounds[depth] += rise

        used = 2 * n + cuts[depth]
        subtours = _find_subtours(lp, used, labels, flow, work, picks)
        for index in range(subtours):
            cuts[depth] = add_cut(lp, cuts[depth], labels, picks[index])
            if cuts[depth] < 0:
                return cost, False
        if subtours:
            continue

        # Branch on an edge that is nearly chosen, so that the dive ends in a good tour, and whose short row
        # promises a steep rise in the bound.
        edge, steepest = -1, 0.0
        for row in range(used):
            column, value = bases[depth, row], values[depth, row]
            if column < n * n and value > _FRACTIONAL:
                labels[column // n] = column % n
                promise = value * value * (1 - value) / norms[depth, row]
                if value < 1 - _FRACTIONAL and promise > steepest:
                    edge, steepest = column, promise
        if edge < 0:
            found[0] = 0
            for place in range(1, n):
                found[place] = labels[found[place - 1]]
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
def _fill_excess(weights: FloatArray, excess: FloatArray, lowest: FloatArray) -> bool:
    """Take from each row its least weight, then from each column. False if a weight is unusable."""
    n = len(weights)
    for head in range(n):
        lowest[head] = BANNED
    for tail in range(n):
        least = BANNED
        for head in range(n):
            weight = excess[tail, head] = BANNED if head == tail else weights[tail, head]
            if head != tail and not abs(weight) <= LARGEST_WEIGHT:
                return False
            least = min(least, weight)
        for head in range(n):
            excess[tail, head] -= least
            lowest[head] = min(lowest[head], excess[tail, head])
    for tail in range(n):
        for head in range(n):
            excess[tail, head] -= lowest[head]
    return True


@subroutine
def _find_subtours(
    lp: Relaxation, rows: int, labels: IntArray, flow: FloatArray, pull: FloatArray, picks: IntArray
) -> int:
    """Label the nodes, list in `picks` the labels of sets that are left less than once, and count those."""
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
        picks[at(pieces)] = node
        pieces += labels[node] == node
    if pieces > 1:
        # Each of two pieces gives the same cut.
        return pieces if pieces > 2 else 1

    # In one piece. Merge pairs that no violated cut needs to part, until a merged set is itself violated.
    for node in range(n):
        labels[node] = picks[node] = node
    for left in range(n, 2, -1):
        first, second = -1, left
        while first < 0 and second > 1:
            second -= 1
            for index in range(second):
                if flow[at(picks[second]), at(picks[index])] > 1 - ZERO:
                    first = index
        if first < 0:
            # No whole edge is left: take the last two of a maximum adjacency order, as Stoer and Wagner do.
            for index in range(left):
                pull[index] = 0.0
            for placed in range(1, left):
                closest = placed
                for index in range(placed, left):
                    pull[index] += flow[picks[placed - 1], picks[index]]
                    if pull[index] > pull[closest]:
                        closest = index
                picks[placed], picks[closest], pull[closest] = picks[closest], picks[placed], pull[placed]
            first, second = left - 2, left - 1
        kept, dropped = picks[first], picks[second]
        picks[second] = picks[left - 1]
        crossing = 0.0
        for index in range(left - 1):
            other = at(picks[index])
            if index != first:
                flow[kept, other] = flow[other, kept] = flow[kept, other] + flow[dropped, other]
                crossing += flow[kept, other]
        for node in range(n):
            labels[node] = kept if labels[node] == dropped else labels[node]
        if crossing < 2 - 10 * _FRACTIONAL:
            picks[0] = kept
            return 1
    return 0
