import datetime
from dataclasses import replace

import numpy as np
import pytest

from invroute import Cancelled, InputError, PlanSettings, plan
from invroute.fleet.solving import dispatch
from tests.fleet.logs import (
    FIRST_DAY,
    PLACES,
    QUICK,
    ROUNDS,
    TOMORROW,
    check_feasible,
    history,
    opened,
    orders,
    rounds_of,
    row,
)

CUSTOMERS = list(PLACES)[1:]


@pytest.mark.parametrize("depot", [True, False])
def test_each_van_keeps_its_round_which_distance_would_not_find(tmp_path, depot):
    data = opened(tmp_path, history(depot=depot) + orders())
    [ours], [shortest] = plan(data, QUICK), plan(data, replace(QUICK, habit=0))
    assert rounds_of(ours) == ROUNDS
    assert all(route.has_depot == depot for route in ours.routes)
    assert shortest.distance < 0.8 * ours.distance


def test_the_dial_lies_between_its_ends(tmp_path):
    data = opened(tmp_path, history() + orders())
    distances = [plan(data, replace(QUICK, habit=step / 5, iterations=300))[0].distance for step in range(6)]
    assert distances == sorted(distances) and len(set(distances)) > 2


def test_one_past_day_is_enough_to_follow(tmp_path):
    [made] = plan(
        opened(tmp_path, history(1) + orders([stop for stops in ROUNDS.values() for stop in stops[1:]])), QUICK
    )
    assert rounds_of(made) == {van: stops[1:] for van, stops in ROUNDS.items()}


def test_with_no_past_day_the_plan_goes_by_distance_and_says_so(tmp_path):
    [made] = plan(opened(tmp_path, orders(["depot", *CUSTOMERS], demand=1)), QUICK, capacity=7)
    assert sorted(map(len, made.tours))[-1] <= 7 and len(made.vehicles) == 3 and not made.unplaced
    assert "no past day" in made.notes[0]


@pytest.mark.parametrize("piecewise", [False, True])
def test_addresses_that_never_recur_go_to_the_driver_of_their_area(tmp_path, monkeypatch, piecewise):
    random, rows, areas = np.random.default_rng(0), [], {"Ann": 52.0, "Bo": 52.012, "Cy": 52.024, "Di": 52.036}
    for day in range(9):
        for name, south in areas.items():
            for place, east in enumerate(np.sort(random.uniform(5.0, 5.1, 10)), start=1):
                driven = (name, place) if day < 8 else ()
                where = {"lat": south + random.uniform(0, 0.008), "lng": east}
                rows.append(row(FIRST_DAY + datetime.timedelta(day), f"{name}{day}-{place}", *driven, **where))
    if piecewise:
        monkeypatch.setattr(dispatch, "_MOST_CELLS", 3000)
    [made] = plan(opened(tmp_path, rows), QUICK)
    assert set(made.vehicles) == set(areas)
    assert all(stop.startswith(name) for name, stops in rounds_of(made).items() for stop in stops)
    assert all(route.coordinates[0, 1] < route.coordinates[-1, 1] for route in made.routes)


def test_a_planner_who_changes_a_habit_is_followed(tmp_path):
    rows = [
        one | {"sequence": 9 - one["sequence"]} if one["date"] >= "2025-03-12" and one["sequence"] else one
        for one in history()
    ]
    [made] = plan(opened(tmp_path, rows + orders()), QUICK)
    assert rounds_of(made) == {van: stops[::-1] for van, stops in ROUNDS.items()}


@pytest.mark.parametrize("count", [1, 2, 5, 18])
def test_exactly_as_many_vehicles_as_asked_for(tmp_path, count):
    [made] = plan(opened(tmp_path, history() + orders()), QUICK, vehicles=count)
    assert len(set(made.vehicles)) == count
    assert check_feasible(rounds_of(made), {stop: {} for stop in CUSTOMERS}) == set(CUSTOMERS)
    assert any("longer than the planner usually allows" in note for note in made.notes) == (count < 3)


def test_more_vehicles_than_orders_are_not_invented_work_for(tmp_path):
    [made] = plan(opened(tmp_path, history() + orders(CUSTOMERS[:2])), QUICK, vehicles=4)
    assert rounds_of(made) == {"North": ["C00"], "East": ["C01"]}
    assert "Only 2 of the 4 vehicles" in made.notes[-1]


def test_the_vehicles_on_duty_can_be_named(tmp_path):
    [made] = plan(opened(tmp_path, history() + orders()), QUICK, vehicles=["North", "West", "Relief"])
    assert rounds_of(made) == {"North": ROUNDS["North"], "West": ROUNDS["West"], "Relief": ROUNDS["East"]}
    assert "No past day has Relief" in made.notes[0]


def test_without_capacities_routes_keep_their_usual_length(tmp_path):
    random = np.random.default_rng(0)
    many = [
        row(TOMORROW, f"N{n}", lat=52 + random.uniform(-0.03, 0.03), lng=5 + random.uniform(-0.03, 0.03))
        for n in range(50)
    ]
    [made] = plan(opened(tmp_path, history() + many), QUICK)
    assert max(map(len, made.tours)) <= 6 and sum(map(len, made.tours)) == 50 and len(made.vehicles) <= 11


def test_an_order_far_beyond_the_usual_routes_is_still_served(tmp_path):
    [made] = plan(opened(tmp_path, [*history(), *orders(), row(TOMORROW, "far", lat=53.0, lng=6.0)]), QUICK)
    assert not made.unplaced


@pytest.mark.parametrize("seed", range(6))
def test_no_plan_breaks_a_limit_and_no_order_is_lost(tmp_path, seed):
    """The history overloads every van, and knows no windows."""
    random, wanted, rows = np.random.default_rng(seed), {}, []
    for stop in CUSTOMERS:
        opens, width = 8 * 60 + int(random.integers(90)), int(random.integers(5, 60))
        demand, service = round(random.uniform(0.5, 6), 2), int(random.integers(3, 15))
        wanted[stop] = {"demand": demand, "service": service, "window": (opens, opens + width)}
        start, end = (f"{at // 60:02d}:{at % 60:02d}" for at in (opens, opens + width))
        rows.append(row(TOMORROW, stop, demand=demand, service_minutes=service, window_start=start, window_end=end))
    depot = row(TOMORROW, "depot", window_start="08:00", window_end="10:10")
    data = opened(tmp_path, [*history(demand=4, capacity=12.5), depot, *rows], times=True)
    vehicles = (None, 2, 6)[seed % 3]
    [made] = plan(data, QUICK, vehicles=vehicles)
    served = check_feasible(rounds_of(made), wanted, 12.5, hours=(480, 610))
    assert sorted([*served, *(order.stop_id for order in made.unplaced)]) == CUSTOMERS
    assert all(order.reason for order in made.unplaced)
    assert len(served) >= (6 if vehicles == 2 else 15) and len(made.vehicles) == (vehicles or len(made.vehicles))
    for route in made.routes:
        for stop, seconds in zip(route.stop_ids[1:], route.visit_seconds[1:], strict=True):
            assert wanted[stop]["window"][0] <= seconds / 60 <= wanted[stop]["window"][1]


def test_each_order_that_cannot_be_served_has_its_own_reason(tmp_path):
    past = [
        one | {"window_start": "08:00", "window_end": "12:00"} if one["stop_id"] == "depot" else one
        for one in history(demand=1, capacity=10)
    ]
    odd = [
        row(TOMORROW, "C00", demand=11),
        row(TOMORROW, "C01", demand=1, window_start="07:00", window_end="08:00"),
        row(TOMORROW, "C02", demand=1, window_start="13:00", window_end="14:00"),
        row(TOMORROW, "lost", demand=1),
    ]
    [made] = plan(opened(tmp_path, past + odd + orders(CUSTOMERS[3:], demand=1)), QUICK)
    reasons = {order.stop_id: order.reason for order in made.unplaced}
    assert reasons.keys() == {"C00", "C01", "C02", "lost"}
    assert (
        "demand of 11" in reasons["C00"]
        and "closes at 08:00" in reasons["C01"]
        and "depot closes at 12:00" in reasons["C02"]
    )
    assert rounds_of(made) == {van: stops[1:] for van, stops in ROUNDS.items()}


def test_a_fleet_that_is_too_small_is_filled_and_the_rest_is_listed(tmp_path):
    [made] = plan(opened(tmp_path, history() + orders()), QUICK, vehicles=2, capacity=4)
    assert [len(tour) for tour in made.tours] == [4, 4] and len(made.unplaced) == 10
    assert "Add a vehicle" in made.unplaced[0].reason and "each counts as 1" in made.notes[0]


def test_a_day_on_which_nothing_can_be_served_is_still_a_plan(tmp_path):
    [made] = plan(opened(tmp_path, history(demand=1, capacity=10) + orders(demand=11)), QUICK)
    assert not made.routes and len(made.unplaced) == 18


def test_each_vehicle_has_its_own_capacity(tmp_path):
    sizes = {"North": 6, "East": 6, "West": 30}
    past = [one | {"capacity": sizes[one["vehicle"]]} for one in history(demand=1)]
    heavy = [one | {"demand": 20 if one["stop_id"] in ("C00", "C01") else 1} for one in orders()]
    [made] = plan(opened(tmp_path, past + heavy), QUICK)
    assert all(load <= sizes.get(name, 6) for name, load in zip(made.vehicles, made.loads, strict=True))
    assert [order.stop_id in ("C00", "C01") for order in made.unplaced] == [True] and len(made.vehicles) <= 4


def test_a_history_that_shares_stops_and_misses_windows_is_learned_from(tmp_path):
    past = history(demand=3, capacity=5, window_start="08:00", window_end="08:01")
    past = [one | {"window_start": None, "window_end": None} if one["stop_id"] == "depot" else one for one in past]
    shared = [row(date, "C00", "East", 9, demand=1, capacity=5) for date in sorted({one["date"] for one in past})[::3]]
    [made] = plan(opened(tmp_path, past + shared + orders(demand=0.5)), replace(QUICK, step_size=0.2))
    assert rounds_of(made) == ROUNDS


def test_a_schematic_is_planned_by_its_matrix(tmp_path):
    rows = [{name: cell for name, cell in one.items() if name not in ("lat", "lng")} for one in history() + orders()]
    [made] = plan(opened(tmp_path, rows, times=True), QUICK)
    assert made.schematic and made.travel.unit == "min" and rounds_of(made) == ROUNDS


@pytest.mark.parametrize("stage", ["Reading", "Learning", "Planning"])
def test_every_stage_reports_and_can_be_cancelled(tmp_path, stage):
    def progress(name, done, total):
        if name.startswith(stage) and 0 < done < total:
            raise Cancelled

    with pytest.raises(Cancelled):
        plan(opened(tmp_path, history() + orders()), QUICK, progress=progress)


@pytest.mark.parametrize(
    "arguments",
    [
        {"vehicles": 0},
        {"vehicles": 2.5},
        {"vehicles": "North"},
        {"vehicles": ["A", "A"]},
        {"vehicles": []},
        {"capacity": 0},
        {"capacity": np.nan},
    ],
)
def test_a_fleet_that_makes_no_sense_is_refused(tmp_path, arguments):
    with pytest.raises(InputError):
        plan(opened(tmp_path, history(2) + orders()), QUICK, **arguments)


@pytest.mark.parametrize("setting", [{"habit": 1.5}, {"epochs": -1}, {"iterations": 0}, {"step_size": -1}])
def test_settings_are_checked(setting):
    with pytest.raises(InputError):
        PlanSettings(**setting)
