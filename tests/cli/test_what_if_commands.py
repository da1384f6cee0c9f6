import csv
import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from invroute import Settings, open_dataset, save_model, save_rules
from invroute.cli import main
from invroute.data.store import Store
from invroute.tuning.saved_runs import SavedRuns
from invroute.tuning.trials import reweigh_trial, run_trial, teach_trial
from tests.lastmile.every_kind import scattered
from tests.lastmile.test_corrections import backwards
from tests.lastmile.test_rules import area, judge_of
from tests.small_routes import make_data, write_challenge

RULE = area("first", 0.6, 0.3, 1, 0.7)


@pytest.fixture
def data(tmp_path, monkeypatch, empty_store):
    monkeypatch.chdir(tmp_path)
    routes = [scattered(seed, 20) for seed in range(11)]
    save_rules([RULE], "rules.geojson")
    return open_dataset(write_challenge(tmp_path / "city", make_data(routes[:8], routes[8:])))


def run(line, status=0):
    result = CliRunner().invoke(main, shlex.split(line.removeprefix("invroute ")), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def figures(line):
    return json.loads(run(f"{line} --json").stdout)


def test_evaluate_reports_what_the_dial_saves_and_the_rules_add(data):
    usual, quick, ruled = (figures(f"evaluate city {x}") for x in ("", "--habit 0", "--habit 0 --rules rules.geojson"))
    assert quick["minutes"] < min(usual["minutes"], ruled["minutes"])
    assert ruled["what_if"]["minutes_saved_by_habit"] == pytest.approx(usual["minutes"] - quick["minutes"])
    assert ruled["what_if"]["minutes_added_by_rules"] == pytest.approx(ruled["minutes"] - quick["minutes"])
    assert "The rule changes 3 of 3 routes" in ruled["notes"][-1]


def test_predict_keeps_the_rules_of_a_file_or_of_the_model_until_told_not_to(data):
    def breaches(options):
        run(f"predict {options} city --out routes.json")
        places = json.loads(Path("routes.json").read_text())
        orders = [sorted(range(21), key=lambda n, r=r: places[r.id]["proposed"][r.stop_ids[n]]) for r in data.test]
        return sum(judge_of(RULE, route)(order) for route, order in zip(data.test, orders, strict=True))

    run("train city --out plain.json")
    run("train city --rules rules.geojson --out ruled.json")
    assert breaches("plain.json --rules rules.geojson --habit 0.5") == breaches("ruled.json") == 0
    assert breaches("ruled.json --no-rules") == breaches("plain.json") > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [("--habit 2", "from 0 to 1"), ("--rules missing.geojson", "missing.geojson"), ("--rules city", "city")],
)
def test_bad_options_exit_with_one_message(data, options, message):
    assert message in run(f"evaluate city {options}", status=2).stderr


def test_a_sweep_gives_minutes_beside_the_score(data):
    quick, usual = csv.DictReader(run("sweep city --vary habit 0,1 --threads 1").stdout.splitlines())
    assert list(usual)[:3] == ["habit", "validation_score", "validation_minutes"]
    assert float(usual["validation_minutes"]) == pytest.approx(figures("evaluate city --validation")["minutes"])
    assert float(quick["validation_minutes"]) < float(usual["validation_minutes"])


def test_teach_learns_from_the_routes_that_were_changed_and_keeps_the_old_model(data):
    run("train city --out old.json")
    run("predict old.json city --out routes.json")
    assert "as the model predicts it" in run("teach old.json city routes.json --out new.json", status=2).stderr
    routes = json.loads(Path("routes.json").read_text())
    routes["r9"]["proposed"] = {stop: -place % 21 for stop, place in routes["r9"]["proposed"].items()}
    Path("routes.json").write_text(json.dumps(routes))
    assert "would be lost" in run("teach old.json city routes.json --out old.json", status=2).stderr
    result = run("teach old.json city routes.json --out new.json")
    assert "after 1 correction" in result.stdout and "predicts the zones in the corrected order" in result.stderr
    assert figures("evaluate city --from new.json")["per_route"].keys() == {"r8", "r10"}


@pytest.mark.parametrize("corrected", [False, True])
def test_a_saved_run_keeps_its_dial_rules_and_minutes_and_its_command_repeats_it(data, corrected):
    trial = run_trial(data, Settings(epochs=2))
    if corrected:
        trial, _ = teach_trial(data, trial, "r9", backwards(trial.test.results["r9"].prediction)[1], updates=20)
    runs = SavedRuns(Store())
    runs.save("mine", data, reweigh_trial(data, trial, trial.model.settings.but(habit=0.3, rules=[RULE])))
    [saved], _ = runs.load()
    assert (saved.model.settings.habit, saved.model.settings.rules) == (0.3, (RULE,))
    save_model(saved.model, "model.json")
    repeated = figures(saved.command)
    assert repeated["per_route"] == saved.test and len(saved.test) == 3 - corrected
    assert repeated["minutes"] == pytest.approx(sum(saved.test_minutes.values()) / len(saved.test))
