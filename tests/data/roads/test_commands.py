"""Naming roads on the command line, and planning whole days on them."""

import importlib.metadata
import json
import sys

import numpy as np
import pytest

from invroute import PlanSettings, evaluate_plans, open_dataset, plan
from invroute.data import import_dataset
from tests.data.roads.grid_town import seconds_between, write_log
from tests.data.test_data_commands import run

QUICK = PlanSettings(iterations=20)


def test_import_export_and_remove(town, tmp_path):
    stored = run("data", "import", write_log(tmp_path), "--roads", town.url, "--road-profile", "foot")
    assert "Fetching travel times along the roads" in stored.stderr and "times on foot" in stored.stderr
    assert " roads " in run("data", "list").stdout
    out, points = tmp_path / "out.geojson", []
    for flags in ([], ["--straight-lines"]):
        run("data", "export", "town", "--out", out, *flags)
        points.append(len(json.loads(out.read_text())["features"][0]["geometry"]["coordinates"]))
    assert points == [33, 9]
    run("data", "roads", "town", "--road-profile", "car")
    assert "/driving/" in town.paths[-1]
    town.stop()
    assert "are straight lines in this file" in run("data", "export", "town", "--out", out).stderr
    run("data", "roads", "town", "--remove")
    assert open_dataset("town").times_estimated
    assert "has no roads yet" in run("data", "roads", "town").stderr


@pytest.mark.parametrize(
    ("roads", "words"),
    [
        ("", "or a file that ends in .osm.pbf"),
        ("127.0.0.1:1", "such as http://localhost:5000"),
        ("ftp://127.0.0.1:1", "starts with http:// or https://"),
        ("{url}/town.osm.pbf", "Download it, and give its path"),
        ("{url}/route/v1/driving", "only the part before"),
        ("{folder}/missing.osm.pbf", "Cannot read the extract"),
        ("{folder}/page.osm.pbf", "not an OpenStreetMap extract"),
    ],
)
def test_a_bad_source_is_refused_with_its_cure(town, tmp_path, roads, words):
    (tmp_path / "page.osm.pbf").write_text("<html>")
    refused = run("data", "import", write_log(tmp_path), "--roads", roads.format(url=town.url, folder=tmp_path))
    assert (refused.exit_code, words in refused.stderr, town.requests) == (2, True, [])


@pytest.mark.parametrize(("python", "words"), [((3, 11), "Python 3.12 and newer"), ((3, 13), "invroute[roads]")])
def test_without_the_extra_the_message_says_why_and_points_to_a_server(town, tmp_path, monkeypatch, python, words):
    def absent(name):
        raise importlib.metadata.PackageNotFoundError(name)

    path = write_log(tmp_path)
    import_dataset(path)
    (tmp_path / "town.osm.pbf").write_bytes(b"\0\0\0\r\n\tOSMHeader")
    monkeypatch.setattr(importlib.metadata, "version", absent)
    monkeypatch.setattr("invroute.data.roads.extract.sys", type(sys)("sys"))
    monkeypatch.setattr("invroute.data.roads.extract.sys.version_info", python, raising=False)
    refused = run("data", "roads", "town", tmp_path / "town.osm.pbf")
    assert (refused.exit_code, words in refused.stderr, "give its URL" in refused.stderr) == (2, True, True)


def days_and_orders(town, folder):
    path = write_log(folder, 8, 4, a_day=2)
    with path.open("a") as file:
        file.writelines(f",2025-03-09,N{stop},,52.0{stop},5.0{5 - stop},Dropoff\n" for stop in range(1, 5))
    return import_dataset(path, roads=town.url)


def test_a_day_is_planned_on_road_times_which_are_kept(town, tmp_path):
    data = days_and_orders(town, tmp_path)
    [made] = plan(data, QUICK)
    places = made.day.orders.coordinates
    assert made.travel.unit == "min" and np.array_equal(made.travel.seconds, seconds_between(places, places))
    town.stop()
    [again] = plan(open_dataset("town"), QUICK)
    assert (again.distance, again.notes) == (made.distance, made.notes)


def test_without_the_server_every_day_is_estimated_and_a_note_says_so(town, tmp_path):
    data = days_and_orders(town, tmp_path)
    town.mishaps, town.always = [None], "hang up"
    [made] = plan(data, QUICK)
    assert (made.travel.unit, made.travel.estimated) == ("km", True) and "estimated times" in made.notes[0]
    assert "estimated times" in evaluate_plans(data, QUICK, baselines=False).notes[0]
