"""What every solver promises."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from invroute.errors import InputError
from invroute.problems.tour import TourProblem, tour_edges
from invroute.solvers import get_solver
from tests.solvers.oracles import assert_is_tour, cheapest, cost_of, streets, zones

PROVERS = ("native", "gurobi", "cpsat")
KINDS = {
    "asymmetric": lambda weights: weights,
    "symmetric": lambda weights: weights + weights.T,
    "negative": lambda weights: -weights,
    "both signs": lambda weights: weights - 0.5,
    "tiny": lambda weights: weights * 1e-100,
    "huge": lambda weights: weights * 1e100,
    "far from zero": lambda weights: weights + 1e9,
    "tied": lambda weights: np.floor(weights * 3),
    "all equal": np.ones_like,
    "all zero": np.zeros_like,
}


def test_one_node(solver):
    tour = solver.solve(np.array([[5.0]]))
    assert (tour.order.tolist(), tour.cost, tour.proven_optimal, tour.solver) == ([0], 0.0, True, solver.name)


def test_two_nodes(solver):
    tour = solver.solve(np.array([[9.0, -2.0], [5.0, 9.0]]))
    assert (tour.order.tolist(), tour.cost, tour.proven_optimal) == ([0, 1], 3.0, True)


def test_three_nodes_go_the_cheaper_way_round(solver):
    weights = np.array([[0, 5, 1], [1, 0, 5], [5, 1, 0]])
    assert solver.solve(weights).order.tolist() == [0, 2, 1]
    assert solver.solve(weights.T, np.array([0, 2, 1])).order.tolist() == [0, 1, 2]


@pytest.mark.parametrize("kind", KINDS)
def test_agrees_with_brute_force(solver, kind):
    for seed in range(10):
        size = 4 + seed % 5
        weights = KINDS[kind](np.random.default_rng(seed).random((size, size)))
        tour = solver.solve(weights)
        assert_is_tour(tour, weights)
        assert tour.cost <= cheapest(weights) + 1e-5 * np.ptp(weights)
        assert tour.proven_optimal or solver.name not in PROVERS


@pytest.mark.parametrize("penalty", [1.0, 1e6, 1e100])
def test_forbidden_moves_do_not_drown_small_distances(solver, penalty):
    weights = streets(7, 1) * 1e-4
    weights[np.arange(6), np.arange(1, 7)] = weights[0, weights[0].argsort()[1]] = penalty
    assert solver.solve(weights).cost == pytest.approx(cheapest(weights), rel=1e-6)


def test_a_greedy_start_that_ends_in_a_forbidden_move(solver):
    weights = 1 + np.random.default_rng(2).random((7, 7))
    weights[np.arange(6), np.arange(1, 7)] = 0.9
    weights[6, 0] = 1e100
    assert solver.solve(weights).cost == pytest.approx(cheapest(weights), rel=1e-6)


def test_the_diagonal_is_ignored_and_the_arguments_are_untouched(solver):
    weights, start = streets(8, 0), np.arange(8)
    expected = solver.solve(weights).cost
    np.fill_diagonal(weights, [np.nan, np.inf, -np.inf, -1e9] * 2)
    before = weights.copy()
    assert solver.solve(weights, start).cost == expected
    np.testing.assert_array_equal(weights, before)
    np.testing.assert_array_equal(start, np.arange(8))


def test_is_never_dearer_than_the_start(solver):
    for seed in range(3):
        weights = zones(20, seed)
        best = get_solver().solve(weights)
        assert solver.solve(weights, np.roll(best.order, 3)).cost <= cost_of(weights, best.order) + 1e-12


def test_threads_get_the_same_tours(solver):
    problems = [np.round(zones(12, seed)) for seed in range(6)]
    alone = [solver.solve(weights).order.tolist() for weights in problems]
    with ThreadPoolExecutor(4) as pool:
        assert [tour.order.tolist() for tour in pool.map(solver.solve, problems[::-1] * 2)] == alone[::-1] * 2


@pytest.mark.parametrize("size", [40, 120])
def test_running_out_of_time_still_gives_a_tour(solver, size):
    weights = streets(size, 0)
    tour = get_solver(solver.name, time_limit=0.001).solve(weights + weights.T)
    assert_is_tour(tour, weights + weights.T)
    assert not tour.proven_optimal


@pytest.mark.parametrize(
    ("weights", "start", "message"),
    [
        (np.ones((2, 3)), None, "square"),
        (np.ones((0, 0)), None, "at least one node"),
        ([["a"]], None, "numbers"),
        (np.where(np.eye(4, k=1), np.nan, 1), None, "from node 0 to node 1 is nan"),
        (np.where(np.eye(4, k=-2), np.inf, 1), None, "from node 2 to node 0 is inf"),
        (np.ones((4, 4)), [0, 1, 1, 2], "each of the nodes 0 to 3 once"),
        (np.ones((4, 4)), [0, 1, 2], "each of the nodes 0 to 3 once"),
    ],
)
def test_bad_input(solver, weights, start, message):
    with pytest.raises(InputError, match=message):
        solver.solve(weights, start)


def test_as_a_problem_of_the_learner(solver):
    weights = zones(6, 0)
    edges = TourProblem(solver).solve(weights, tour_edges(np.array([0, 3, 1, 5, 2, 4])))
    assert np.vdot(edges, weights) == pytest.approx(cheapest(weights))
