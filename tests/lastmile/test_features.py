import json
from dataclasses import replace

import numpy as np
import pytest

from invroute import Cancelled, InputError, Move, Settings, evaluate, load_model, open_dataset, predict, train
from invroute.lastmile import train_by_epoch
from invroute.lastmile.features import GROUPS, STOP_GROUP, training
from invroute.lastmile.model_file import model_bytes
from invroute.lastmile.zones.penalties import AREA, total_cost
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.zone_ids import ZoneScheme
from tests.small_routes import all_tours, habit_data, make_data, make_route

FEATURES = Settings(model="features", epochs=3)
ZIGZAG = ("A-1.2A", "A-1.3B", "A-1.1A", "A-1.3A")


@pytest.fixture(scope="module")
def model(small_demo):
    return train(small_demo, FEATURES)


def sequences(model, data, **options):
    return {route: prediction.stop_ids for route, prediction in predict(model, data, **options).items()}


def with_zones(data, rename):
    def renamed(routes):
        return [replace(route, zone_ids=tuple(zone and rename(zone) for zone in route.zone_ids)) for route in routes]

    return data.with_routes(renamed(data.train), renamed(data.test))


def test_a_habit_that_neither_distance_nor_ids_explain_is_learned():
    data = habit_data(ZIGZAG)
    untrained, *_, trained = train_by_epoch(data, FEATURES)
    assert predict(untrained, data)["r"].zone_ids != ZIGZAG
    assert predict(trained, data)["r"].zone_ids == ZIGZAG
    assert trained.losses[-1] < trained.losses[0]


def test_the_named_costs_explain_the_prediction_in_full():
    data = habit_data(ZIGZAG)
    model, route = train(data, FEATURES), data.test[0]
    parts = model.zone_costs(data, route)
    assert tuple(parts) == GROUPS
    cheapest = min(all_tours(5), key=lambda order: total_cost(parts)[order, np.roll(order, -1)].sum())
    assert predict(model, data)["r"].zone_ids == zoning_of(route).names(cheapest)


def test_scales_penalties_and_chosen_moves_apply():
    data = habit_data(ZIGZAG)
    model, route = train(data, FEATURES), data.test[0]
    parts = model.zone_costs(data, route)
    changed = model.but(scales={GROUPS[0]: 3}, area_penalty=2).zone_costs(data, route)
    assert tuple(changed) == (*GROUPS, AREA) and changed[AREA].max() == 2
    assert np.allclose(changed[GROUPS[0]], 3 * parts[GROUPS[0]]) and parts[GROUPS[0]].any()
    zones = predict(train(data, FEATURES.but(moves=[Move("D", *ZIGZAG[:2])])), data)["r"].zone_ids
    assert zones.index(ZIGZAG[1]) != zones.index(ZIGZAG[0]) + 1


def test_every_weight_is_described_in_its_own_words(model):
    rows = model.costs.describe()
    assert {row.group for row in rows} == {*GROUPS, STOP_GROUP}
    assert len({row.label for row in rows}) == len(rows) and max(len(row.label) for row in rows) <= 65
    assert all(np.isfinite(row.effect) and row.effect * row.weight >= 0 for row in rows)
    assert {row.label: row.effect for row in rows}["The next zone along the snake"] < 0


def test_the_cost_between_stops_is_learned():
    """These drivers go by straight lines, and the travel times are noise."""
    random = np.random.default_rng(0)
    routes = [make_route([(0.002 * x, 0.0) for x in range(1, 9)], name=f"r{day}", day=day) for day in range(30)]
    routes = [replace(route, zone_ids=(None, *"AAAAAAAA")) for route in routes]
    times = {route: random.uniform(30, 90, (9, 9)) for route in routes}
    data = replace(make_data(routes[:24], routes[24:]), travel_times=times.__getitem__)

    def neighbours_kept(model):
        return np.mean([abs(np.diff(found.sequence[1:])) == 1 for found in predict(model, data).values()])

    untrained, *_, trained = train_by_epoch(data, FEATURES)
    assert neighbours_kept(untrained) < 0.5 and neighbours_kept(trained) > 0.8


def test_no_epochs_and_no_routes_give_the_same_sensible_start(small_demo):
    untrained = train(small_demo, FEATURES.but(epochs=0))
    unseen = train(small_demo.with_routes((), small_demo.test), FEATURES)
    assert sequences(untrained, small_demo) == sequences(unseen, small_demo)
    assert untrained.costs.notes(small_demo) == []
    assert "gets the untrained model" in unseen.costs.notes(small_demo)[0]
    uniform = train(small_demo, FEATURES.but(epochs=0, start="uniform"))
    assert evaluate(untrained, small_demo).score < evaluate(uniform, small_demo).score / 2


def test_a_depot_with_no_history_is_told_so():
    data = habit_data(ZIGZAG)
    elsewhere = data.with_routes((), [make_route(ZIGZAG, depot="E")])
    model = train(data, FEATURES)
    assert "Depot E has no training routes" in predict(model, elsewhere).notes[0]
    assert not model.zone_costs(elsewhere, elsewhere.test[0])["Usual moves"].any()


def test_ids_with_no_pattern_are_learned_by_history_and_said_to_be_left_out():
    data = with_zones(habit_data(ZIGZAG), lambda zone: f"ZONE{zone[-2:]}")
    model = train(data, FEATURES)
    predictions, parts = predict(model, data), model.zone_costs(data, data.test[0])
    assert predictions["r"].zone_ids == data.test[0].zone_ids[1:]
    assert "No zone id fits a pattern" in predictions.notes[0]
    assert not parts["Zone ids"].any() and not parts["Snake order"].any()
    assert not any(row.effect for row in model.costs.describe() if row.group in ("Zone ids", "Snake order"))


def test_a_few_ids_with_no_pattern_and_estimated_times_are_reported():
    data = replace(with_zones(habit_data(ZIGZAG), lambda zone: zone.replace("A-1.3B", "X")), times_estimated=True)
    times, ids = predict(train(data, FEATURES), data).notes
    assert "one-way streets are left out" in times and ids.startswith("1 of 4 zone ids do not fit")


def test_clustered_zones_are_learned():
    """With only history to go on, a model needs a whole depot's routes."""
    data = with_zones(open_dataset("demo").select(["Northgate"]).for_validation(), lambda zone: None)
    untrained, *_, trained = train_by_epoch(data, FEATURES)
    assert evaluate(trained, data).score < 0.75 * evaluate(untrained, data).score


def test_a_zone_template_reads_like_amazons_ids(small_demo):
    data = small_demo.select(small_demo.depots[:1])
    own = with_zones(data, lambda zone: f"{zone[0]}/{zone[2:-3]}/{zone[-1]}/{zone[-2]}")
    own = replace(own, zone_scheme=ZoneScheme("{region}/{region}/{area}/{zone}"))
    assert sequences(train(own, FEATURES), own) == sequences(train(data, FEATURES), data)


@pytest.mark.parametrize("stops", [[], ["A-1.1A"], ["A-1.1A"] * 3, [(0.0, 0.0)] * 2])
def test_the_smallest_routes_train_and_predict(stops):
    data = make_data([make_route(stops, name=f"t{day}", day=day) for day in range(2)], [make_route(stops)])
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        assert sorted(predict(train(data, FEATURES), data)["r"].sequence) == list(range(len(stops) + 1))


def test_runaway_steps_leave_weights_of_either_sign_finite():
    model = train(habit_data(ZIGZAG), FEATURES.but(update="exponentiated", step_size=1e9))
    assert abs(model.costs.zone_weights.values).max() <= 1e100


def test_online_learning_adds_to_the_history_and_takes_small_steps(small_demo, model):
    """The new routes reuse one id, as files of different days may."""
    days = [replace(make_route(ZIGZAG, name="1", day=day), depot=small_demo.depots[0]) for day in range(2)]
    updated = train(make_data(days, []), previous=model)
    before, after = (costs.histories[small_demo.depots[0]].routes for costs in (model.costs, updated.costs))
    assert len(after) == len(before) + 2 and updated.costs.depots == model.costs.depots
    steps = abs(updated.costs.zone_weights.values - model.costs.zone_weights.values)
    assert steps.any() and np.median(steps[steps > 0]) < FEATURES.step_size / 2


def test_patience_keeps_the_best_epoch(small_demo):
    data = small_demo.select(small_demo.depots[:1])
    _, *models = train_by_epoch(data, FEATURES.but(epochs=30, patience=1))
    assert len(models) < 30
    assert len(models) == 1 or models[-1].costs is models[-2].costs


@pytest.mark.parametrize("after", [3, 40])
def test_a_progress_callback_cancels(small_demo, after):
    def cancel(stage, done, total):
        if after <= done < total:  # Compiled epochs report many steps at once.
            raise Cancelled

    with pytest.raises(Cancelled):
        train(small_demo, FEATURES, progress=cancel)


def test_threads_change_nothing(small_demo, model):
    assert model_bytes(train(small_demo, FEATURES, threads=3)) == model_bytes(model)
    assert sequences(model, small_demo, threads=1) == sequences(model, small_demo, threads=3)


def test_beyond_the_memory_limit_old_routes_count_as_history_only(monkeypatch):
    monkeypatch.setattr(training, "MOST_MOVES", 3 * 5**2)
    costs = train(habit_data(ZIGZAG), FEATURES).costs
    assert costs.zone_weights.examples == 3 and len(costs.histories["D"].routes) == 8


def test_a_saved_model_goes_on_learning_as_the_original_does(small_demo, model, tmp_path):
    (tmp_path / "model.json").write_bytes(model_bytes(model))
    new = small_demo.with_routes(small_demo.test, ())
    loaded = load_model(tmp_path / "model.json")
    assert model_bytes(train(new, previous=loaded)) == model_bytes(train(new, previous=model))


def first_past_route(costs):
    return next(iter(next(iter(costs["histories"].values()))["routes"].values()))


@pytest.mark.parametrize(
    "damage",
    [
        lambda costs: costs["zones"]["features"].pop("same_area"),
        lambda costs: costs["zones"]["features"].update(colour={}),
        lambda costs: costs["zones"]["features"]["time"].update(weight=None),
        lambda costs: costs["stops"]["features"]["time"].update(weight="inf"),
        lambda costs: costs["stops"]["features"]["time"].update(variance=-1),
        lambda costs: first_past_route(costs)["zones"].pop(),
        lambda costs: first_past_route(costs).update(trust=-1),
        lambda costs: first_past_route(costs).update(zones=[], centres=[]),
        lambda costs: costs.update(histories=[]),
    ],
)
def test_a_damaged_file_is_refused(model, tmp_path, damage):
    content = json.loads(model_bytes(model))
    damage(content["costs"])
    (tmp_path / "model.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match="is damaged"):
        load_model(tmp_path / "model.json")


@pytest.mark.slow
def test_it_beats_the_challenges_winner_and_the_papers_zone_error(shared_data):
    data = open_dataset(shared_data / "amazon")
    features, paper = (evaluate(train(data, Settings(model=name)), data) for name in ("features", "paper"))
    winner = json.loads((shared_data / "winner_scores.json").read_text())
    assert features.score <= 0.0420 < np.mean(list(winner.values()))
    assert features.zone_error <= paper.zone_error
