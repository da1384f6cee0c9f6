import json

import pandas as pd
import pytest
from click.testing import CliRunner

from invroute import open_dataset
from invroute.cli import main
from invroute.routes.stop_table import FIXED_HEADINGS
from tests.fleet.logs import ROUNDS, TOMORROW, history, orders, row, write


@pytest.fixture(autouse=True)
def log(tmp_path, monkeypatch, empty_store):
    monkeypatch.chdir(tmp_path)
    odd = [row(TOMORROW, "piano", lat=52.01, lng=5.01, demand=50), row(TOMORROW, "lost", demand=1)]
    write(tmp_path, history(demand=1, capacity=8) + orders(demand=1) + odd)


def run(*arguments, code=0):
    result = CliRunner().invoke(main, ["plan", *arguments, "--iterations", "100"], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_the_plan_lists_every_order_and_imports_again(name):
    result = run("log.csv", "--out", name)
    assert "18 orders on 3 vehicles" in result.stdout and "Not placed: piano" in result.stdout
    assert "Planning" in result.stderr
    table = pd.read_csv(name) if name.endswith("csv") else pd.read_excel(name, engine="openpyxl")
    assert list(table)[:10] == [*FIXED_HEADINGS, "vehicle"]
    drop_offs = table[table.type == "Dropoff"]
    assert drop_offs.sort_values("sequence").groupby("vehicle").stop_id.agg(list).to_dict() == ROUNDS
    left = table[table.vehicle.isna()]
    assert left.stop_id.tolist() == ["piano", "lost"] and left.reason.notna().all()
    assert left[["route_id", "sequence"]].isna().all(axis=None) and table.reason.count() == 2

    again = open_dataset(name)
    routes = {route.driver: route for route in (*again.train, *again.test)}
    assert "piano" in routes.pop(None).stop_ids
    assert {van: [route.stop_ids[n] for n in route.visits(route.sequence)] for van, route in routes.items()} == ROUNDS


def test_the_fleet_and_the_other_files(tmp_path):
    files = ["--sheets", "sheets.zip", "--costs", "costs.csv", "--vroom", "vroom.json"]
    [day] = json.loads(run("log.csv", "--vehicles", "5", "--capacity", "50", *files, "--json").stdout)["days"]
    assert (day["vehicles"], day["orders"], day["unplaced"]) == (5, 19, 1)
    assert len(json.loads((tmp_path / "vroom.json").read_text())["vehicles"]) == 5
    assert pd.read_csv("costs.csv", index_col=0).shape == (20, 20) and (tmp_path / "sheets.zip").stat().st_size


def test_orders_in_a_file_of_their_own_need_only_the_ids_of_known_stops(tmp_path):
    (tmp_path / "orders.csv").write_text("\n".join(["stop_id", *ROUNDS["North"], *ROUNDS["East"], "stranger"]))
    result = run("log.csv", "--orders", "orders.csv", "--vehicles", "2", "--out", "plan.csv")
    assert f"planned for {TOMORROW}" in result.stderr and "Not placed: stranger" in result.stdout
    table = pd.read_csv("plan.csv").query("type == 'Dropoff'").sort_values("sequence")
    assert table.groupby("vehicle").stop_id.agg(list).to_dict() == {van: ROUNDS[van] for van in ("North", "East")}
    assert "another name" in run("log.csv", "--orders", "orders.csv", "--out", "orders.csv", code=2).stderr


@pytest.mark.parametrize(
    ("name", "expected"),
    [("log.csv", "invroute plan log --out plan.csv"), ("past.csv", "invroute evaluate past --model places")],
)
def test_importing_names_a_next_command_that_works(name, expected, tmp_path):
    write(tmp_path, history(), "past.csv")
    advice = CliRunner().invoke(main, ["data", "import", name]).stderr.splitlines()[-1]
    assert advice.split("`")[3] == expected
    assert CliRunner().invoke(main, expected.split()[1:]).exit_code == 0


def test_several_days_and_depots_are_planned_apart(tmp_path):
    rows = history() + orders() + [one | {"date": "2025-04-01"} for one in orders()]
    write(
        tmp_path,
        [one | {"depot": "There"} for one in rows]
        + [one | {"depot": "Here", "vehicle": one["vehicle"] and f"{one['vehicle']} 2"} for one in rows],
    )
    run("log.csv", "--out", "plan.csv")
    assert pd.read_csv("plan.csv").route_id.nunique() == 12
    assert "--depot one of: Here, There" in run("log.csv", "--orders", "log.csv", "--out", "plan.csv", code=2).stderr
    assert "--date" in run("log.csv", "--vroom", "vroom.json", code=2).stderr
    run("log.csv", "--out", "plan.csv", "--vroom", "vroom.json", "--date", "2025-04-01", "--depot", "There")
    assert set(pd.read_csv("plan.csv").route_id) == {f"{van} 2025-04-01" for van in ROUNDS}


def test_evaluate_gives_three_figures_for_three_plans():
    facts = json.loads(run("log.csv", "--evaluate", "--json").stdout)
    for figures in (facts, facts["shortest"], facts["markov"]):
        assert {"arc_difference", "route_difference", "distance"} <= figures.keys()
    assert facts["days"] == 3 and facts["arc_difference"] < facts["shortest"]["arc_difference"]
    assert "Markov baseline" in run("log.csv", "--evaluate").stdout


@pytest.mark.slow
def test_the_demo_wholesaler_has_habits_to_learn_and_orders_to_plan():
    facts = json.loads(run("demo", "--evaluate", "--json", "--epochs", "0").stdout)
    assert facts["synthetic"] and facts["same_driver"] > 0.95
    assert facts["arc_difference"] < 0.2 < facts["markov"]["arc_difference"] < facts["shortest"]["arc_difference"]
    assert run("demo", "--out", "plan.csv", "--epochs", "0").stdout.count("Not placed") == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "--out plan.csv"),
        (["--evaluate", "--vehicles", "3"], "Drop --vehicles"),
        (["--evaluate", "--orders", "log.csv"], "Drop --orders"),
        (["--out", "a.csv", "--orders", "absent.csv"], "does not exist"),
        (["--out", "log.csv"], "another name"),
        (["--out", "missing/plan.csv"], "does not exist"),
        (["--out", "plan.gpx"], ".csv or .xlsx"),
        (["--out", "a.csv", "--costs", "a.csv"], "same name"),
        (["--out", "a.csv", "--vehicles", "0"], "number of vehicles"),
        (["--out", "a.csv", "--vehicles", "2", "--on-duty", "North"], "Drop --vehicles"),
        (["--out", "a.csv", "--date", "2030-01-01"], TOMORROW),
        (["--out", "a.csv", "--capacity", "0.5", "--vroom", "b.json"], "no costs to export"),
    ],
)
def test_a_mistake_is_named_with_its_cure_and_nothing_is_written(tmp_path, arguments, words):
    assert words in run("log.csv", *arguments, code=2).stderr
    assert not (tmp_path / "a.csv").exists()


def test_a_log_with_no_open_orders_says_how_to_add_them(tmp_path):
    write(tmp_path, history(2))
    assert "a date but no vehicle" in run("log.csv", "--out", "plan.csv", code=2).stderr


@pytest.mark.parametrize(
    ("command", "target"),
    [
        ("train log.csv", "log.csv"),
        ("predict other.csv log.csv", "other.csv"),
        ("plan log.csv --orders other.csv", "other.csv"),
    ],
)
def test_no_command_writes_over_a_file_that_it_reads(command, target, tmp_path):
    write(tmp_path, orders(), "other.csv")
    before = (tmp_path / target).read_bytes()
    result = CliRunner().invoke(main, [*command.split(), "--out", target])
    assert result.exit_code == 2 and "Give --out another name" in result.stderr
    assert (tmp_path / target).read_bytes() == before
