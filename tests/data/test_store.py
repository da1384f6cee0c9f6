"""Whatever goes wrong, earlier data stays whole and nothing is half there."""

import errno
import json
import os
import pickle
import shutil
import subprocess
import sys
import time
from dataclasses import fields
from itertools import count
from pathlib import Path

import numpy as np
import psutil
import pytest

from invroute import Route
from invroute.data import import_dataset, open_dataset
from invroute.data.files.disk import write_atomically
from invroute.data.store.archives import read_routes, write_routes
from invroute.data.store.datasets import FORMAT, Store
from invroute.errors import Cancelled, InputError
from tests.data.detailed import detailed_routes, route_fields
from tests.data.samples import stop_rows, write_layout

OPENING = "import sys; from invroute.data import open_dataset\n"


@pytest.fixture
def store(empty_store):
    return Store()


@pytest.fixture
def folder(tmp_path):
    return write_layout(tmp_path / "routes")


def stages(source, **options):
    """The work that opening the source takes."""
    seen = set()
    open_dataset(source, progress=lambda stage, done, total: seen.add(stage), **options)
    return seen


def content(data):
    return [(route.id, route.coordinates.tolist(), data.travel_times(route).tolist()) for route in data.train]


def files_of(store, name="routes"):
    return sorted(path.name.split("-")[0] for path in store.folder(name).iterdir())


def test_a_source_is_imported_once_and_again_when_it_changes(store, folder):
    assert stages(folder, test_sequences=False) == {"Reading routes", "Importing travel times"}
    assert stages(folder) == {"Reading routes"}
    assert stages(folder) == stages("routes") == stages(folder, test_sequences=False) == set()
    path = folder / "model_build_inputs/route_data.json"
    before = path.stat()
    path.write_text(path.read_text().replace("A-1.1B", "A-1.9B"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "A-1.9B" in open_dataset(folder).train[0].zone_ids
    assert files_of(store) == ["dataset.json", "routes", "times"]


def test_the_stored_copy_outlives_its_source(store, folder):
    expected = content(open_dataset(folder))
    (folder / "model_build_inputs/route_data.json").write_text("{")
    assert "could not be imported" in open_dataset("routes").notes[-1]
    write_layout(folder)
    (folder / "model_build_inputs/travel_times.json").unlink()
    assert content(open_dataset("routes")) == expected
    shutil.rmtree(folder)
    assert content(open_dataset("routes")) == expected


def test_an_open_data_set_outlives_its_removal_and_can_be_sent_to_a_worker(store, folder):
    data = open_dataset(folder)
    expected = content(pickle.loads(pickle.dumps(data)))
    store.remove("routes")
    assert (store.names(), content(data)) == ([], expected)
    assert not store.folder("routes").exists()
    assert content(pickle.loads(pickle.dumps(data))) == expected


def test_sources_of_one_name_are_kept_apart(store, folder, tmp_path):
    other = write_layout(tmp_path / "other/routes", stop_rows(6, seed=1))
    first, second = open_dataset(folder), open_dataset(other)
    assert content(open_dataset(first.name)) == content(first) != content(open_dataset(second.name))
    with pytest.raises(InputError, match="already stored"):
        import_dataset(other, name=first.name)
    assert content(import_dataset(other, name=first.name, overwrite=True)) == content(second)


@pytest.mark.parametrize("name", ["..", "../x", "/tmp", "", "a" * 300, "demo", "nul", "a\0"])
def test_a_name_is_never_a_path(store, folder, name):
    for act in (store.remove, store.load, lambda name: import_dataset(folder, name=name)):
        with pytest.raises(InputError):
            act(name)


def test_damaged_and_newer_entries_are_named_and_stop_nothing(store, folder):
    for name in ("whole", "garbled", "mistyped", "newer", "cut"):
        import_dataset(folder, name=name)
    (store.folder("garbled") / "dataset.json").write_bytes(b"\xff{")
    for name, change in (("newer", {"format": FORMAT + 1}), ("mistyped", {"depots": 3})):
        path = store.folder(name) / "dataset.json"
        path.write_text(json.dumps(json.loads(path.read_text()) | change))
    next(store.folder("cut").glob("times*")).write_bytes(b"PK")
    listing = store.listing()
    assert [entry.name for entry in listing.entries] == ["whole"]
    assert all(f"datasets/{name}/" in listing.unreadable[name] for name in ("garbled", "mistyped", "newer", "cut"))
    assert "newer invroute" in listing.unreadable["newer"]
    with pytest.raises(InputError, match="already stored"):
        import_dataset(folder, name="newer")
    assert files_of(store, "newer") == ["dataset.json", "routes", "times"]
    store.remove("garbled")
    assert "garbled" not in store.names()


@pytest.mark.parametrize("archive", ["routes", "times"])
def test_a_flipped_byte_is_noticed(store, folder, archive):
    expected = content(open_dataset(folder))
    path = next(store.folder("routes").glob(f"{archive}*"))
    data = bytearray(path.read_bytes())
    data[205] ^= 1
    path.write_bytes(data)
    with pytest.raises(InputError, match="damaged"):
        content(store.load("routes"))
    assert content(import_dataset(folder)) == expected


def test_a_stored_pickle_is_never_run(store, folder, tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    open_dataset(folder)
    entry = store.entry("routes")
    np.savez(store.folder("routes") / entry.routes_file, header=np.array([Trap()]))
    store.commit(type(entry)(**vars(entry) | {"size": store.size_of("routes", entry.routes_file, entry.times_file)}))
    with pytest.raises(InputError, match="damaged"):
        store.load("routes")
    assert not (tmp_path / "ran").exists()


def test_a_full_disk_or_a_cancel_changes_nothing(store, folder, tmp_path, monkeypatch):
    expected = content(open_dataset(folder))
    write_layout(folder, stop_rows(6, seed=1))
    write_atomically(tmp_path / "out/model.json", b"earlier")

    def cancel(stage, done, total):
        if "travel" in stage:
            raise Cancelled

    with pytest.raises(Cancelled):
        open_dataset(folder, progress=cancel)
    for failing_sync in (0, 2, 4):  # The travel times, the routes and the manifest; between them, their folder.
        syncs = count()

        def sync(descriptor, syncs=syncs, failing_sync=failing_sync):
            if next(syncs) >= failing_sync:
                raise OSError(errno.ENOSPC, "No space left on device")

        monkeypatch.setattr(os, "fsync", sync)
        with pytest.raises(InputError, match="the disk is full"):
            open_dataset(folder)
        assert content(store.load("routes")) == expected
        assert files_of(store) == ["dataset.json", "routes", "times"]
    with pytest.raises(InputError, match=r"model\.json: the disk is full"):
        write_atomically(tmp_path / "out/model.json", b"later")
    assert [path.read_bytes() for path in (tmp_path / "out").iterdir()] == [b"earlier"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file sizes")
def test_the_system_refusing_a_write_halfway(store, folder):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))\n"
    run = subprocess.run(
        [sys.executable, "-c", f"{OPENING}{limit}open_dataset(sys.argv[1])", folder], capture_output=True
    )
    assert b"the disk is full" in run.stderr.splitlines()[-1]
    assert not list(store.home.glob("datasets/*"))


@pytest.mark.parametrize(
    "sync", [0, pytest.param(2, marks=pytest.mark.slow), 4, pytest.param(5, marks=pytest.mark.slow)]
)
def test_a_killed_import_leaves_the_old_or_the_new(store, folder, tmp_path, sync):
    old = content(open_dataset(folder))
    new = content(open_dataset(write_layout(folder, stop_rows(6, seed=1)), store=Store(tmp_path / "elsewhere")))
    dying = "import os, itertools; n = itertools.count()\n"
    dying += f"os.fsync = lambda _: next(n) == {sync} and os.kill(os.getpid(), 9)\n"
    assert subprocess.run([sys.executable, "-c", f"{OPENING}{dying}open_dataset(sys.argv[1])", folder]).returncode
    assert content(store.load("routes")) == (new if sync == 5 else old)
    assert content(import_dataset(folder)) == new
    assert files_of(store) == ["dataset.json", "routes", "times"]


def test_what_a_killed_first_import_left_is_unseen_and_cleared(store, folder):
    write_atomically(store.folder("killed") / "times-00.npz", b"half")
    assert (store.names(), store.listing().unreadable) == ([], {})
    open_dataset(folder)
    assert not store.folder("killed").exists()


def test_two_processes_replace_a_data_set_while_a_third_reads_it(store, folder, tmp_path):
    sources = [folder, write_layout(tmp_path / "other", stop_rows(6, seed=1))]
    versions = [content(import_dataset(source, name="both", overwrite=True)) for source in sources]
    script = "import sys; from invroute.data import import_dataset\n"
    script += "for _ in range(8): import_dataset(sys.argv[1], name='both', overwrite=True)"
    writers = [subprocess.Popen([sys.executable, "-c", script, source]) for source in sources]
    while any(writer.poll() is None for writer in writers):
        assert content(store.load("both")) in versions
        assert not store.listing().unreadable
        time.sleep(0.005)
    assert [writer.returncode for writer in writers] == [0, 0]
    assert files_of(store, "both") == ["dataset.json", "routes", "times"]


@pytest.fixture
def deleting_as_on_windows(monkeypatch):
    """Refuses to delete a file that this process has open."""
    unlink = os.unlink

    def refusing(path, *, dir_fd=None):
        if Path(path).name in {Path(file.path).name for file in psutil.Process().open_files()}:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        unlink(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "unlink", refusing)


def test_archives_are_closed_before_they_are_deleted(store, folder, deleting_as_on_windows):
    first, cached = open_dataset(folder), store.load("routes")
    expected = content(first)
    second = import_dataset(write_layout(folder, stop_rows(6, seed=1)))
    assert files_of(store) == ["dataset.json", "routes", "times"]
    later = content(second)
    store.remove("routes")
    assert not store.folder("routes").exists()
    assert content(first) == content(cached) == expected != later == content(second)


def test_a_full_disk_does_not_stop_a_removal(store, folder, deleting_as_on_windows, monkeypatch):
    def no_room(*files):
        raise OSError(errno.ENOSPC, "No space left on device")

    data = open_dataset(folder)
    monkeypatch.setattr(shutil, "copyfileobj", no_room)
    store.remove("routes")
    assert not store.folder("routes").exists()
    with pytest.raises(InputError, match="removed or replaced"):
        content(data)


def test_every_field_of_a_route_is_stored(tmp_path):
    routes = detailed_routes()
    for name in (field.name for field in fields(Route)):
        assert len({repr(getattr(route, name)) for route in routes}) > 1, f"no sample route varies {name}"
    with (tmp_path / "routes.npz").open("wb") as file:
        write_routes(file, routes)
    stored = pickle.loads(pickle.dumps(read_routes(tmp_path / "routes.npz")))
    assert list(map(route_fields, stored)) == list(map(route_fields, routes))
