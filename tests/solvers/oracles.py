"""Slow and obviously right answers, and problems to try them on."""

from itertools import permutations, product

import numpy as np


def cost_of(weights, order):
    return sum(weights[tail, head] for tail, head in zip(order, [*order[1:], order[0]], strict=True))


def cheapest(weights, groups=None):
    """The least cost over every tour that follows the groups; by default, over every tour."""
    groups = [range(1, len(weights))] if groups is None else groups
    orders = np.array([(0, *sum(parts, ())) for parts in product(*map(permutations, groups))])
    return weights[orders, np.roll(orders, -1, axis=1)].sum(axis=1).min()


def streets(size, seed):
    """Distances between random points, a little longer one way than the other."""
    random = np.random.default_rng(seed)
    points = random.random((size, 2))
    return np.linalg.norm(points[:, None] - points, axis=2) * random.uniform(1, 1.2, (size, size))


def zones(size, seed, penalty=1.0):
    """A training problem: whole penalties that tie, small distances that break the ties, and a dear driver's tour."""
    random = np.random.default_rng(seed)
    ids = random.integers(3, size=(size, 3))
    weights = np.abs(ids[:, None] - ids).sum(axis=2) - 1.0
    weights[np.arange(size), np.roll(np.arange(size), -1)] += 2
    return penalty * weights + 0.01 * streets(size, seed)


def split(sizes, seed):
    """The stops from 1 on, shuffled into groups of these sizes."""
    return np.split(1 + np.random.default_rng(seed).permutation(sum(sizes)), np.cumsum(sizes)[:-1])


def assert_is_tour(tour, weights):
    assert tour.order[0] == 0
    assert sorted(tour.order.tolist()) == list(range(len(weights)))
    # Rounding grows with the terms, not with their sum, in which large weights of both signs may cancel.
    rounding = 2 * len(weights) * np.finfo(float).eps * cost_of(np.abs(weights), tour.order)
    assert abs(tour.cost - cost_of(weights, tour.order)) <= rounding
