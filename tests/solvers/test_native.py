import numpy as np
import pytest

from invroute.solvers import get_solver, order_stops, warm_up
from invroute.solvers.branch_and_cut import branch_and_cut
from invroute.solvers.held_karp import cross_small_groups
from invroute.solvers.local_search import LocalSearch, iterate
from tests.solvers.oracles import assert_is_tour, cheapest, split, streets, zones

NATIVE = get_solver()
PROBLEMS = {
    "zones": zones,
    "large penalties": lambda size, seed: zones(size, seed, penalty=1e4),
    "ties": lambda size, seed: np.round(zones(size, seed)),
    "streets": streets,
    "symmetric": lambda size, seed: streets(size, seed) + streets(size, seed).T,
    "random": lambda size, seed: np.random.default_rng(seed).normal(size=(size, size)),
}


@pytest.mark.parametrize("kind", PROBLEMS)
def test_small_tours_against_brute_force(kind):
    for seed in range(60):
        weights = PROBLEMS[kind](4 + seed % 5, seed)
        tour = NATIVE.solve(weights)
        assert tour.proven_optimal
        assert tour.cost == pytest.approx(cheapest(weights), abs=1e-7)


@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.parametrize("sizes", [(15, 22, 30), pytest.param(range(10, 60), marks=pytest.mark.slow)])
def test_proofs_against_cpsat(kind, sizes):
    for size in sizes:
        weights = PROBLEMS[kind](size, size)
        tour = NATIVE.solve(weights)
        assert_is_tour(tour, weights)
        assert tour.proven_optimal or size > 30
        if tour.proven_optimal:
            assert tour.cost <= get_solver("cpsat").solve(weights).cost + 1e-6


def test_too_few_pivots_prove_nothing():
    weights = zones(30, 0)
    optimum = NATIVE.solve(weights).cost
    outcomes = [branch_and_cut(weights, np.arange(30), pivots) for pivots in range(2000)]
    assert {proven for _, proven in outcomes} == {False, True}
    assert all(cost == pytest.approx(optimum) for cost, proven in outcomes if proven)


@pytest.mark.parametrize("kind", ["zones", "streets", "symmetric"])
def test_local_search_comes_close_to_the_optimum(kind):
    problems = [PROBLEMS[kind](40, seed) for seed in range(8)]
    gaps = [(LocalSearch().solve(weights).cost - NATIVE.solve(weights).cost) / weights.std() for weights in problems]
    assert np.median(gaps) < 0.01


def test_local_search_on_the_smallest_tours():
    for seed in range(40):
        weights = PROBLEMS["random"](4 + seed % 4, seed)
        assert LocalSearch().solve(weights).cost == pytest.approx(cheapest(weights))


def test_a_large_tour_round_a_circle():
    size = 1200
    points = np.exp(2j * np.pi * np.random.default_rng(0).permutation(size) / size)
    tour = get_solver(time_limit=0.5).solve(np.abs(points[:, None] - points))
    assert tour.cost == pytest.approx(2 * np.pi, rel=1e-4)
    assert not tour.proven_optimal


def test_each_kernel_is_compiled_once_whatever_the_arrays():
    warm_up()
    for size in (9, 80):
        frozen = streets(size, 0)
        frozen.flags.writeable = False
        for weights in (frozen, frozen.T, frozen.astype(np.float32), (frozen * 100).astype(int), frozen.tolist()):
            NATIVE.solve(weights, np.arange(size, dtype=np.int32))
            order_stops(weights, [group.astype(np.uint8) for group in split([3, size - 4], 0)], NATIVE)
    assert [len(kernel.signatures) for kernel in (branch_and_cut, cross_small_groups, iterate)] == [1, 1, 1]
