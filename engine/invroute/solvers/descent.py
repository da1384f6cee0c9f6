"""Many training steps on tours in one compiled call. The Python between them would cost as much as the solves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import kernel
from invroute.solvers.branch_and_cut import branch_and_cut
from invroute.solvers.native import NativeSolver


class PackedTours(NamedTuple):
    """Examples laid end to end, as a kernel can read them. The first four arrays have one entry an example."""

    sizes: IntArray
    pivots: IntArray
    """The budget for a proof. An example with none is left to the caller."""
    tour_starts: IntArray
    """Where the example begins in `tours`."""
    matrix_starts: IntArray
    """Where its flattened matrix begins in `positions` and `penalties`."""
    tours: IntArray
    positions: IntArray
    penalties: FloatArray

    def example(self, index: int) -> tuple[IntArray, IntArray, FloatArray]:
        """One example's order, and views of its two matrices."""
        size, tour, matrix = self.sizes[index], self.tour_starts[index], self.matrix_starts[index]
        edges = slice(matrix, matrix + size * size)
        return (
            self.tours[tour : tour + size],
            self.positions[edges].reshape(size, -1),
            self.penalties[edges].reshape(size, -1),
        )


def pack_tours(
    tours: Sequence[IntArray], positions: IntArray, penalties: FloatArray, solver: NativeSolver
) -> PackedTours:
    """Each example has an expert's order, a matrix of places in θ and one of fixed costs, both flattened."""
    sizes = np.array([len(tour) for tour in tours], dtype=np.int64)
    return PackedTours(
        sizes=sizes,
        pivots=np.array([solver.first_pivots(len(tour)) for tour in tours], dtype=np.int64),
        tour_starts=sizes.cumsum() - sizes,
        matrix_starts=(sizes**2).cumsum() - sizes**2,
        tours=np.concatenate(tours, dtype=np.int64),
        positions=positions,
        penalties=penalties,
    )


@kernel
def descend(
    theta: FloatArray, indices: IntArray, examples: PackedTours, margin: float, step_size: float, floor: float
) -> tuple[int, float]:
    """The standard update for each of `indices`, until a solve is not proven. Returns how many, and their total loss.

    No weight falls below `floor`. Pass floats: a whole number would compile the kernel again.
    """
    tours, positions, penalties = examples.tours, examples.positions, examples.penalties
    loss = 0.0
    for done in range(len(indices)):
        index = indices[done]
        size, pivots = examples.sizes[index], examples.pivots[index]
        tour, matrix = examples.tour_starts[index], examples.matrix_starts[index]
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
