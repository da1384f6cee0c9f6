"""The linear relaxation of a tour, solved by a dual simplex method that is written for its structure.

Rows 0 to n−1 say that each node is left once, and rows n to 2n−1 that each is entered once. Each further row is a
subtour cut: at most |S| − 1 edges lie within the node set S. Column i·n + j is the edge from i to j, and column
n² + k is the slack of cut k. With under a hundred rows, the inverse of the basis is best kept whole.
"""

from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, subroutine

BANNED = np.inf
"""The reduced cost of a column that must be 0. It never enters the basis, and leaves once it is not 0."""
ZERO = 1e-7
"""Values and the inverse are small fractions whatever the weights, so their tolerance can be absolute."""
LANES = 16
"""Rows of the inverse are padded to a multiple of this, which spares vector loops their scalar ends."""


class Relaxation(NamedTuple):
    inverse: FloatArray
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
def optimise(
    lp: Relaxation, cuts: int, room: float, pivots: int, work: FloatArray, picks: IntArray
) -> tuple[float, int]:
    """Pivot until no row is violated. Returns the rise in the lower bound, and how many of `pivots` are left.

    The rise is infinite once it would reach `room`, or when the pivots run out.
    """
    inverse, basis, values, norms, reduced, members = lp
    n = members.shape[1]
    rows, edges = 2 * n + cuts, n * n
    width = (rows + LANES - 1) // LANES * LANES
    rise = 0.0
    while pivots > 0:
        # The steepest edge: the largest violation for the length of its row.
        leaving, steepest = -1, ZERO * ZERO
        for row in range(rows):
            violation = abs(values[row]) * ((values[row] < 0) | (reduced[at(basis[row])] == BANNED))
            if violation * violation > steepest * norms[row]:
                leaving, steepest = row, violation * violation / norms[row]
        if leaving < 0:
            return rise, pivots
        pivots -= 1
        pivot_row, value = inverse[leaving], values[leaving]
        sign = 1.0 if value > 0 else -1.0

        # How fast each column would mend the violated row.
        for tail in range(n):
            leaves = pivot_row[tail]
            for head in range(n):
                work[at(tail * n + head)] = sign * (leaves + pivot_row[at(n + head)])
        for cut in range(cuts):
            rate = work[at(edges + cut)] = sign * pivot_row[at(2 * n + cut)]
            if abs(rate) > ZERO * ZERO:
                size = 0
                for node in range(n):
                    picks[at(size)] = node
                    size += members[cut, node] != 0
                for first in range(size):
                    for second in range(size):
                        work[at(picks[first] * n + picks[second])] += rate

        # The column that mends it most cheaply. Whole blocks are ruled out by vector instructions.
        entering, step = -1, (room - rise) / abs(value)
        for block in range(0, edges + cuts, 2 * LANES):
            cheaper = 0
            for offset in range(2 * LANES):
                cheaper += reduced[at(block + offset)] < step * work[at(block + offset)]
            if cheaper:
                for column in range(block, min(block + 2 * LANES, edges + cuts)):
                    if reduced[at(column)] < step * work[at(column)] and work[at(column)] > ZERO:
                        entering, step = column, max(reduced[at(column)], 0.0) / work[at(column)]
                if step == 0:
                    break
        if entering < 0:
            break
        if step > 0:
            rise += step * abs(value)
            for column in range(edges + cuts):
                reduced[column] -= step * work[column]
        reduced[entering] = 0.0
        scale = sign / work[entering]

        # The entering column in terms of the basis. It touches few rows.
        picks[0], size = 2 * n + entering - edges, 1
        if entering < edges:
            tail, head = divmod(entering, n)
            picks[0], picks[1], size = tail, n + head, 2
            for cut in range(cuts):
                picks[at(size)] = 2 * n + cut
                size += members[cut, at(tail)] * members[cut, at(head)] != 0
        for row in range(rows):
            work[row] = inverse[row, at(picks[0])]
        for index in range(1, size):
            for row in range(rows):
                work[row] += inverse[row, at(picks[index])]
        work[leaving] = 0.0
        size = 0
        for row in range(rows):
            picks[at(size)] = row
            size += abs(work[row]) > ZERO * ZERO

        for column in range(width):
            pivot_row[column] *= scale
        basis[leaving], values[leaving] = entering, value * scale
        norms[leaving] *= scale * scale
        for index in range(size):
            touched = at(picks[index])
            rate, norm = work[touched], 0.0
            for column in range(width):
                entry = inverse[touched, column] = inverse[touched, column] - rate * pivot_row[column]
                norm += entry * entry
            norms[touched] = norm
            values[touched] -= rate * value * scale
    return np.inf, pivots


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
