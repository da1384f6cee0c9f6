"""Feasibility is checked here from the edges alone, with none of the engine's own code."""

import subprocess
import sys
from dataclasses import replace
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from invroute.errors import InputError
from invroute.learning import Example, LearningSettings, learn
from invroute.problems import (
    BackhaulProblem,
    CapacitatedFleetProblem,
    NoFeasibleRoutes,
    PickupDeliveryProblem,
    TimeWindowProblem,
    edge_routes,
    synthetic_instance,
)
from invroute.problems.fleet_search import integer_costs


def drivable(problem, route):
    if isinstance(problem, PickupDeliveryProblem):
        aboard = {}
        pickups = {pickup: (delivery, load) for pickup, delivery, load in problem.requests}
        for node in route:
            if node in pickups:
                aboard.update([pickups[node]])
            elif aboard.pop(node, None) is None:
                return False
            if sum(aboard.values()) > problem.capacity:
                return False
        return not aboard
    if isinstance(problem, BackhaulProblem):
        collects = [problem.pickups[node] > 0 for node in route]
        loads = [sum(amounts[node] for node in route) for amounts in (problem.deliveries, problem.pickups)]
        return not collects[0] and collects == sorted(collects) and max(loads) <= problem.capacity
    if isinstance(problem, TimeWindowProblem):
        time = problem.time_windows[0][0]
        for here, there in pairwise([0, *route, 0]):
            time = max(time + problem.travel_times[here][there], problem.time_windows[there][0])
            if time > problem.time_windows[there][1]:
                return False
            time += problem.service_times[there]
    return sum(problem.demands[node] for node in route) <= problem.capacity


def assert_feasible(problem, edges):
    assert set(np.unique(edges)) == {0, 1}
    assert (edges.sum(axis=0)[1:] == 1).all() and (edges.sum(axis=1)[1:] == 1).all()
    assert edges[0].sum() <= problem.vehicles and not edges.trace()
    reached = 0
    for node in np.flatnonzero(edges[0]):
        route = []
        while node:
            route.append(node)
            (node,) = np.flatnonzero(edges[node])
        assert drivable(problem, route), route
        reached += len(route)
    assert reached == len(edges) - 1


def capacitated(random, customers):
    demands = [0, *random.integers(1, 9, customers)]
    return CapacitatedFleetProblem(demands=demands, capacity=20, vehicles=2 + customers // 3, iterations=60)


def time_windows(random, customers):
    problem = synthetic_instance(customers).problem
    windows = [problem.time_windows[0], *random.permutation(problem.time_windows[1:])]
    # Thirds have no exact decimal form, so they meet the rounding to integers.
    return replace(problem, time_windows=windows, travel_times=problem.travel_times * 2 / 3, iterations=60)


def backhauls(random, customers):
    loads = np.array([0, *random.integers(1, 9, customers)])
    collects = np.array([0, *(random.permutation(customers) < customers // 3)])
    fleet = {"capacity": 20, "vehicles": 1 + customers // 3, "iterations": 60}
    return BackhaulProblem(deliveries=loads * (1 - collects), pickups=loads * collects, **fleet)


def pickup_delivery(random, customers):
    pairs = random.permutation(customers).reshape(-1, 2) + 1
    requests = np.column_stack([pairs, random.integers(1, 9, len(pairs))])
    return PickupDeliveryProblem(requests=requests, capacity=12, vehicles=3, iterations=60)


KINDS = [capacitated, time_windows, backhauls, pickup_delivery]


def brute_force(problem, weights):
    customers = range(1, len(weights))
    return min(
        sum(weights[edge] for route in routes for edge in pairwise([0, *route, 0]))
        for order in permutations(customers)
        for breaks in range(min(problem.vehicles, len(customers)))
        for cuts in combinations(range(1, len(order)), breaks)
        for routes in [[order[start:end] for start, end in pairwise([0, *cuts, len(order)])]]
        if all(drivable(problem, route) for route in routes)
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("scale", ["ordinary", "negative", "tiny", "forbidding", "zero"])
def test_routes_are_feasible_under_any_weights(kind, scale):
    random = np.random.default_rng(1)
    problem, weights = kind(random, 24), random.random((25, 25))
    weights = {
        "ordinary": 1000 * weights,
        "negative": weights - 2,
        "tiny": 1e-9 * weights,
        "forbidding": np.where(weights > 0.7, 1e100, weights),
        "zero": 0 * weights,
    }[scale]
    edges = problem.solve(weights)
    assert_feasible(problem, edges)
    assert (problem.example(edge_routes(edges)).expert == edges).all()
    assert (problem.solve(weights) == edges).all()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(2))
def test_small_problems_reach_the_optimum_with_negative_weights(kind, seed):
    random = np.random.default_rng(seed)
    problem, weights = replace(kind(random, 6), iterations=1000), random.normal(size=(7, 7))
    edges = problem.solve(weights)
    assert_feasible(problem, edges)
    assert np.vdot(weights, edges) == pytest.approx(brute_force(problem, weights))


@pytest.mark.parametrize("kind", KINDS)
def test_a_short_search_never_loses_to_its_start(kind):
    random = np.random.default_rng(2)
    problem, weights = kind(random, 24), random.random((25, 25))
    good = replace(problem, iterations=500).solve(weights)
    edges = replace(problem, iterations=1).solve(weights, good)
    assert_feasible(problem, edges)
    assert np.vdot(weights, edges) <= np.vdot(weights, good)


@pytest.mark.parametrize(
    ("kind", "customers"),
    [(capacitated, 8), (capacitated, 14), (time_windows, 14), (backhauls, 14), (pickup_delivery, 10)],
)
def test_learning_brings_test_routes_closer_to_the_experts(kind, customers):
    random, town = np.random.default_rng(3), synthetic_instance(customers)
    problems = [kind(random, customers) for _ in range(32)]
    examples = [Example(each, replace(each, iterations=150).solve(town.problem.travel_times)) for each in problems]
    weights = learn(examples[:20], town.distances, LearningSettings(epochs=3, step_size=0.1, update="exponentiated"))

    def difference(theta):
        predictions = [(example, example.predict(theta)) for example in examples[20:]]
        for example, edges in predictions:
            assert_feasible(example.problem, edges)
        return sum(np.abs(edges - example.expert).sum() for example, edges in predictions)

    assert difference(weights) < 0.8 * difference(town.distances)


def test_lifting_negative_weights_favours_no_size_of_fleet():
    weights = np.random.default_rng(0).normal(size=(4, 4))
    costs = integer_costs(weights, 1e6)
    problem = CapacitatedFleetProblem(demands=[0, 1, 1, 1], capacity=3, vehicles=3)
    choices = [problem.example(routes).expert for routes in ([[1, 2, 3]], [[2, 1], [3]], [[1], [2], [3]])]
    real, rounded = (np.diff([np.vdot(matrix, edges) for edges in choices]) for matrix in (weights, costs))
    assert costs.min() >= 0
    assert rounded / real == pytest.approx(np.full(2, rounded[0] / real[0]), rel=1e-4)


@pytest.mark.parametrize(
    "problem",
    [
        CapacitatedFleetProblem(demands=[0, 2, 2, 2], capacity=3, vehicles=2),
        CapacitatedFleetProblem(demands=[0, *[2] * 13], capacity=3, vehicles=12),
        BackhaulProblem(deliveries=[0, 1, 0, 0], pickups=[0, 0, 2, 2], capacity=3, vehicles=2),
        replace(synthetic_instance(3).problem, time_windows=np.tile([0, 1], (4, 1))),
    ],
)
@pytest.mark.filterwarnings("ignore::pyvrp.exceptions.PenaltyBoundWarning")
def test_an_infeasible_problem_says_so(problem):
    with pytest.raises(NoFeasibleRoutes, match="Add vehicles"):
        problem.solve(np.ones((problem.nodes, problem.nodes)))


FLEET = {"capacity": 4, "vehicles": 2}
LOADED = CapacitatedFleetProblem(demands=[0, 2, 2, 2], **FLEET)
BACKHAUL = BackhaulProblem(deliveries=[0, 1, 1, 0], pickups=[0, 0, 0, 2], **FLEET)
PAIRED = PickupDeliveryProblem(requests=[(1, 2, 3), (3, 4, 3)], **FLEET)
TIMED = TimeWindowProblem(
    demands=[0, 1, 1],
    travel_times=np.ones((3, 3)),
    service_times=[0, 2, 2],
    time_windows=[(0, 9), (0, 3), (0, 9)],
    **FLEET,
)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: LOADED.example([[1, 2, 3]]), "Route 1 carries 6"),
        (lambda: LOADED.example([[1, 2], [2, 3]]), "exactly once"),
        (lambda: LOADED.example([[1], [2], [3]]), "3 routes for 2 vehicles"),
        (lambda: BACKHAUL.example([[1, 3, 2]]), "after a pickup"),
        (lambda: BACKHAUL.example([[1, 2], [3]]), "Route 2 starts with the pickup"),
        (lambda: PAIRED.example([[2, 1], [3, 4]]), "before its pickup"),
        (lambda: PAIRED.example([[1, 4], [3, 2]]), "only one of"),
        (lambda: PAIRED.example([[1, 3, 2, 4]]), "carries 6"),
        (lambda: TIMED.example([[2, 1]]), "reaches node 1 at 4"),
        (lambda: LOADED.solve(np.ones((3, 3))), "4 by 4"),
        (lambda: LOADED.solve(np.full((4, 4), np.nan)), "finite"),
        (lambda: replace(LOADED, demands=[1, 1]), "0 for the depot"),
        (lambda: replace(LOADED, demands=[0, 5]), "Customer 1 alone"),
        (lambda: replace(LOADED, vehicles=1), "need 6 in all"),
        (lambda: replace(BACKHAUL, pickups=[0, 1, 0, 0]), "a delivery and a pickup"),
        (lambda: replace(PAIRED, requests=[(1, 1, 1)]), "exactly once"),
        (lambda: replace(TIMED, time_windows=[(0, 9), (3, 2), (0, 9)]), "node 1 closes before"),
        (lambda: replace(TIMED, service_times=[1]), "service_times"),
    ],
)
def test_bad_input_names_its_fault(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_importing_the_problems_leaves_pyvrp_alone():
    check = "import sys, invroute.problems; sys.exit('pyvrp' in sys.modules or 'vrplib' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
