"""Many training steps on tours in one compiled call. The Python between them would cost as much as the solves."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import kernel
from invroute.solvers.branch_and_cut import branch_and_cut


@kernel
def descend(
    theta: FloatArray,
    indices: IntArray,
    index_of: IntArray,
    tours: IntArray,
    positions: IntArray,
    penalties: FloatArray,
    rule: FloatArray,
) -> tuple[int, float]:
    """The standard update for each of `indices`, until a solve is not proven. Returns how many, and their total loss.

    An example's row of `index_of` holds its size, its pivots, and where it begins in `tours` and in the flattened
    matrices `positions` and `penalties`. `rule` holds the margin, the step size and the weights' floor.
    """
    margin, step_size, floor = rule[0], rule[1], rule[2]
    loss = 0.0
    for done in range(len(indices)):
        row = indices[done]
        size, pivots, tour, matrix = index_of[row, 0], index_of[row, 1], index_of[row, 2], index_of[row, 3]
        if not pivots:
            return done, loss
        weights, order, driven = np.empty((size, size)), np.empty(size, np.int64), np.empty(size, np.int64)
        for place in range(size):
            order[place] = tours[tour + place]
            driven[order[place]] = tours[tour + (place + 1) % size]
        for tail in range(size):
            for head in range(size):
                edge = matrix + tail * size + head
                handicap = margin if driven[tail] == head else -margin
                weights[tail, head] = theta[positions[edge]] + penalties[edge] + handicap
        if not branch_and_cut(weights, order, pivots)[1]:
            return done, loss
        for place in range(size):
            tail, head = order[place], order[(place + 1) % size]
            if head != driven[tail]:
                loss += weights[tail, driven[tail]] - weights[tail, head]
                cheaper, dearer = positions[matrix + tail * size + driven[tail]], positions[matrix + tail * size + head]
                theta[cheaper] = max(theta[cheaper] - step_size, floor)
                theta[dearer] = max(theta[dearer] + step_size, floor)
    return len(indices), loss
