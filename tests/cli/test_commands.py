import csv
import json
import shlex
import socket
from dataclasses import fields

import pytest
from click.testing import CliRunner

from invroute import Move, Settings, evaluate, load_model, open_dataset, train
from invroute.cli import main
from invroute.cli.app import COMMANDS
from invroute.cli.evaluate import evaluate as evaluate_command
from invroute.tuning.repeat_command import repeat_command
from tests.small_routes import write_challenge


def run(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@pytest.fixture
def folder(small_demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_challenge(tmp_path / "routes", small_demo.with_routes(small_demo.train[::4], small_demo.test[::3]))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command):
    assert run(command, "--help").stdout.startswith("Usage:")


def test_every_setting_has_a_flag():
    assert {field.name for field in fields(Settings)} <= {parameter.name for parameter in evaluate_command.params}


def test_train_predict_and_score_equal_evaluate(folder):
    evaluated = json.loads(run("evaluate", folder, "--epochs", 2, "--json").stdout)
    assert evaluated["routes"] == len(evaluated["per_route"]) == 4
    assert evaluated["score"] == pytest.approx(sum(evaluated["per_route"].values()) / 4)
    run("train", folder, "--epochs", 2, "--out", "model.json")
    run("predict", "model.json", folder, "--out", "proposed.json")
    assert json.loads(run("score", folder, "proposed.json", "--json").stdout)["per_route"] == evaluated["per_route"]
    assert f"Mean score {evaluated['score']:.4f} on 4 routes" in run("score", folder, "proposed.json").stdout


def test_predict_never_reads_the_answers(folder, tmp_path):
    run("train", folder, "--out", "model.json")
    run("predict", "model.json", folder, "--out", "first.json")
    (folder / "model_score_inputs" / "new_actual_sequences.json").write_text("not JSON")
    run("predict", "model.json", folder, "--out", "second.json")
    assert (tmp_path / "first.json").read_text() == (tmp_path / "second.json").read_text()


def test_train_continues_a_saved_model(folder, small_demo):
    first, second = small_demo.depots
    run("train", folder, "--depot", first, "--area-penalty", 0.5, "--out", "model.json")
    run("train", folder, "--depot", second, "--from", "model.json", "--out", "model.json")
    model = load_model("model.json")
    assert (model.costs.depots, model.settings.area_penalty, model.settings.order) == ({first, second}, 0.5, "given")


@pytest.mark.parametrize("changed_later", [False, True])
def test_the_exported_command_repeats_the_run(folder, changed_later):
    data = open_dataset(folder)
    data = data.select(data.depots[:1])
    move = Move(data.depots[0], "(depot)", data.test[0].zone_ids[1], 0.5)
    model = train(data, Settings(model="general", epochs=2, step_size=0.002, moves=[move]))
    final = model.but(area_penalty=0.01, moves=(), scales=[("Distance", 2.0)]) if changed_later else model
    *earlier, last = repeat_command(data.name, data.depots[0], model.settings, final.settings).splitlines()
    for line in earlier:
        run(*shlex.split(line)[1:])
    assert json.loads(run(*shlex.split(last)[1:], "--json").stdout)["per_route"] == evaluate(final, data).per_route


def test_sweep_prints_validation_scores(folder):
    rows = list(csv.DictReader(run("sweep", folder, "--vary", "epochs", "0,1").stdout.splitlines()))
    validation = json.loads(run("evaluate", folder, "--validation", "--epochs", 1, "--json").stdout)
    assert [row["epochs"] for row in rows] == ["0", "1"]
    assert float(rows[1]["validation_score"]) == pytest.approx(validation["score"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("evaluate nowhere", "nowhere"),
        ("evaluate demo --depot Atlantis", "no depot 'Atlantis'"),
        ("evaluate demo --epochs -1", "Epochs cannot be -1"),
        ("evaluate demo --step-size nan", "step size cannot be nan"),
        ("evaluate demo --move D a b lots", "lots"),
        ("train demo --out missing/model.json", "does not exist"),
        ("predict absent.json demo --out out.json", "absent.json"),
        ("score demo absent.json", "absent.json"),
        ("sweep demo --vary share 0.5,half", "cannot be '0.5,half'"),
    ],
)
def test_bad_input_exits_with_two_and_a_message(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(*arguments.split(), status=2)
    assert message in result.stderr
    assert not result.stdout


def test_a_busy_port_is_named():
    with socket.create_server(("localhost", 0)) as taken:
        assert "another --port" in run("dashboard", "--port", taken.getsockname()[1], status=2).stderr
