"""`invroute data`, and a table's way through the other commands."""

import json

import pytest
from click.testing import CliRunner

from invroute.cli import main
from invroute.data.store.datasets import Store
from tests.data.samples import HEADER, STOP_IDS, changed, driven, only, stop_rows, write_table
from tests.data.server import public_server

pytestmark = pytest.mark.usefixtures("empty_store")


def run(*arguments, answer=None):
    return CliRunner().invoke(main, list(map(str, arguments)), input=answer, catch_exceptions=False)


def test_import_list_and_remove(tmp_path):
    rows = stop_rows()
    rows[2][4] = 1
    path = write_table(tmp_path, [["Lot", *HEADER[1:]], *changed(rows, date=lambda _: "2024-03-10")])
    refused = run("data", "import", path)
    assert (refused.exit_code, "--column route_id=HEADING" in refused.stderr) == (2, True)
    stored = run("data", "import", path, "--column", "route_id=Lot", "--skip-bad-routes", "--name", "mine")
    assert "Skipped 1 bad route" in stored.stderr
    assert stored.stdout == "Stored as mine: 1 depot, 2 training and 1 test route.\n"
    assert json.loads(run("data", "list", "--json").stdout)["datasets"][0]["skipped_routes"] == 1
    assert run("data", "remove", "mine", answer="n\n").exit_code == run("data", "remove", "mine").exit_code == 1
    assert "mine" in run("data", "list").stdout.split()
    assert run("data", "remove", "mine", answer="y\n").exit_code == 0
    assert (Store().names(), path.exists(), run("data", "remove", "mine").exit_code) == ([], True, 2)


def test_the_licence_and_size_come_before_any_request(tmp_path):
    with public_server(tmp_path / "served") as server:
        declined = run("data", "download", "--url", server.url, answer="n\n")
        assert ("CC BY-NC 4.0" in declined.stderr, "2.6 GB" in declined.stderr, server.requests) == (True, True, [])
        accepted = run("data", "download", "--url", server.url, "--routes-only", answer="y\n")
    assert "Stored as amazon-full" in accepted.stdout
    assert not [name for name, _ in server.requests if "travel" in name]


def test_train_on_one_table_without_zones_and_predict_another(tmp_path):
    history = write_table(tmp_path, only(stop_rows(12), "route_id", "stop_id", "sequence", "lat", "lng"))
    tomorrow = write_table(tmp_path, only(stop_rows(2, seed=3), "route_id", "stop_id", "lat", "lng"), "new.csv")
    assert json.loads(run("evaluate", history, "--json").stdout)["times_estimated"] is True
    assert run("train", history, "--out", tmp_path / "model.json").exit_code == 0
    assert run("predict", tmp_path / "model.json", tomorrow, "--out", tmp_path / "out.json").exit_code == 0
    proposed = json.loads((tmp_path / "out.json").read_text())
    assert list(proposed) == ["R1", "R2"]
    assert all(set(entry["proposed"]) == set(STOP_IDS) and entry["proposed"]["DP"] == 0 for entry in proposed.values())


def test_import_takes_row_order_a_depot_and_a_matrix_and_says_how_it_read(tmp_path):
    log = write_table(tmp_path, only([row for row in stop_rows() if row[4]], "route_id", "stop_id", "lat", "lng"))
    stops = ("depot", *STOP_IDS[1:])
    times = write_table(tmp_path, [["", *stops], *([a, *(2 * (a != b) for b in stops)] for a in stops)], "times.csv")
    assert "--row-order" in run("data", "import", log).stderr
    flags = ("--row-order", "--depot-at", "47.3,-122.3", "--times", times, "--times-unit", "min")
    said = run("data", "import", log, *flags).stderr.splitlines()
    data = Store().load("routes")
    assert {"Routes", "Order", "Depot", "Left out"} <= data.account.keys()
    assert {f"{topic}: {sentences}" for topic, sentences in data.account.items()} <= set(said)
    assert (driven(data.train[0]), data.train[0].depot_point.tolist()) == (list(stops), [47.3, -122.3])
    assert data.travel_times(data.train[0])[0].tolist() == [0, 120, 120, 120, 120]
