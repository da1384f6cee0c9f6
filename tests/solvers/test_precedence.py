from itertools import combinations, permutations

import numpy as np
import pytest

from invroute.errors import InputError
from invroute.solvers.precedence import improve_order, order_cost


def instance(size, seed):
    random = np.random.default_rng(seed)
    return random.normal(size=(size, size)), random.normal(size=(size, size)) * 3 / size


def test_the_cost_counts_each_leg_and_each_pair_of_drop_offs():
    legs, pairs = instance(5, 0)
    order = [0, 3, 1, 4, 2]
    expected = legs[order, np.roll(order, -1)].sum() + sum(pairs[pair] for pair in combinations(order[1:], 2))
    assert order_cost(legs, pairs, np.array(order)) == pytest.approx(expected)


@pytest.mark.parametrize("size", range(1, 8))
def test_small_orders_are_the_cheapest_of_all(size):
    for seed in range(4):
        legs, pairs = instance(size, seed)
        cheapest = min(order_cost(legs, pairs, np.array([0, *rest])) for rest in permutations(range(1, size)))
        found = improve_order(legs, pairs, [np.arange(size)], kicks=50)
        assert order_cost(legs, pairs, found) == pytest.approx(cheapest)


@pytest.mark.parametrize("seed", range(3))
def test_more_effort_never_gives_a_dearer_order(seed):
    legs, pairs = instance(80, seed)
    starts = [np.arange(80), np.random.default_rng(seed).permutation(80)]
    orders = [starts[0], improve_order(legs, pairs, starts[:1]), improve_order(legs, pairs, starts, kicks=100)]
    assert all(order[0] == 0 and sorted(order) == list(range(80)) for order in orders)
    first, improved, kicked = (order_cost(legs, pairs, order) for order in orders)
    assert first > improved > kicked


def test_pairs_alone_sort_the_nodes():
    ranks = np.random.default_rng(0).permutation(60)
    order = improve_order(np.zeros((60, 60)), ranks[:, None] > ranks, [np.arange(60)])
    assert (np.diff(ranks[order[1:]]) > 0).all()


@pytest.mark.parametrize("penalty", [1e9, 1e15, 1e100])
def test_huge_penalties_are_obeyed_and_the_search_ends(penalty):
    legs, pairs = instance(50, 0)
    legs[np.arange(1, 49), np.arange(2, 50)] = pairs[:40, 40:] = penalty
    order = improve_order(legs, pairs, [np.arange(50)], kicks=20)
    assert order_cost(legs, pairs, order) < 1e3


def test_costs_that_are_no_numbers_are_refused():
    legs, pairs = instance(4, 0)
    pairs[1, 2] = np.nan
    with pytest.raises(InputError, match="from node 1 to node 2 is nan"):
        improve_order(legs, pairs, [np.arange(4)])
