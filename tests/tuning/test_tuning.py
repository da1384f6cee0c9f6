import json
from dataclasses import replace

import pytest

from invroute import InputError, Settings, evaluate, train
from invroute.data.store.datasets import Store
from invroute.lastmile.memory import Memory
from invroute.tuning.learning_curve import follow_training
from invroute.tuning.saved_runs import SavedRuns
from invroute.tuning.sweeps import suggest_penalties, sweep
from invroute.tuning.trials import compare, reweigh_trial, run_trial
from tests.small_routes import habit_data


@pytest.fixture(scope="module")
def depot(small_demo):
    return small_demo.select(small_demo.depots[:1])


@pytest.fixture(scope="module")
def trial(depot):
    return run_trial(depot, Settings(epochs=1))


def test_each_point_of_the_curve_is_the_model_stopped_there(depot):
    *_, curve = follow_training(depot, Settings(epochs=2))
    assert curve.scores == tuple(evaluate(train(depot, Settings(epochs=n)), depot).score for n in range(3))


@pytest.mark.parametrize("size", [7, 5000])
def test_trainings_that_share_a_memory_give_what_they_would_alone(depot, size):
    memory = Memory(size)
    slower = replace(depot, fingerprint="slower", travel_times=lambda route: depot.travel_times(route).T ** 2)
    runs = [
        (depot, Settings(epochs=1)),
        (depot, Settings(epochs=1, step_size=0.01, habit=0.5)),
        (depot, Settings(model="features", epochs=1)),
        (slower, Settings(epochs=1)),
    ]
    for data, settings in runs:
        *_, alone = follow_training(data, settings)
        *_, sharing = follow_training(data, settings, memory=memory)
        assert sharing.scores == alone.scores
        assert sharing.trained.to_json() == alone.trained.to_json()


def test_a_memory_spares_a_second_training_the_ordering_of_stops(depot, monkeypatch):
    memory = Memory()
    *_, first = follow_training(depot, Settings(epochs=1), memory=memory)
    monkeypatch.delattr("invroute.lastmile.solve_log.order_stops")
    *_, second = follow_training(depot, Settings(epochs=1), memory=memory)
    assert second.scores == first.scores


def test_a_trial_validates_on_the_latest_training_routes(depot, trial):
    assert list(trial.validation.per_route) == [route.id for route in depot.train[-4:]]
    assert list(trial.test.per_route) == [route.id for route in depot.test]


def test_reweighing_keeps_the_learned_weights(depot, trial):
    changed = reweigh_trial(depot, trial, Settings(area_penalty=0, region_penalty=0, difference_penalty=0))
    assert changed.model.costs is trial.model.costs
    assert changed.validation.per_route != trial.validation.per_route


def test_a_sweep_needs_no_test_routes(depot, trial):
    found = sweep(depot.with_routes(depot.train, ()), Settings(), {"epochs": (0, 1), "area_penalty": (0.0, 1.0)})
    assert len(found.rows()) == 4
    assert found.scores[Settings(epochs=1)] == trial.validation.score
    assert found.scores[found.best] == min(found.scores.values())


def test_suggested_penalties_give_way_to_drivers_who_ignore_the_ids():
    found = suggest_penalties(habit_data(("A-1.1A", "A-1.3A", "A-1.2A", "A-1.3B")), Settings())
    assert found.scores[Settings()] > found.scores[found.best] == 0
    assert found.best.difference_penalty < 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([0] * 20, "No difference"),
        ([0.01, -0.011] * 10, "could be chance"),
        ([-0.01, -0.02] * 10, "B is better than A"),
    ],
)
def test_verdicts(changes, words):
    before = {str(route): 0.5 for route in range(20)}
    assert words in compare(before, {route: 0.5 + changes[int(route)] for route in before}).verdict("A", "B")


def test_saved_runs_reopen_and_a_damaged_one_does_not_stop_the_rest(depot, trial, tmp_path):
    names = ["../../x", "<b>second</b>"]
    for name in names:
        SavedRuns(Store(tmp_path)).save(name, depot, trial)
    (tmp_path / "runs" / "cut.json").write_text('{"invroute": "ru')
    (tmp_path / "runs" / "new.json").write_text(json.dumps({"invroute": "run", "format": 99}))
    saved = SavedRuns(Store(tmp_path))
    runs, problems = saved.load()
    assert [run.name for run in runs] == names
    assert evaluate(runs[0].model, depot).per_route == runs[0].test == trial.test.per_route
    assert "runs/cut.json" in problems[0]
    assert "newer" in problems[1]
    assert str(tmp_path) not in "".join(problems)
    with pytest.raises(InputError, match="already called"):
        saved.save(names[0], depot, trial)
    saved.remove(names[0])
    assert [run.name for run in saved.load()[0]] == names[1:]
