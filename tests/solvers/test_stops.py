import numpy as np
import pytest

from invroute.errors import InputError
from invroute.solvers import get_solver, order_stops
from tests.solvers.oracles import assert_is_tour, cheapest, split, streets


def ordered(costs, groups, solver):
    tour = order_stops(costs, groups, solver)
    assert_is_tour(tour, costs)
    parts = np.split(tour.order[1:], np.cumsum([len(group) for group in groups])[:-1])
    assert [sorted(part) for part in parts] == [sorted(group) for group in groups]
    return tour


@pytest.mark.parametrize("sizes", [[1], [5], [1, 1], [1, 1, 1], [2, 3], [3, 1, 4], [2, 4, 2, 3]], ids=str)
def test_agrees_with_brute_force(solver, sizes):
    costs, groups = streets(sum(sizes) + 1, 3), split(sizes, 3)
    allowance = 1.1 if solver.name == "ortools" and len(costs) > 10 else 1 + 1e-6
    assert ordered(costs, groups, solver).cost <= cheapest(costs, groups) * allowance


@pytest.mark.parametrize("scale", [0.0, 1e-100, 1e100])
def test_groups_hold_at_any_scale(solver, scale):
    ordered(streets(25, 0) * scale, split([4, 14, 6], 0), solver)


def test_groups_hold_when_time_runs_out(solver):
    ordered(streets(61, 0), split([20, 5, 35], 0), get_solver(solver.name, time_limit=0.001))


@pytest.mark.parametrize("sizes", [[12, 12], [13, 3], [3, 15], [14, 16, 2], [1, 13, 1, 13], [5, 17, 9, 4]], ids=str)
@pytest.mark.parametrize("forbidden", [0.0, 0.2])
def test_native_is_exact_on_large_groups(sizes, forbidden):
    costs, groups = streets(sum(sizes) + 1, 5), split(sizes, 5)
    costs[np.random.default_rng(1).random(costs.shape) < forbidden] = 1e100
    tour = ordered(costs, groups, get_solver())
    assert tour.proven_optimal
    assert tour.cost == pytest.approx(ordered(costs, groups, get_solver("cpsat")).cost, rel=1e-8)


def test_a_group_too_large_to_prove():
    assert not ordered(streets(108, 0), split([3, 100, 4], 0), get_solver()).proven_optimal


def test_no_drop_offs_and_empty_groups(solver):
    assert order_stops(np.zeros((1, 1)), [], solver).order.tolist() == [0]
    assert order_stops(streets(3, 0), [[2], [], [1]], solver).order.tolist() == [0, 2, 1]


@pytest.mark.parametrize("groups", [[[1, 2]], [[1, 2], [2, 3]], [[0, 1], [2, 3]], [[1, 2], [4]], [[1.0, 2.0], [3.0]]])
def test_groups_must_hold_each_stop_once(groups):
    with pytest.raises(InputError, match="each of the stops 1 to 3 once"):
        order_stops(streets(4, 0), groups, get_solver())
