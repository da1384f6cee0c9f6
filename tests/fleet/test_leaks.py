"""A day's true plan, and whatever came after it, must play no part in the plan that is made for it."""

import datetime

import numpy as np
import pytest

from invroute import evaluate_plans, plan
from invroute.fleet import evaluation
from tests.fleet.logs import FIRST_DAY, PLACES, QUICK, VANS, history, opened, orders, rounds_of, row

LAST_DAY = str(FIRST_DAY + datetime.timedelta(11))


def replanned(rows, date, seed):
    """The same orders on `date`, dealt out at random, with one stop shared between two vehicles."""
    own = [one for one in rows if one["date"] == date and one["stop_id"] != "depot"]
    shuffled = [own[place] for place in np.random.default_rng(seed).permutation(len(own))]
    shuffled[0] = shuffled[0] | {"demand": 1}
    shuffled.insert(1, shuffled[0])
    dealt = [one | {"vehicle": VANS[place % 3], "sequence": place + 1} for place, one in enumerate(shuffled)]
    return [one for one in rows if one["date"] != date or one["stop_id"] == "depot"] + dealt


def evaluated_plans(folder, rows, monkeypatch, times):
    """Each day's plans as the evaluation made them, with their costs; and its result."""
    seen, compare = {}, evaluation.compare

    def spy(day, plans, method):
        seen[str(day.date), method] = rounds_of(plans[method]), plans[method].costs.legs.tolist()
        return compare(day, plans, method)

    folder.mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(evaluation, "compare", spy)
        return seen, evaluate_plans(opened(folder, rows, times=times), QUICK)


@pytest.mark.parametrize("times", [False, True])
@pytest.mark.parametrize("date", ["2025-03-12", "2025-03-13"])
def test_another_true_plan_changes_only_the_plans_of_later_days(tmp_path, monkeypatch, date, times):
    rows = history(demand=2, capacity=14)
    before, good = evaluated_plans(tmp_path / "a", rows, monkeypatch, times)
    after, bad = evaluated_plans(tmp_path / "b", replanned(rows, date, 0), monkeypatch, times)
    assert len(before) == 9
    assert all(after[key] == before[key] for key in before if key[0] <= date)
    assert after[LAST_DAY, "learned"] != before[LAST_DAY, "learned"]
    assert bad.figures()["arc_difference"] > good.figures()["arc_difference"] + 0.15


def test_orders_are_planned_without_the_routes_of_their_own_date_or_later(tmp_path):
    rows, date = history(demand=2), "2025-03-12"
    wanted = [row(date, stop, demand=2) for stop in list(PLACES)[1:]]
    [alone] = plan(opened(tmp_path, [one for one in rows if one["date"] < date] + wanted), QUICK)
    [amid] = plan(opened(tmp_path, replanned(replanned(rows, date, 1), LAST_DAY, 2) + wanted), QUICK)
    assert np.array_equal(alone.costs.legs, amid.costs.legs) and rounds_of(alone) == rounds_of(amid)


def test_neither_ids_nor_the_order_of_rows_matter(tmp_path):
    rows = history(demand=2)
    for seed, date in enumerate(sorted({one["date"] for one in rows})):
        rows = replanned(rows, date, seed)
    rows += orders(demand=2)
    renamed = [one | {"stop_id": one["stop_id"][::-1]} if one["stop_id"] != "depot" else one for one in rows[::-1]]
    [first], [second] = plan(opened(tmp_path, rows), QUICK), plan(opened(tmp_path, renamed), QUICK)
    assert np.allclose(first.costs.legs, second.costs.legs)
    assert rounds_of(first) == {van: [stop[::-1] for stop in stops] for van, stops in rounds_of(second).items()}
