"""The folder in which imported data sets are kept.

A data set is `datasets/NAME/`. Its archives are written first, under names of their own, and replacing
`dataset.json` then makes them visible all at once. Readers take no lock; writers hold the name's.
"""

import datetime
import json
import os
import re
import shutil
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, get_origin

import numpy as np
import platformdirs
from filelock import FileLock, Timeout

from invroute.data.files.disk import write_atomically, writing_to
from invroute.data.files.json_files import read_json
from invroute.data.roads.road_file import RoadFile, UnusableRoads
from invroute.data.roads.source import RoadSource
from invroute.data.roads.stored import StoredRoads
from invroute.data.store.archives import DAMAGE, StoredTimes, read_routes
from invroute.errors import InputError
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset
from invroute.routes.zone_ids import ZoneScheme

FORMAT = 2
DEMO = "demo"
_MANIFEST = "dataset.json"
_NAME = re.compile(r"\w(?:[\w.-]{0,58}\w)?")
_RESERVED = re.compile(rf"{DEMO}|(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_ARCHIVE = re.compile(r"(routes|times)-[0-9a-f]+\.npz")


class DamagedData(InputError):
    """A stored data set's files are not as they were written."""


@dataclass(frozen=True)
class Entry:
    """What `dataset.json` says of a stored data set. A field that a later format adds has a default."""

    name: str
    fingerprint: str
    imported: str
    """The time, in ISO form."""
    source: str
    """The path that it came from; empty for an upload."""
    options: dict[str, Any]
    input_stamps: list[Any]
    answer_stamps: list[Any]
    routes_file: str
    times_file: str
    times_digest: str
    size: int
    """Bytes on disk."""
    depots: list[str]
    train_routes: int
    test_routes: int
    skipped_routes: int
    times_estimated: bool
    zone_centres: dict[str, Any]
    notes: list[str]
    schematic: bool = False
    times_are_distances: bool = False
    account: dict[str, str] = field(default_factory=dict)
    roads: dict[str, Any] = field(default_factory=dict)
    """Empty without roads; see roads/adding.py."""
    format: int = FORMAT

    @property
    def road_source(self) -> RoadSource | None:
        return RoadSource(**self.roads["source"]) if self.roads else None

    @property
    def size_with_roads(self) -> int:
        return self.size + self.roads.get("size", 0)


@dataclass(frozen=True)
class Listing:
    entries: tuple[Entry, ...]
    unreadable: dict[str, str]
    """Name -> why, for data sets that are damaged or in a newer format."""


def is_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text)) and not _RESERVED.fullmatch(text)


def suggest_name(text: str) -> str:
    """A valid name that looks like `text`."""
    name = re.sub(r"[^\w.]+", "-", unicodedata.normalize("NFC", text))[:40].strip("-.")
    return name if is_name(name) else f"routes-{name}".strip("-")


class Store:
    """The folder in which imported data sets and saved runs are kept. `name in store` tells whether one is there.

    Args:
        home: The folder, which is made when something is first stored. Without it, that is INVROUTE_HOME, or else
            the platform's folder for user data.
    """

    def __init__(self, home: Path | str | None = None) -> None:
        home = home or os.environ.get("INVROUTE_HOME") or platformdirs.user_data_dir("invroute", appauthor=False)
        self.home = Path(home).expanduser().absolute()

    def __contains__(self, name: str) -> bool:
        return is_name(name) and os.path.isfile(self.folder(name) / _MANIFEST)  # noqa: PTH113 (this one never raises)

    def folder(self, name: str) -> Path:
        """The folder of the data set `name`. Raises InputError if no data set can have that name."""
        if not is_name(name):
            raise InputError(
                f"A data set cannot be called {name[:80]!r}. Use up to 60 letters, digits, dots and dashes, "
                f"such as {suggest_name(name)!r}."
            )
        return self.home / "datasets" / name

    def downloads(self, name: str) -> Path:
        """Where a data set's files wait until all of them have been fetched and imported."""
        return self.home / "downloads" / self.folder(name).name

    @property
    def extracts(self) -> Path:
        """Where OpenStreetMap extracts are kept once OSRM has prepared them."""
        return self.home / "extracts"

    def road_file(self, name: str, source: RoadSource) -> Path:
        """The file that keeps what this `source` of roads has answered for the data set `name`."""
        return self.folder(name) / f"roads-{source.key}.sqlite"

    def names(self) -> list[str]:
        """The names of the stored data sets, sorted."""
        try:
            return sorted(folder.name for folder in (self.home / "datasets").iterdir() if folder.name in self)
        except OSError:
            return []

    def listing(self) -> Listing:
        """The entry of each stored data set, and the reason for each that cannot be read."""
        entries, unreadable = [], {}
        for name in self.names():
            try:
                entries.append(self.entry(name))
            except InputError as error:
                if name in self:
                    unreadable[name] = str(error)
        return Listing(tuple(entries), unreadable)

    def entry(self, name: str) -> Entry:
        """The facts about the data set `name`. Raises InputError if it is missing, damaged or in a newer format."""
        while True:
            entry = self.manifest(name)
            with suppress(OSError):
                if self.size_of(name, entry.routes_file, entry.times_file) == entry.size:
                    return entry
            if self.manifest(name) == entry:  # Otherwise another process has just replaced it.
                raise self._damaged(name, f"{entry.routes_file} or {entry.times_file}")

    def size_of(self, name: str, *files: str) -> int:
        """The bytes that these `files` in the folder of the data set `name` take together."""
        return sum((self.folder(name) / file).stat().st_size for file in files)

    def load(self, name: str, *, roads: bool = True) -> Dataset:
        """Opens a stored data set without looking at its source.

        Args:
            name: One of `names()`.
            roads: With False, the data set comes as it was before it was given roads.

        Returns:
            The data set. It keeps working if the stored copy is later removed or replaced.

        Raises:
            InputError: The data set is missing, damaged or in a newer format.
        """
        while True:
            stored = self.entry(name)
            entry = stored if roads else without_roads(stored)
            try:
                routes = read_routes(self.folder(name) / entry.routes_file)
                times = StoredTimes(self.folder(name) / entry.times_file)
                streets = self._roads(entry, times)
                return Dataset(
                    name,
                    entry.fingerprint,
                    tuple(routes[: entry.train_routes]),
                    tuple(routes[entry.train_routes :]),
                    streets.travel_times if streets else times,
                    times_estimated=entry.times_estimated,
                    zone_scheme=ZoneScheme(entry.options["zone_template"]),
                    zone_centres={depot: np.array(places, float) for depot, places in entry.zone_centres.items()},
                    notes=tuple(entry.notes),
                    skipped_routes=entry.skipped_routes,
                    schematic=entry.schematic,
                    account=entry.account,
                    times_are_distances=entry.times_are_distances,
                    streets=streets,
                )
            except UnusableRoads:
                if self.entry(name) == stored:
                    raise
            except DAMAGE as error:
                if self.entry(name) == stored:
                    raise self._damaged(name, f"{entry.routes_file} or {entry.times_file}") from error

    def remove(self, name: str) -> None:
        """Deletes the stored copy, never its source.

        Args:
            name: One of `names()`.

        Raises:
            InputError: No data set has that name, or its folder cannot be changed.
        """
        self._require(name)
        with self.writing(name), writing_to(self.folder(name)):
            (self.folder(name) / _MANIFEST).unlink(missing_ok=True)
            shutil.rmtree(self.downloads(name), ignore_errors=True)

    @contextmanager
    def writing(self, name: str, progress: Progress = silent) -> Iterator[Path]:
        """The sole right to change a data set's folder. Afterwards, what was not committed is cleared away."""
        folder = self.folder(name)
        with self.lock(name, progress):
            self._sweep(name)
            self._sweep_abandoned()
            try:
                yield folder
            finally:
                self._sweep(name)

    @contextmanager
    def lock(self, name: str, progress: Progress = silent) -> Iterator[None]:
        """Waits for other threads and processes. The system frees the lock of one that is killed."""
        lock = self._file_lock(name)
        while not lock.is_locked:
            with writing_to(self.home), suppress(Timeout):
                (self.home / "locks").mkdir(parents=True, exist_ok=True)
                lock.acquire(timeout=0.25)
            if not lock.is_locked:
                progress(f"Waiting for other work on {name}", 0, 1)
        try:
            yield
        finally:
            lock.release()

    def commit(self, entry: Entry) -> None:
        """Makes `entry` and its archives visible all at once. The caller holds `writing` for its name."""
        manifest = json.dumps(asdict(replace(entry, format=FORMAT)))
        write_atomically(self.folder(entry.name) / _MANIFEST, manifest.encode())

    def _roads(self, entry: Entry, times: StoredTimes) -> StoredRoads | None:
        if (source := entry.road_source) is None:
            return None
        file = RoadFile(self.road_file(entry.name, source))
        return StoredRoads(source, file, self.extracts, times, entry.roads["gives_times"])

    def _file_lock(self, name: str) -> FileLock:
        return FileLock(self.home / "locks" / f"{name.lower()}.lock")

    def _sweep_abandoned(self) -> None:
        """Clears away what imports under other names left when they were killed."""
        for folder in self.home.glob("datasets/*"):
            if is_name(folder.name) and folder.name not in self:
                with suppress(Timeout, OSError, RuntimeError), self._file_lock(folder.name).acquire(blocking=False):
                    self._sweep(folder.name)

    def _require(self, name: str) -> None:
        if name not in self:
            raise InputError(f"No data set is stored as {name[:80]!r}. `invroute data list` shows those that are.")

    def manifest(self, name: str) -> Entry:
        """As `entry`, but without checking that the archives are whole."""
        self._require(name)
        try:
            facts = read_json(self.folder(name) / _MANIFEST)
            if facts["format"] <= FORMAT:
                known = {fact.name: facts[fact.name] for fact in fields(Entry) if fact.name in facts}
                entry = replace(Entry(**known), name=name)
                _check(entry)
                return entry
        except DAMAGE as error:
            raise self._damaged(name, _MANIFEST) from error
        raise InputError(
            f"The data set {name} (datasets/{name}/{_MANIFEST}) was stored by a newer invroute, in format "
            f"{facts['format']}. Upgrade invroute to open it."
        )

    def _damaged(self, name: str, file: str) -> DamagedData:
        return DamagedData(f"The data set {name} is damaged (datasets/{name}/{file}). Import it again, or remove it.")

    def _sweep(self, name: str) -> None:
        folder = self.folder(name)
        if name not in self:
            for path in folder.glob("times-*.npz"):
                StoredTimes.let_go_of(path)
            shutil.rmtree(folder, ignore_errors=True)
            return
        with suppress(InputError, OSError):  # What cannot be understood is left alone.
            entry = self.manifest(name)
            for path in folder.iterdir():
                is_ours = _ARCHIVE.fullmatch(path.name) or path.suffix == ".tmp"
                if is_ours and path.name not in (entry.routes_file, entry.times_file):
                    StoredTimes.let_go_of(path)
                    with suppress(OSError):  # On Windows another process may hold it. A later sweep gets it.
                        shutil.rmtree(path) if path.is_dir() else path.unlink()


def without_roads(entry: Entry) -> Entry:
    return replace(entry, **entry.roads["before"], roads={}) if entry.roads else entry


def _check(entry: Entry) -> None:
    for fact in fields(Entry):
        if not isinstance(getattr(entry, fact.name), get_origin(fact.type) or fact.type):  # type: ignore[arg-type]
            raise TypeError(fact.name)
    if not (_ARCHIVE.fullmatch(entry.routes_file) and _ARCHIVE.fullmatch(entry.times_file)):
        raise ValueError(entry.routes_file)
    datetime.datetime.fromisoformat(entry.imported)
    if entry.road_source:
        _check(without_roads(entry))
