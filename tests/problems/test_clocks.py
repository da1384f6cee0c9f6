"""Time windows mean the same whatever the clock's origin and unit."""

from dataclasses import replace

import numpy as np
import pytest

from invroute.errors import InputError
from invroute.problems import (
    BackhaulProblem,
    NoFeasibleRoutes,
    PickupDeliveryProblem,
    TimeWindowProblem,
    edge_routes,
    synthetic_instance,
)

UNIX = 1_700_000_000
TOWN = replace(synthetic_instance(12).problem, iterations=200)
CLOCKS = {
    "Unix seconds": (UNIX, 1),
    "Unix milliseconds": (UNIX, 1e3),
    "Unix nanoseconds": (UNIX, 1e9),
    "a spreadsheet's days": (45_000 * 86_400, 1 / 86_400),
    "before zero": (-UNIX, 1),
    "very far": (1e15, 1),
    "tiny": (0, 1e-30),
    "huge": (0, 1e30),
}


def on_clock(problem, origin, unit):
    return replace(
        problem,
        travel_times=problem.travel_times * unit,
        service_times=problem.service_times * unit,
        time_windows=(problem.time_windows + origin) * unit,
    )


def routes_of(problem, weights=TOWN.travel_times):
    return edge_routes(problem.solve(weights))


def line(windows, travel=60.0, service=0.0):
    nodes = len(windows)
    times = {"travel_times": np.full((nodes, nodes), travel), "service_times": np.full(nodes, service)}
    return TimeWindowProblem(demands=[0] * nodes, capacity=1, vehicles=1, time_windows=windows, iterations=50, **times)


@pytest.mark.parametrize("clock", CLOCKS)
def test_another_clock_gives_the_same_routes(clock):
    problem = on_clock(TOWN, *CLOCKS[clock])
    assert routes_of(problem) == routes_of(TOWN)
    assert problem.example(routes_of(TOWN)).expert.sum() > 12


@pytest.mark.filterwarnings("ignore::pyvrp.exceptions.PenaltyBoundWarning")
@pytest.mark.parametrize("clock", CLOCKS)
def test_one_second_late_is_late_on_any_clock(clock):
    late = on_clock(line([(0, 999), (0, 60), (0, 119)]), *CLOCKS[clock])
    with pytest.raises(InputError, match="reaches node 2"):
        late.example([[1, 2]])
    with pytest.raises(NoFeasibleRoutes):
        routes_of(late, np.ones((3, 3)))


def test_the_message_keeps_every_digit():
    with pytest.raises(InputError, match="at 1700000120, after its window closes at 1700000119"):
        on_clock(line([(0, 999), (0, 60), (0, 119)]), UNIX, 1).example([[1, 2]])


@pytest.mark.parametrize("day", [(0, 2 * UNIX), (0, 1e18), (UNIX, 1e300)])
def test_unix_windows_beside_windows_that_stand_for_no_limit(day):
    problem = line([day, (UNIX + 180, UNIX + 180), (UNIX + 60, UNIX + 60), (0, UNIX + 120), (UNIX + 61, day[1])])
    weights = np.ones((5, 5))
    weights[2, 3] = weights[1, 4] = 0
    assert routes_of(problem, weights) == [[2, 3, 1, 4]]


def test_windows_that_lie_years_apart():
    year = 365 * 86_400
    problem = line([(0, 99 * year), *[(count * year, count * year + 1) for count in (60, 20, 40)]], travel=0.5)
    assert routes_of(problem, np.ones((4, 4))) == [[2, 3, 1]]


@pytest.mark.parametrize("travel", [0.0, 1e-9])
def test_service_that_dwarfs_travel(travel):
    problem = line([(0, 4e9), (2e9, 2.1e9), (0, 1e8), (1e9, 1.1e9)], travel, service=1e9)
    assert routes_of(problem, np.ones((4, 4))) == [[2, 3, 1]]


@pytest.mark.parametrize("forbidding", [1e9, 1e30])
def test_a_huge_travel_time_forbids_a_move_and_blurs_no_window(forbidding):
    problem = line([(0, 1e18), (UNIX, UNIX + 120), (UNIX, UNIX + 120), (UNIX, UNIX)])
    problem.travel_times[3, 1] = forbidding
    assert routes_of(problem, 1 - np.eye(4, k=1)) == [[3, 2, 1]]


def test_a_trip_longer_than_a_gap_between_windows_stays_too_long():
    problem = line([(0, 1e6), (120, 120), (1120, 1120), (0, 200)])
    problem.travel_times[1, 2] = 1100
    assert routes_of(problem, np.array([[0, 1, 9, 0], [9, 0, 0, 1], [0, 9, 0, 9], [9, 0, 1, 0]])) == [[1, 3, 2]]


def test_backhauls_and_requests_keep_to_windows_if_they_have_them():
    timed = on_clock(line([(0, 999), (0, 999), (0, 999), (0, 60), (0, 999)]), UNIX, 1)
    shared = {name: getattr(timed, name) for name in ("travel_times", "service_times", "time_windows", "vehicles")}
    weights = 1 - np.eye(5, k=1)
    backhauls = BackhaulProblem(deliveries=[0, 1, 1, 1, 0], pickups=[0, 0, 0, 0, 1], capacity=3, **shared)
    requests = PickupDeliveryProblem(requests=[(1, 2, 3), (3, 4, 3)], capacity=3, **shared)
    assert routes_of(backhauls, weights) == [[3, 1, 2, 4]]
    assert routes_of(requests, weights) == [[3, 4, 1, 2]]
    for problem in (backhauls, requests):
        with pytest.raises(InputError, match="reaches node 3"):
            problem.example([[1, 2, 3, 4]])
        with pytest.raises(InputError, match="`service_times` is missing"):
            replace(problem, service_times=None)
