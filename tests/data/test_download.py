"""The download, against a server on localhost."""

import shutil
import subprocess
import sys
import time
from email.utils import formatdate

import pytest

from invroute.data import open_dataset
from invroute.data.download import resumable as fetching
from invroute.data.download.amazon import NAME, download, download_state
from invroute.data.store.datasets import Store
from invroute.errors import Cancelled, InputError
from tests.data.server import Answer, public_server

TIMES = "/almrrc2021-data-training/model_build_inputs/travel_times.json"


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setattr(fetching, "FIRST_PAUSE_SECONDS", 0)
    with public_server(tmp_path / "served") as running:
        monkeypatch.setenv("INVROUTE_DATA_URL", running.url)
        yield running


@pytest.fixture
def store(empty_store):
    return Store()


def ranges(server, name="travel_times.json"):
    return [extent for asked, extent in server.requests if asked == name]


def assert_complete(store, tmp_path):
    assert open_dataset(NAME).fingerprint == open_dataset(tmp_path / "served").fingerprint
    assert not store.downloads(NAME).exists()


def test_the_routes_are_usable_before_the_travel_times(server, store, tmp_path):
    seen = []

    def look(stage, done, total):
        if stage == "Downloading travel times":
            data = open_dataset(NAME)
            seen.append((len(data.train), len(data.test), data.times_estimated))

    download(store, look)
    assert set(seen) == {(4, 2, True)}
    assert_complete(store, tmp_path)
    server.requests.clear()
    download(store)
    assert not server.requests


def test_it_retries_and_resumes(server, store, tmp_path):
    server.mishaps["travel_times.json"] = [503, *["cut"] * 8, 500]
    download(store)
    assert ranges(server) == [None, None, *(f"bytes={n}00-" for n in (1, 2, 3, 4, 5, 6, 7, 8, 8))]
    assert_complete(store, tmp_path)


def test_a_server_that_cannot_resume(server, store, tmp_path):
    server.mishaps["travel_times.json"] = ["cut", "no ranges"]
    download(store)
    assert_complete(store, tmp_path)


def test_a_file_that_changed_meanwhile_starts_again(server, store, tmp_path):
    server.mishaps["travel_times.json"] = ["cut", *[503] * fetching.ATTEMPTS]
    with pytest.raises(fetching.DownloadError, match="503, in 6 attempts"):
        download(store)
    assert download_state(store) == "routes"
    server.files[TIMES] = b"      " + server.files[TIMES]
    download(store)
    assert_complete(store, tmp_path)


@pytest.mark.parametrize(("mishap", "words"), [(404, "answers 404"), ("no length", "without a length")])
def test_a_refusal_is_not_retried(server, store, mishap, words):
    server.mishaps["route_data.json"] = [mishap]
    with pytest.raises(fetching.DownloadError, match=words):
        download(store)
    assert (len(server.requests), store.names()) == (1, [])


def test_a_garbled_file_is_fetched_again(server, store, tmp_path):
    whole = server.files[TIMES]
    server.files[TIMES] = whole[:-50]
    with pytest.raises(InputError, match="cut off"):
        download(store)
    server.files[TIMES] = whole
    download(store)
    assert_complete(store, tmp_path)


def test_a_cancel_on_the_last_byte_costs_nothing(server, store, tmp_path):
    def cancel(stage, done, total):
        if ranges(server):
            raise Cancelled

    with pytest.raises(Cancelled):
        download(store, cancel)
    download(store)
    assert ranges(server) == [None, f"bytes={len(server.files[TIMES])}-"]
    assert_complete(store, tmp_path)


def test_too_little_room_is_said_first(server, store, monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=10)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    with pytest.raises(InputError, match="the disk has 10 bytes free"):
        download(store)


def test_a_killed_download_carries_on(server, store, tmp_path):
    server.mishaps["travel_times.json"] = ["stall"]
    part = store.downloads(NAME) / f"{TIMES[1:]}.part"
    script = "from invroute.data.download.amazon import Store, download; download(Store())"
    with subprocess.Popen([sys.executable, "-c", script]) as run:
        deadline = time.monotonic() + 60
        while run.poll() is None and time.monotonic() < deadline and not (part.exists() and part.stat().st_size):
            time.sleep(0.02)
        run.kill()
    assert (download_state(store), len(open_dataset(NAME).train)) == ("routes", 4)
    download(store)
    assert ranges(server) == [None, "bytes=100-"]
    assert_complete(store, tmp_path)


@pytest.fixture
def part(server, store):
    """What a download leaves that breaks off after 100 bytes of the travel times."""
    server.mishaps["travel_times.json"] = ["cut", *[503] * (fetching.ATTEMPTS - 1)]
    with pytest.raises(fetching.DownloadError):
        download(store)
    server.requests.clear()
    return store.downloads(NAME) / f"{TIMES[1:]}.part"


def test_a_mirror_that_ignores_if_range_gives_no_spliced_file(server, store, part, tmp_path):
    whole = server.files[TIMES]
    changed = whole[:100].replace(b".0,", b".1,").replace(b".5,", b".6,").replace(b'"NA": ', b'"NA":1', 1) + whole[100:]
    assert (len(changed), changed != whole) == (len(whole), True)
    server.files[TIMES], server.mishaps["travel_times.json"] = changed, ["ignores If-Range"]
    fetching.fetch(server.url + TIMES[1:], part.with_suffix(""), lambda held, total: None)
    assert part.with_suffix("").read_bytes() == changed


def test_without_tags_a_changed_length_starts_again(server, store, tmp_path):
    def change(stage, done, total):
        if ranges(server) == [None]:
            server.files[TIMES] = b"      " + server.files[TIMES].lstrip()

    server.has_tags, server.mishaps["travel_times.json"] = False, ["cut"]
    download(store, change)
    assert ranges(server) == [None, "bytes=100-", None]
    assert_complete(store, tmp_path)


@pytest.mark.parametrize(
    "page",
    [
        Answer(200, {"Content-Type": "text/html; charset=utf-8"}, b"<!DOCTYPE html><p>Sign in to this network"),
        Answer(200, {}, b"\xef\xbb\xbf\n <html>Sign in</html>"),
        Answer(200, {"Content-Type": "text/plain"}, b"Down for maintenance"),
    ],
)
def test_a_page_does_not_replace_a_partial_file(server, store, part, page, tmp_path):
    server.mishaps["travel_times.json"] = [page] * fetching.ATTEMPTS
    with pytest.raises(fetching.DownloadError, match="a web page"):
        download(store)
    assert part.read_bytes() == server.files[TIMES][:100]
    download(store)
    assert ranges(server)[-1] == "bytes=100-"
    assert_complete(store, tmp_path)


@pytest.mark.parametrize(("status", "form"), [(429, "seconds"), (503, "date")])
def test_it_waits_as_long_as_the_server_asks(server, store, monkeypatch, status, form):
    pauses = []
    monkeypatch.setattr(fetching.time, "sleep", pauses.append)
    wait = "40" if form == "seconds" else formatdate(time.time() + 41, usegmt=True)
    server.mishaps["route_data.json"] = [Answer(status, {"Retry-After": wait}), Answer(status, {"Retry-After": "soon"})]
    download(store, routes_only=True)
    assert 35 < sum(pauses) <= 41
    assert max(pauses) <= 1, "a cancel has to be noticed during the wait"


def test_a_long_wait_is_left_to_the_user(server, store):
    server.mishaps["route_data.json"] = [Answer(429, {"Retry-After": "3600"})]
    with pytest.raises(fetching.DownloadError, match="asks us to wait 60 minutes"):
        download(store)
    assert len(server.requests) == 1


def test_a_bare_416_does_not_cost_a_complete_part(server, store, part, tmp_path):
    part.write_bytes(server.files[TIMES])
    server.mishaps["travel_times.json"] = [Answer(416), "cut", *[503] * fetching.ATTEMPTS]
    download(store)
    assert_complete(store, tmp_path)


def test_a_416_does_not_pass_an_incomplete_part(server, store, part, tmp_path):
    server.mishaps["travel_times.json"] = [Answer(416)]
    download(store)
    assert_complete(store, tmp_path)
