"""Routes with no depot, whose first stop is predicted like any other."""

from dataclasses import replace

import numpy as np
import pytest

from invroute import Settings, evaluate, load_model, predict, save_model, train
from invroute.lastmile import score_proposals
from invroute.lastmile.evaluation import evaluate_shortest_tours
from invroute.lastmile.explanation import explain
from invroute.lastmile.kinds import KINDS
from invroute.lastmile.zones.hierarchy import route_habits
from invroute.lastmile.zones.outlines import zone_shapes
from invroute.teaching import depot_story
from tests.small_routes import habit_data, make_data, make_route, without_depot

HABIT = ["A-1.3A", "A-1.3B", "A-1.1A", "A-1.2A"]


def opened(data):
    return make_data(map(without_depot, data.train), map(without_depot, data.test))


@pytest.mark.parametrize("kind", list(KINDS))
@pytest.mark.parametrize("zones", [True, False])
def test_every_model_learns_where_an_open_route_starts(kind, zones, tmp_path):
    data = opened(habit_data(HABIT, count=12))
    if not zones:
        data = make_data(*([replace(r, zone_ids=(None,) * 4) for r in routes] for routes in (data.train, data.test)))
    settings = Settings(model=kind, area_penalty=0, region_penalty=0, difference_penalty=0)
    save_model(train(data, settings), tmp_path / "model.json")
    model = load_model(tmp_path / "model.json")
    result = evaluate(model, data).results["r"]
    assert result.misplaced_zones == 0
    if model.kind.orders_zones and not zones:  # Within a clustered zone, nothing tells which stop comes first.
        return
    assert result.prediction.stop_ids == ["s00", "s01", "s02", "s03"]
    assert (result.score, result.order_agreement, result.same_legs) == (0, 1, 1)
    assert result.driver_seconds == pytest.approx(300)
    assert explain(model, data, result.prediction).forks == ()
    assert not depot_story(data, "D", settings).boards[0].has_depot


@pytest.mark.parametrize("kind", list(KINDS))
def test_tiny_open_routes_train_and_predict_beside_closed_ones(kind):
    routes = [make_route(HABIT[:size], name=f"{size} {day}", day=day) for day in range(3) for size in (1, 2, 4)]
    routes = [route if place % 2 else without_depot(route) for place, route in enumerate(routes)]
    data = make_data(routes[:5], routes[5:])
    model = train(data, Settings(model=kind, epochs=2))
    assert all(sorted(found.stop_ids) == sorted(found.route.stop_ids) for found in predict(model, data).values())
    assert np.isfinite(evaluate(model, data).score)


def test_the_quickest_open_route_does_not_come_back():
    line = without_depot(make_route([(0.02, 0), (0.01, 0), (0.04, 0), (0.03, 0)]))
    assert evaluate_shortest_tours(make_data([], [line])).results["r"].predicted_seconds == pytest.approx(300)


def test_a_proposal_may_start_anywhere_and_its_first_stop_counts():
    data = opened(habit_data(HABIT))
    scored = score_proposals(data, {"r": ["s01", "s00", "s02", "s03"]})
    result = scored.results["r"]
    assert not scored.invalid and result.parts.edits == 2
    assert result.parts.sequence_deviation == pytest.approx(2 / 12)
    assert (result.order_agreement, result.same_legs) == pytest.approx((4 / 6, 1 / 3))


def test_zones_of_open_routes_are_counted_and_outlined():
    data = opened(habit_data(HABIT, count=2))
    assert set(route_habits(data.train, data.zone_scheme)[0].entries["zone"]) == set(HABIT)
    assert {shape.name for shape in zone_shapes(data.train, data.zone_scheme)} == set(HABIT)
