from dataclasses import replace

import numpy as np
import pytest

from invroute import InputError, Settings, evaluate, open_dataset, predict, train
from invroute.lastmile.habit.dial import STEPS
from invroute.lastmile.model_file import model_to_json
from invroute.lastmile.solve_log import LoggedSolver, Solvers
from invroute.tuning.workbench import Workbench
from tests.lastmile.every_kind import KIND_NAMES, model_of, scattered
from tests.lastmile.test_rules import area, every_order, minutes
from tests.small_routes import make_data, straight_times


@pytest.mark.parametrize("has_depot", [True, False])
@pytest.mark.parametrize("kind", KIND_NAMES)
def test_the_dial_runs_from_the_quickest_tour_to_the_models_own_order(kind, has_depot):
    routes = [scattered(100 + stops, stops, has_depot=has_depot) for stops in (1, 2, 3, 6, 7)]
    data, solver = make_data([], routes), LoggedSolver("native", 10)
    with model_of(kind, has_depot) as model:
        quickest, between, usual = (predict(model.but(habit=habit), data) for habit in (0, 0.5, 1))
        for route in routes:
            blind, times, stops = route.blind().in_place_order(straight_times(route))
            own = stops[model.route_costs(data, blind, times).order(Solvers(solver, solver))]
            assert usual[route.id].sequence.tolist() == own.tolist()
            least, some, most = (minutes(route, each[route.id].sequence) for each in (quickest, between, usual))
            assert least == pytest.approx(min(minutes(route, order) for order in every_order(route)))
            assert least - 1e-9 <= some <= most + 1e-9


def test_the_dial_means_the_same_on_long_legs_as_on_short_ones():
    data = make_data([], [scattered(9, 40)])
    slow = replace(data, travel_times=lambda route: 8 * straight_times(route))
    with model_of("paper") as model:
        usual, near, far = (
            predict(model.but(habit=h), d)["r9"].stop_ids for h, d in ((1, data), (0.5, data), (0.5, slow))
        )
    assert near == far != usual


def test_a_note_gives_the_minutes_saved_a_route_and_a_day_and_says_when_they_are_estimates():
    data = make_data([], [scattered(seed, 30) for seed in (9, 309, 10, 310)])
    with model_of("paper") as model:
        usual, quickest = (evaluate(model.but(habit=h), replace(data, times_estimated=True)) for h in (1, 0))
    saved = usual.minutes - quickest.minutes
    assert saved > 1 and quickest.notes[-1] == (
        f"Habit 0 saves an estimated {saved:.1f} minutes a route against the model's own prediction, "
        f"or {2 * saved:.0f} minutes on a day of 2 routes."
    )


def test_training_looks_at_neither_the_dial_nor_the_rules():
    data = make_data([scattered(seed, 10) for seed in range(12)], [])
    plain = Settings(epochs=3, patience=1, area_penalty=0, difference_penalty=0, step_size=0.004)
    dialled = plain.but(habit=0, rules=[area("first", 0.5, 0, 1, 1)])
    first, second = (model_to_json(train(data, settings))["costs"] for settings in (plain, dialled))
    assert first == second and first["D"]["changes"]


@pytest.mark.parametrize("habit", [-0.1, 1.5, float("nan"), "half", True])
def test_a_habit_outside_the_dial_is_refused(habit):
    with pytest.raises(InputError, match="from 0 to 1"):
        Settings(habit=habit)


def test_a_workbench_gives_what_evaluate_gives_whatever_it_was_asked_before():
    data, rules = make_data([], [scattered(seed, 30) for seed in (20, 21)]), [area("last", 0.2, 0.2, 0.6, 0.6)]
    with model_of("paper") as model:
        bench = Workbench(model, data)
        *_, curve = bench.trace_curve()
        direct = evaluate(model.but(habit=0.4, rules=rules), data)
        assert bench.evaluate(0.4, rules).to_json() | {"notes": 0} == direct.to_json() | {"notes": 0}
        assert curve.points[0.7].minutes == pytest.approx(evaluate(model.but(habit=0.7), data).minutes)
    assert tuple(curve.points) == STEPS and curve.driver.minutes == pytest.approx(direct.driver_minutes)


@pytest.mark.slow
def test_on_real_routes_half_the_extra_minutes_keep_most_of_the_likeness(shared_data):
    data = open_dataset(shared_data / "amazon")
    bench = Workbench(train(data, Settings(model="features")), data)
    results = [bench.evaluate(habit) for habit in (0, 0.25, 0.5, 0.75, 1)]
    taken, agreement = np.array([(result.minutes, result.order_agreement) for result in results]).T
    assert (np.diff(taken) > 0).all()
    assert ((agreement >= 0.8 * agreement[-1]) & (taken - taken[0] <= (taken[-1] - taken[0]) / 2)).any()
