"""A server that is down, slow, short of patience, killed midway, or no OSRM at all."""

import email.utils
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from invroute import Cancelled, InputError, open_dataset
from invroute.data import add_roads, import_dataset
from invroute.data.roads import fetching
from invroute.data.roads.road_file import RoadFile
from invroute.data.store.datasets import Store
from tests.data.roads.grid_town import grid_town, write_log
from tests.data.roads.test_times import has_the_towns_times


def test_a_server_that_is_down_is_named_and_nothing_changes(town, tmp_path):
    before = import_dataset(write_log(tmp_path))
    town.stop()
    with pytest.raises(InputError, match=f"server at {town.url} cannot be reached.* Check that it is running"):
        add_roads("town", town.url)
    assert open_dataset("town").fingerprint == before.fingerprint


def test_new_routes_wait_for_a_server_that_is_down(town, tmp_path):
    before = import_dataset(write_log(tmp_path, 6), roads=town.url)
    write_log(tmp_path, 7)
    town.always = "hang up"
    data = open_dataset("town")
    assert data.fingerprint == before.fingerprint and "could not be imported" in data.notes[-1]


@pytest.mark.parametrize("mishap", ["hang up", "cut off", (500,), (502,), (408,)])
def test_a_passing_fault_is_tried_again(town, tmp_path, mishap):
    town.mishaps = [mishap, mishap]
    assert has_the_towns_times(import_dataset(write_log(tmp_path, 1), roads=town.url))
    assert len(town.requests) == 3


def test_a_slow_server_times_out(town, tmp_path, monkeypatch):
    monkeypatch.setattr(fetching, "PATIENCE", replace(fetching.PATIENCE, timeout=0.1))
    town.always = "silence"
    with pytest.raises(InputError, match=r"did not answer within 0\.1 s"):
        import_dataset(write_log(tmp_path, 1), roads=town.url)


def test_a_silent_server_does_not_hold_up_cancelling(town, tmp_path):
    def cancel(stage, done, total):
        if town.requests:
            raise Cancelled

    town.always = "silence"
    with pytest.raises(Cancelled):
        import_dataset(write_log(tmp_path, 1), roads=town.url, progress=cancel)
    assert len(town.requests) == 1


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_obeyed_and_uses_up_no_try(town, tmp_path, status):
    path = write_log(tmp_path, 1)
    import_dataset(path)
    town.mishaps, started = [(status, {"Retry-After": "0.1"})] * 5, time.monotonic()
    assert has_the_towns_times(add_roads("town", town.url))
    assert time.monotonic() - started >= 0.5


@pytest.mark.parametrize("when", ["3600", "date"])
def test_a_very_long_wait_is_reported(town, tmp_path, when):
    when = email.utils.formatdate(time.time() + 3600, usegmt=True) if when == "date" else when
    town.always = (429, {"Retry-After": when})
    with pytest.raises(InputError, match=r"limits how often .* a wait of 3,[56]\d\d s"):
        import_dataset(write_log(tmp_path, 1), roads=town.url)


def test_a_server_that_dies_midway_loses_nothing(town, tmp_path, monkeypatch):
    keep_table = RoadFile.keep_table

    def keep_slowly(*arguments):  # So that the last answers are still being kept when a request gives up.
        time.sleep(0.3)
        keep_table(*arguments)

    monkeypatch.setattr(RoadFile, "keep_table", keep_slowly)
    monkeypatch.setattr(fetching, "_GRACE_SECONDS", 60)
    path = write_log(tmp_path, 20)
    town.mishaps, town.always = [None] * 15, "hang up"
    with pytest.raises(InputError, match="The times of 15 of the 20 routes are kept"):
        import_dataset(path, roads=town.url)
    assert "town" not in Store()
    town.always = None
    town.requests.clear()
    assert has_the_towns_times(import_dataset(path, roads=town.url))
    assert len(town.requests) == 5


@pytest.mark.slow
def test_an_import_that_is_killed_carries_on(town, tmp_path):
    path = write_log(tmp_path, 20)
    town.mishaps, town.always = [None] * 12, "silence"
    with subprocess.Popen([sys.executable, "-m", "invroute", "data", "import", path, "--roads", town.url]) as process:
        while len(town.requests) < 16 and process.poll() is None:
            time.sleep(0.05)
        process.kill()
    town.always = None
    town.requests.clear()
    assert has_the_towns_times(import_dataset(path, roads=town.url))
    assert len(town.requests) == 8


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ((200, {}, b"<html>"), "does not answer as OSRM does"),
        ((404,), r"does not answer as OSRM does \(HTTP 404\)"),
        ((403,), "refuses access"),
        ((200, {}, b'{"code": "Ok", "durations": [[0]]}'), "incomplete"),
        ((400, {}, b'{"code": "TooBig"}'), "even the smallest question"),
    ],
)
def test_a_useless_answer_is_explained_without_the_password(town, tmp_path, answer, words):
    town.always = answer
    with pytest.raises(InputError, match=words) as caught:
        import_dataset(write_log(tmp_path, 1), roads=town.url.replace("//", "//me:secret@") + "/osrm/?key=secret")
    assert "secret" not in str(caught.value)
    assert town.paths[0].startswith("/osrm/table/v1/driving/") and town.paths[0].endswith("&key=secret")


def test_positions_reach_no_other_server(town, tmp_path, monkeypatch):
    with grid_town() as other:
        monkeypatch.setenv("http_proxy", other.url)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        town.always = (302, {"Location": f"{other.url}/table/v1/driving/5,52;5,52"})
        with pytest.raises(InputError, match="redirects"):
            import_dataset(write_log(tmp_path, 1), roads=town.url)
        assert len(town.requests) == 1 and not other.requests
