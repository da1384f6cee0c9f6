"""A model says so when it is asked about routes that it learned from."""

from dataclasses import replace

import pytest
from click.testing import CliRunner

from invroute import Settings, evaluate, load_model, predict, save_model, train
from invroute.cli import main
from invroute.lastmile.kinds import KINDS
from tests.small_routes import CORNERS, habit_data, write_challenge

DATA = habit_data(list(CORNERS))


def warnings(result):
    return [note for note in result.notes if "learned from" in note]


@pytest.mark.parametrize("kind", list(KINDS))
def test_only_the_routes_that_it_learned_from_are_counted(kind, tmp_path):
    save_model(train(DATA, Settings(model=kind)), tmp_path / "model.json")
    model = load_model(tmp_path / "model.json")
    assert not warnings(evaluate(model, DATA))
    mixed = DATA.with_routes((), [*DATA.train[:2], *DATA.test])
    for result in (evaluate(model, mixed), predict(model, mixed)):
        [warning] = warnings(result)
        assert "2 of these 3 routes" in warning


def test_a_route_is_known_under_other_ids_and_after_more_training():
    renamed = replace(DATA.train[0], id="other", stop_ids=tuple("vwxyz"))
    continued = train(DATA.with_routes(DATA.test, ()), previous=train(DATA))
    assert "2 of these 2 routes" in warnings(predict(continued, DATA.with_routes((), [renamed, *DATA.test])))[0]


def test_an_untrained_model_has_learned_from_none():
    assert not warnings(evaluate(train(DATA, Settings(epochs=0)), DATA.with_routes((), DATA.train)))


def test_predicting_after_training_on_all_routes_warns(tmp_path):
    folder, model = str(write_challenge(tmp_path / "routes", DATA)), str(tmp_path / "model.json")
    assert CliRunner().invoke(main, ["train", folder, "--all-routes", "--out", model]).exit_code == 0
    result = CliRunner().invoke(main, ["predict", model, folder, "--out", str(tmp_path / "proposed.json")])
    assert "The model learned from this route" in result.stderr
