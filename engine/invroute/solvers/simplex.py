"""The linear relaxation of a tour, solved by a dual simplex method that is written for its structure.

Rows 0 to n−1 say that each node is left once, and rows n to 2n−1 that each is entered once. Each further row is a
subtour cut: at most |S| − 1 edges lie within the node set S. Column i·n + j is the edge from i to j, and column
n² + k is the slack of cut k. With under a hundred rows, the inverse of the basis is best kept whole.
"""

from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, inlined, subroutine

BANNED = np.inf
"""The reduced cost of a column that must be 0. It never enters the basis, and leaves once it is not 0."""
ZERO = 1e-7
"""Values and the inverse are small fractions whatever the weights, so their tolerance can be absolute."""
LANES = 16
"""Rows of the inverse are padded to a multiple of this, which spares vector loops their scalar ends."""


class Relaxation(NamedTuple):
    """The state of the simplex method. Its reduced costs are never negative, so its cost is always a lower bound."""

    inverse: FloatArray
    """The inverse of the basis."""
    basis: IntArray
    """The basic column of each row."""
    values: FloatArray
    """The value of each row's basic column."""
    norms: FloatArray
    """The squared length of each row of the inverse."""
    reduced: FloatArray
    """The reduced cost of each column."""
    members: FloatArray
    """For each cut, 1 at the nodes of its set and 0 elsewhere."""


class PivotBuffers(NamedTuple):
    """What the steps of one pivot hand to each other. Subroutines cannot allocate, so the kernel provides them."""

    rates: FloatArray
    """For each column, how fast it would mend the leaving row. It is padded by 2 · LANES."""
    cut_nodes: IntArray
    """The nodes of the cut that is being priced."""
    constraints: IntArray
    """The constraints in which the entering column has a 1."""
    direction: FloatArray
    """For each row, how fast its value falls as the entering column rises."""
    changed_rows: IntArray
    """The rows whose direction is not 0, except the leaving one."""


@subroutine
def start_relaxation(lp: Relaxation, excess: FloatArray) -> None:
    """Leave each node by an edge of no excess. The rows for entering a node start with a banned column, 0 → 0."""
    inverse, basis, values, norms, reduced, _ = lp
    n = len(excess)
    for row in range(2 * n):
        for column in range(inverse.shape[1]):
            inverse[row, column] = 0.0
        inverse[row, row] = values[row] = norms[row] = 1.0
        basis[row] = 0
    for tail in range(n):
        chosen, need = 0, -np.inf
        for head in range(n):
            reduced[at(tail * n + head)] = excess[tail, head]
            if excess[tail, head] == 0 and values[n + head] > need:
                chosen, need = head, values[n + head]
        basis[tail] = tail * n + chosen
        inverse[n + chosen, tail] = -1.0
        values[n + chosen] -= 1.0
        norms[n + chosen] += 1.0


@subroutine
def optimise(lp: Relaxation, cuts: int, room: float, pivots: int, buffers: PivotBuffers) -> tuple[float, int]:
    """Pivot until no row is violated. Returns the rise in the lower bound, and how many of `pivots` are left.

    The rise is infinite once it would reach `room`, or when the pivots run out.
    """
    rates, cut_nodes, constraints, direction, changed_rows = buffers
    n = lp.members.shape[1]
    rows, columns = 2 * n + cuts, n * n + cuts
    rise = 0.0
    while pivots > 0:
        leaving = _choose_leaving_row(lp, rows)
        if leaving < 0:
            return rise, pivots
        pivots -= 1
        violation = abs(lp.values[leaving])
        sign = 1.0 if lp.values[leaving] > 0 else -1.0

        _price_columns(lp.inverse[leaving], sign, lp.members, cuts, cut_nodes, rates)
        entering, step = _choose_entering_column(lp.reduced, rates, columns, (room - rise) / violation)
        if entering < 0:
            break
        rise += step * violation
        _lower_reduced_costs(lp.reduced, rates, columns, entering, step)
        _find_direction(lp.inverse, lp.members, cuts, entering, constraints, direction)
        _exchange(lp, rows, leaving, entering, sign / rates[entering], direction, changed_rows)
    return np.inf, pivots


@inlined
def _choose_leaving_row(lp: Relaxation, rows: int) -> int:
    """The steepest edge: the row with the largest violation for its length, or -1 if none is violated."""
    _, basis, values, norms, reduced, _ = lp
    leaving, steepest = -1, ZERO * ZERO
    for row in range(rows):
        violation = abs(values[row]) * ((values[row] < 0) | (reduced[at(basis[row])] == BANNED))
        if violation * violation > steepest * norms[row]:
            leaving, steepest = row, violation * violation / norms[row]
    return leaving


@inlined
def _price_columns(
    pivot_row: FloatArray, sign: float, members: FloatArray, cuts: int, cut_nodes: IntArray, rates: FloatArray
) -> None:
    """Fill in `rates`. An edge has a 1 in the rows of its two ends, and in each cut that holds both."""
    n = members.shape[1]
    for tail in range(n):
        leaves = pivot_row[tail]
        for head in range(n):
            rates[at(tail * n + head)] = sign * (leaves + pivot_row[at(n + head)])
    for cut in range(cuts):
        rate = rates[at(n * n + cut)] = sign * pivot_row[at(2 * n + cut)]
        if abs(rate) > ZERO * ZERO:
            size = 0
            for node in range(n):
                cut_nodes[at(size)] = node
                size += members[cut, node] != 0
            for first in range(size):
                for second in range(size):
                    rates[at(cut_nodes[first] * n + cut_nodes[second])] += rate


@inlined
def _choose_entering_column(reduced: FloatArray, rates: FloatArray, columns: int, limit: float) -> tuple[int, float]:
    """The ratio test: the column with the least reduced cost for its rate, and that ratio. -1 if none is in `limit`."""
    entering, step = -1, limit
    for block in range(0, columns, 2 * LANES):
        # Whole blocks are ruled out by vector instructions.
        cheaper = 0
        for offset in range(2 * LANES):
            cheaper += reduced[at(block + offset)] < step * rates[at(block + offset)]
        if cheaper:
            for column in range(block, min(block + 2 * LANES, columns)):
                if reduced[at(column)] < step * rates[at(column)] and rates[at(column)] > ZERO:
                    entering, step = column, max(reduced[at(column)], 0.0) / rates[at(column)]
            if step == 0:
                break
    return entering, step


@inlined
def _lower_reduced_costs(reduced: FloatArray, rates: FloatArray, columns: int, entering: int, step: float) -> None:
    """Move the dual solution by `step`, which brings the entering column's reduced cost to 0."""
    if step > 0:
        for column in range(columns):
            reduced[column] -= step * rates[column]
    reduced[entering] = 0.0


@inlined
def _find_direction(
    inverse: FloatArray, members: FloatArray, cuts: int, entering: int, constraints: IntArray, direction: FloatArray
) -> None:
    """Fill in `direction`: the inverse times the entering column, which has a 1 in only a few constraints."""
    n = members.shape[1]
    rows, edges = 2 * n + cuts, n * n
    constraints[0], count = 2 * n + entering - edges, 1
    if entering < edges:
        tail, head = divmod(entering, n)
        constraints[0], constraints[1], count = tail, n + head, 2
        for cut in range(cuts):
            constraints[at(count)] = 2 * n + cut
            count += members[cut, at(tail)] * members[cut, at(head)] != 0
    for row in range(rows):
        direction[row] = inverse[row, at(constraints[0])]
    for index in range(1, count):
        for row in range(rows):
            direction[row] += inverse[row, at(constraints[index])]


@inlined
def _exchange(
    lp: Relaxation, rows: int, leaving: int, entering: int, scale: float, direction: FloatArray, changed_rows: IntArray
) -> None:
    """Give the leaving row to the entering column: scale that row, and take multiples of it from the others."""
    inverse, basis, values, norms, _, _ = lp
    pivot_row, value = inverse[leaving], values[leaving]
    width = (rows + LANES - 1) // LANES * LANES
    count = 0
    for row in range(rows):
        changed_rows[at(count)] = row
        count += (abs(direction[row]) > ZERO * ZERO) & (row != leaving)

    for column in range(width):
        pivot_row[column] *= scale
    basis[leaving], values[leaving] = entering, value * scale
    norms[leaving] *= scale * scale
    for index in range(count):
        changed = at(changed_rows[index])
        multiple, norm = direction[changed], 0.0
        for column in range(width):
            entry = inverse[changed, column] = inverse[changed, column] - multiple * pivot_row[column]
            norm += entry * entry
        norms[changed] = norm
        values[changed] -= multiple * value * scale


@subroutine
def add_cut(lp: Relaxation, cuts: int, labels: IntArray, label: int) -> int:
    """Forbid a subtour on the nodes with this label. Returns the new number of cuts, or -1 if there is no room."""
    inverse, basis, values, norms, reduced, members = lp
    n = members.shape[1]
    rows, edges = 2 * n + cuts, n * n
    # A cut that has gone slack gives up its place.
    new, cut = rows, cuts
    for row in range(rows):
        if basis[row] >= edges and values[row] > ZERO:
            new, cut = row, basis[row] - edges
    if cut == len(members):
        return -1

    # A set and the rest of the nodes give the same cut, and the smaller has fewer edges.
    size = 0
    for node in range(n):
        size += labels[node] == label
    for node in range(n):
        members[cut, node] = (labels[node] == label) == (2 * size <= n)

    for column in range(inverse.shape[1]):
        inverse[new, column] = 0.0
    inverse[new, 2 * n + cut] = 1.0
    basis[new], values[new], reduced[edges + cut] = edges + cut, min(size, n - size) - 1.0, 0.0
    for row in range(rows):
        tail, head = divmod(np.uint32(basis[row]), np.uint32(n))
        if tail < n and tail != head and members[cut, tail] * members[cut, head] != 0:
            values[new] -= values[row]
            for column in range(inverse.shape[1]):
                inverse[at(new), column] -= inverse[row, column]
    norm = 0.0
    for column in range(inverse.shape[1]):
        norm += inverse[at(new), column] * inverse[at(new), column]
    norms[new] = norm
    return max(cuts, cut + 1)
