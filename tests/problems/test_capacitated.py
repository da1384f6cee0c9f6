import itertools

import numpy as np
import pytest

from invroute.errors import InputError
from invroute.learning import Example
from invroute.problems.capacitated import CapacitatedProblem, edge_positions, edge_routes, route_edges

PROBLEMS = [
    CapacitatedProblem((1,), 1, 1),
    CapacitatedProblem((1, 1), 1, 2),
    CapacitatedProblem((1, 1, 1), 3, 5),
    CapacitatedProblem((1, 1, 1, 1, 1), 2, 3),
    CapacitatedProblem((3, 0, 2, 1, 4), 3, 4),
    CapacitatedProblem((1, 2, 1, 2, 1), 2, 9),
]


def every_answer(problem):
    count = len(problem.demands)
    for order in itertools.permutations(range(1, count + 1)):
        for cuts in itertools.combinations(range(1, count), problem.vehicles - 1):
            routes = [order[a:b] for a, b in itertools.pairwise([0, *cuts, count])]
            if all(sum(problem.demands[c - 1] for c in route) <= problem.capacity for route in routes):
                yield routes


def uses(routes, size):
    """How often each undirected edge is driven: 0, 1 or 2."""
    counts = np.zeros((size, size))
    for route in routes:
        for a, b in itertools.pairwise([0, *route, 0]):
            counts[min(a, b), max(a, b)] += 1
    return counts[np.triu_indices(size, 1)]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_matches_brute_force_on_weights_of_either_sign(problem):
    size = len(problem.demands) + 1
    answers = np.array([route_edges(routes, size) for routes in every_answer(problem)])
    for weights in np.random.default_rng(size).normal(size=(20, size, size)):
        edges = problem.solve(weights)
        problem.check(edge_routes(edges))
        assert np.vdot(weights, edges) == pytest.approx((answers * weights).sum(axis=(1, 2)).min())
        assert (route_edges(edge_routes(edges), size) == edges).all()


def test_the_loss_counts_a_doubled_edge_twice():
    problem, expert = PROBLEMS[4], [[5], [1, 4], [2, 3]]
    example = Example(problem, route_edges(expert, 6), positions=edge_positions(6))
    differences = uses(expert, 6) - np.array([uses(routes, 6) for routes in every_answer(problem)])
    for theta in np.random.default_rng(0).uniform(0, 4, (20, 15)):
        rival, loss = example.challenge(theta)
        assert loss == pytest.approx((differences @ theta + abs(differences).sum(axis=1)).max())
        gradient = np.bincount(*example.subgradient(rival), minlength=15)
        assert (gradient == uses(expert, 6) - uses(edge_routes(rival), 6)).all()


def test_twelve_customers_on_a_ring_are_served_around_it():
    order = np.append(0, 1 + np.random.default_rng(0).permutation(12))
    places = np.exp(2j * np.pi * np.argsort(order) / 13)
    edges = CapacitatedProblem((1,) * 12, 1, 12).solve(abs(places[:, None] - places))
    assert (edges == route_edges([order[1:].tolist()], 13)).all()


def test_the_start_wins_a_tie():
    start = route_edges([[2, 5], [4, 1, 3]], 6)
    assert (PROBLEMS[3].solve(np.ones((6, 6)), start) == start).all()


@pytest.mark.parametrize(
    ("demands", "vehicles", "capacity", "words"),
    [
        ((1,) * 13, 2, 9, "from 1 to 12"),
        ((1, 1), 3, 9, "3 vehicles for 2 customers"),
        ((1, 7, 1), 2, 5, "Customer 2 needs 7"),
        ((1,) * 7, 2, 3, "need 7 in all"),
        ((2, 2, 2), 2, 3, "cannot be split"),
        ((1, -1), 1, 3, "demand of customer 2"),
    ],
)
def test_an_impossible_set_up_is_explained(demands, vehicles, capacity, words):
    with pytest.raises(InputError, match=words):
        CapacitatedProblem(demands, vehicles, capacity)


@pytest.mark.parametrize(
    ("routes", "words"),
    [
        ([[1, 2, 3], [4, 6]], "no customer 6"),
        ([[1, 2, 3], [4, 1]], "Customer 1 is visited more than once"),
        ([[1, 2], [4]], "Nobody visits customer 3, 5"),
        ([[1, 2], [3], [4, 5]], "number of routes is 3"),
        ([[1], [2, 3, 4, 5]], "Route 2 carries 4"),
    ],
)
def test_infeasible_routes_are_explained(routes, words):
    with pytest.raises(InputError, match=words):
        PROBLEMS[3].check(routes)
