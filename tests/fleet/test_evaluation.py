import numpy as np
import pytest

from invroute import InputError, evaluate_plans
from invroute.fleet.results.measures import arc_difference, route_difference, same_driver
from invroute.routes.day import past_days
from tests.fleet.logs import QUICK, history, minutes, opened, row


def test_the_measures_on_a_day_that_can_be_worked_out(tmp_path):
    driven = {"A": ["depot", "C00", "C01", "C02"], "B": ["depot", "C03", "C04"]}
    data = opened(
        tmp_path, [row("2025-01-01", stop, van, n) for van, stops in driven.items() for n, stop in enumerate(stops)]
    )
    [[day]] = past_days((*data.train, *data.test)).values()
    tours = [np.array([day.orders.stop_ids.index(f"C0{n}") for n in tour]) for tour in ([3, 4, 2], [0, 1])]
    # Of the seven legs, C01 to C02 and C04 to the depot are lost; C02 alone is on the other route.
    assert arc_difference(day, tours) == pytest.approx(2 / 7)
    assert route_difference(day, tours) == pytest.approx(1 / 5)
    assert (same_driver(day, tours, ["B", "A"]), same_driver(day, tours, ["A", "B"])) == (4, 1)
    assert (arc_difference(day, day.tours), route_difference(day, day.tours)) == (0, 0)
    assert (arc_difference(day, []), route_difference(day, [])) == (1, 1)


def test_the_latest_quarter_is_compared_with_both_baselines(tmp_path):
    rows = history(16)
    facts = evaluate_plans(opened(tmp_path, rows, times=True), QUICK).to_json()
    assert [day["date"] for day in facts["per_day"]] == ["2025-03-15", "2025-03-16", "2025-03-17", "2025-03-18"]
    assert (facts["arc_difference"], facts["route_difference"], facts["same_driver"]) == (0, 0, 1)
    assert facts["markov"]["arc_difference"] < 0.1 and facts["shortest"]["arc_difference"] > 0.5
    stops = [one["stop_id"] for one in rows if one["date"] >= "2025-03-15"]
    driven = sum(map(minutes, stops, [*stops[1:], "depot"])) / 4
    assert (facts["distance"], facts["planner_distance"]) == pytest.approx((driven, driven))
    assert facts["distance_unit"] == "min" and facts["shortest"]["distance"] < 0.8 * driven


def test_orders_that_cannot_fit_raise_the_capacity_and_are_reported(tmp_path):
    found = evaluate_plans(opened(tmp_path, history(8, demand=2, capacity=7)), QUICK, baselines=False)
    assert found.to_json()["days_with_capacity_raised"] == 2 and "On 2 days" in found.notes[0]
    assert found.figures()["unplaced"] == 0


def test_the_number_of_threads_changes_nothing(tmp_path):
    data = opened(tmp_path, history(demand=2))
    assert evaluate_plans(data, QUICK, capacity=11, threads=1) == evaluate_plans(data, QUICK, capacity=11, threads=3)


def test_one_day_is_too_few(tmp_path):
    with pytest.raises(InputError, match="two dates"):
        evaluate_plans(opened(tmp_path, history(1)), QUICK)
