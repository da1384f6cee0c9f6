"""Checks and sums on weight matrices, shared by every solver."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError

LARGEST_WEIGHT = 1e200
"""Leaves room to add weights up without overflow."""


def square_matrix(weights: FloatArray) -> FloatArray:
    """The weights as a writable C-ordered float64 array, so that each kernel is compiled for one type only."""
    try:
        matrix = np.ascontiguousarray(weights, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The weights must be a square matrix of numbers: {error}") from error
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise InputError(f"The weights must be a square matrix with at least one node, not of shape {matrix.shape}.")
    return matrix if matrix.flags.behaved else matrix.copy()


def require_finite(weights: FloatArray) -> None:
    """No tour uses the diagonal, so anything may stand there."""
    usable = (weights <= LARGEST_WEIGHT) & (weights >= -LARGEST_WEIGHT)
    np.fill_diagonal(usable, True)
    if not usable.all():
        tail, head = np.argwhere(~usable)[0]
        raise InputError(
            f"The weight from node {tail} to node {head} is {weights[tail, head]}. "
            f"Give a number within ±{LARGEST_WEIGHT:g}; a large one, such as 1e9, forbids a move."
        )


def starting_order(start: IntArray | None, size: int) -> IntArray:
    """A fresh int64 copy of `start`, turned to begin at node 0. Without one, the nodes as they are numbered."""
    if start is None:
        return np.arange(size, dtype=np.int64)
    nodes = np.asarray(start)
    listed = nodes.tolist()
    if nodes.ndim != 1 or sorted(listed) != list(range(size)):
        raise InputError(f"A starting tour must list each of the nodes 0 to {size - 1} once.")
    first = listed.index(0)
    return (np.roll(nodes, -first) if first else nodes).astype(np.int64)


def tour_cost(weights: FloatArray, order: IntArray) -> float:
    if len(order) == 1:
        return 0.0
    return float(weights[order[:-1], order[1:]].sum() + weights[order[-1], order[0]])


def follow(successors: list[int], first: int = 0) -> list[int]:
    """The cycle through `first`, given each node's successor."""
    cycle = [first]
    while (node := successors[cycle[-1]]) != first:
        cycle.append(node)
    return cycle
