"""What invroute hands back, it reads again unchanged."""

import json
import pickle
from dataclasses import replace

import pandas as pd
import pytest

from invroute import ImportOptions, InputError, open_dataset
from invroute.data.export.formats import FORMATS, routes_bytes
from invroute.data.store.datasets import Store
from invroute.lastmile.proposals import read_proposals
from tests.data.detailed import route_fields
from tests.data.samples import HEADER, only, stop_rows, write_table
from tests.data.test_data_commands import run

pytestmark = pytest.mark.usefixtures("empty_store")

LOG = """\
Van,Date,Customer No,Completed At,Latitude,Longitude,Zone,Parcels,Window Start,Window End,Postcode,Note
"""


def log(*, depot):
    """Four days of a van that works past midnight, and a fifth to predict, in which one order has no position."""
    lines = []
    for day in range(10, 15):
        stops = [("007", "22:10:30", "=A1"), ("NA", "23:40:00", "Café; 2nd"), ("1e5", "23:05:00", "-4.5")]
        for number, (stop, clock, note) in enumerate([*stops, ("=x", "00:20:00", "")], 1):
            time = f"2024-03-{day + (clock < '12')} {clock}" * (day < 14)
            place = f"{52.1 + day / 700 + number / 300},{5.1 - number * day / 7000}"
            lines.append(
                f"Zoë,2024-03-{day},{stop},{time},{place},Z{number // 2},{number},22:00,23:50,0106{number},{note}"
            )
    lines.append("Zoë,2024-03-14,lost,,,,,,,,01069,ring twice")
    return LOG + "\n".join(lines), ImportOptions(depot_at=(52.0, 5.0) if depot else None)


def content(data):
    return {route.id: route_fields(route) for route in (*data.train, *data.test)}, [route.id for route in data.test]


@pytest.fixture(params=[True, False], ids=["depot", "open"])
def data(request, tmp_path):
    text, options = log(depot=request.param)
    data = open_dataset(write_table(tmp_path, text, "log.csv"), options=options)
    [unrouted] = data.test[-1].unrouted
    assert (len(data.train), data.train[0].has_depot, unrouted.extras["Note"]) == (3, request.param, "ring twice")
    return data


@pytest.mark.parametrize("ending", FORMATS)
def test_an_export_imports_unchanged(data, tmp_path, ending):
    assert run("data", "export", "log", "--out", tmp_path / f"out{ending}").exit_code == 0
    assert content(open_dataset(tmp_path / f"out{ending}")) == content(data)


def test_a_frame_opens_unchanged_and_is_not_stored(data):
    again = pickle.loads(pickle.dumps(open_dataset(data.to_frame())))
    assert (content(again), Store().names()) == (content(data), ["log"])
    assert again.travel_times(again.test[0]).tolist() == data.travel_times(data.test[0]).tolist()


def test_a_frame_takes_options_and_a_travel_matrix(tmp_path):
    frame = pd.DataFrame(stop_rows(), columns=["Lorry run", *HEADER[1:]])
    stops = frame["stop_id"].unique().tolist()
    pairs = [[a, b, (a != b) * (1 + stops.index(a))] for a in stops for b in stops]
    times = write_table(tmp_path, [["from", "to", "minutes"], *pairs], "times.csv")
    data = open_dataset(frame, options=ImportOptions({"route_id": "Lorry run"}, times=times))
    for opened in (data, pickle.loads(pickle.dumps(data))):
        assert opened.travel_times(opened.test[0])[0].tolist() == [0, 60, 60, 60, 60]
    assert open_dataset(
        frame.drop(columns="sequence").rename(columns={"Lorry run": "route"}), test_sequences=False
    ).test
    with pytest.raises(InputError, match="A list cannot be opened"):
        open_dataset(stop_rows())


@pytest.mark.parametrize("ending", [*FORMATS, ".json"])
def test_predictions_are_scored_and_imported_in_every_format(data, tmp_path, ending):
    model, out = tmp_path / "model.json", tmp_path / f"plan{ending.upper()}"
    expected = json.loads(run("train", "log", "--epochs", 1, "--out", model, "--json").stdout)
    assert "lists 1 order that could not be routed" in run("predict", model, "log", "--out", out).stdout
    scored = json.loads(run("score", "log", out, "--json").stdout)
    assert (scored["per_route"], scored["minutes"]) == (expected["per_route"], expected["minutes"])
    if ending in FORMATS:
        again = open_dataset(out)
        for route, original in zip((*again.train, *again.test), data.test, strict=True):
            assert [route.stop_ids[stop] for stop in route.sequence] == read_proposals(out)[original.id]
            assert route_fields(route.blind()) == route_fields(original.blind())


def test_a_table_with_bad_positions_is_marked(tmp_path):
    visits = {"gaps": "a1 c30 b20", "closed": "a0 b1 a2", "twice": "a0 b0", "text": "a0 bx", "unrouted": "a0 b"}
    rows = [[route, stop[0], stop[1:]] for route, stops in visits.items() for stop in stops.split()]
    assert read_proposals(write_table(tmp_path, [["Route", "Stop", "Seq"], *rows])) == {
        **{"gaps": ["a", "b", "c"], "closed": ["a", "b"], "unrouted": ["a"]},
        **{"twice": None, "text": None},
    }
    with pytest.raises(InputError, match="has no sequence column"):
        read_proposals(write_table(tmp_path, only(stop_rows(), "route_id", "stop_id")))


def test_json_that_the_first_release_wrote_under_a_tables_name_is_still_scored(tmp_path):
    path = write_table(tmp_path, '{"r": {"proposed": {"b": 1, "a": 0}}}', "plan.csv")
    assert read_proposals(path) == {"r": ["a", "b"]}


def test_an_unused_plan_does_not_take_over_when_the_export_is_read(tmp_path):
    rows = [[*row[:4], -row[4] % 5, *row[5:], row[4]] for row in stop_rows()]
    data = open_dataset(write_table(tmp_path, [[*HEADER, "actual_sequence"], *rows]))
    again = open_dataset(write_table(tmp_path, routes_bytes(data, [*data.train, *data.test], ".csv"), "out.csv"))
    assert route_fields(replace(again.train[0], extras={})) == route_fields(replace(data.train[0], extras={}))
    assert again.train[0].extras == {"source_sequence": data.train[0].extras["sequence"]}


def test_an_export_needs_a_known_ending_and_spares_its_source(data, tmp_path):
    for name, words in (("out.kml", "names no format"), ("log.csv", "the routes come from")):
        refused = run("data", "export", "log", "--out", tmp_path / name)
        assert (refused.exit_code, words in refused.stderr) == (2, True)
    assert (tmp_path / "log.csv").read_text(encoding="utf-8").startswith(LOG)
