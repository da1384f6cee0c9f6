"""A kind of model is one record, and needs no zones."""

from dataclasses import replace

import pytest

from invroute import InputError, Move, Settings, evaluate, load_model, predict, save_model, train
from invroute.data.store import Store
from invroute.lastmile.explanation import explain
from invroute.teaching import depot_story
from invroute.tuning.saved_runs import SavedRuns
from invroute.tuning.sweeps import sweep
from invroute.tuning.trials import run_trial
from tests.small_routes import make_data, make_route
from tests.toy_model import PARTS, START, registered

# The quickest tour goes round the kite. These drivers cross it, and their legs to the north are the short ones.
CROSSING = [(0.01, 0.0), (0.03, 0.002), (0.02, 0.012), (0.025, -0.01), (0.012, 0.006)]


@pytest.fixture(autouse=True)
def compass():
    with registered():
        yield Settings(model="compass")


@pytest.fixture
def data():
    routes = [make_route(CROSSING, name=f"r{day}", day=day) for day in range(8)]
    return make_data(routes[:-1], routes[-1:])


def test_a_toy_model_trains_saves_loads_and_continues(compass, data, tmp_path):
    model = train(data, compass)
    assert len(model.losses) == 2 and model.costs.weights != START and not model.zone_centres
    save_model(model, tmp_path / "model.json")
    loaded = load_model(tmp_path / "model.json")
    assert loaded.costs == model.costs
    assert predict(loaded, data)["r7"].stop_ids == predict(model, data)["r7"].stop_ids
    assert train(data, previous=loaded).costs != loaded.costs
    figures = evaluate(loaded, data).to_json()
    assert (figures["kind"], figures["zone_error"]) == ("compass", None)


def test_it_is_swept_saved_as_a_run_and_stopped_early(compass, data, tmp_path):
    assert len(sweep(data, compass, {"epochs": (0, 2)}).scores) == 2
    with pytest.raises(InputError, match="area_penalty has no effect on the model compass"):
        sweep(data, compass, {"area_penalty": (0, 1)})
    runs = SavedRuns(Store(tmp_path))
    runs.save("north", data, run_trial(data, compass))
    [run], _ = runs.load()
    assert "--model compass" in run.command
    assert len(train(data, compass.but(epochs=50, patience=1)).losses) < 50


def test_it_explains_itself_and_is_animated_stop_by_stop(compass, data):
    model = train(data, compass.but(epochs=0))
    explanation = explain(model, data, predict(model, data)["r7"])
    assert tuple(explanation.whole_route.driver) == PARTS and explanation.whole_route.total_extra > 0
    assert {fork.origin for fork in explanation.forks} <= {"(depot)", *data.test[0].stop_ids}
    assert sum(fork.costs.total_extra for fork in explanation.forks) == pytest.approx(
        explanation.whole_route.total_extra
    )
    story = depot_story(data, "D", compass)
    assert len(story.frames) == 14 and not story.in_metres
    assert "stop order" in story.frames[0].sentence and len(story.boards[0].labels) == 6


def test_settings_that_do_not_apply_are_named(compass, data):
    model = train(data, compass.but(moves=[Move("D", "a", "b")], area_penalty=3))
    assert "These settings have no effect on the model compass: area penalty, moves." in evaluate(model, data).notes


def test_values_that_were_left_out_follow_the_model():
    assert Settings().but(model="features") == Settings(model="features")
    assert Settings(model="features").but(epochs=2).but(model="paper") == Settings(epochs=2)
    assert Settings.from_json(Settings(epochs=2).to_json()).but(model="general") == Settings(model="general", epochs=2)


def test_values_that_were_set_stay_even_when_they_equal_a_default():
    changed = Settings(step_size=0.0005).but(area_penalty=1).but(model="features")
    assert (changed.step_size, changed.area_penalty, changed.region_penalty) == (0.0005, 1, 0)
    assert replace(Settings(), seed=1) == Settings(seed=1)
