"""What one source of roads has answered for one data set, kept in SQLite so that each answer is safe once it is in.

Format 1 has two tables. `times` is keyed by a digest of a set of places. Its value is compressed with zlib: a matrix
of 32-bit tenths of a second, with -1 for no path, and one more row that is 1 for each place off the road. `lines` is
keyed by a leg's two places, and holds 32-bit latitudes and longitudes in millionths of a degree.
"""

import hashlib
import sqlite3
import struct
import threading
import weakref
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from invroute.arrays import IntArray
from invroute.data.files.disk import WriteError, writing_to
from invroute.data.roads.questions import Hop, Table
from invroute.errors import InputError

FORMAT = 1
_SCHEMA = f"""
    BEGIN;
    CREATE TABLE IF NOT EXISTS times (places BLOB PRIMARY KEY, tenths BLOB NOT NULL);
    CREATE TABLE IF NOT EXISTS lines (hop BLOB PRIMARY KEY, points BLOB NOT NULL);
    PRAGMA user_version = {FORMAT};
    COMMIT;
"""
_HOP = struct.Struct("<4i")
_CANNOT_WRITE = ("SQLITE_FULL", "SQLITE_READONLY", "SQLITE_IOERR", "SQLITE_BUSY", "SQLITE_CANTOPEN")


class UnusableRoads(InputError):
    """A road file cannot be opened."""


class DamagedRoads(UnusableRoads):
    """A road file is missing, or not as it was written."""

    def __init__(self, path: Path) -> None:
        name = path.parent.name
        super().__init__(
            f"The stored roads of {name} ({path.name}) are missing or damaged. Fetch them again with "
            f"`invroute data roads {name}`, or do without them with `invroute data roads {name} --remove`."
        )


class RoadFile:
    """Threads may share one, and processes may share the file. It can still be read after the file is deleted."""

    def __init__(self, path: Path, content: bytes | None = None, *, create: bool = False) -> None:
        """`content` stands in for a file that is no longer at `path`."""
        self.path, self._lock = path, threading.Lock()
        if create:
            with writing_to(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.touch()
        with self._using():
            address = ":memory:" if content else f"{path.as_uri()}?mode=rw"
            self._database = sqlite3.connect(address, uri=True, check_same_thread=False, timeout=30)
            self.close = weakref.finalize(self, self._database.close)
            if content:
                self._database.deserialize(content)
            (version,) = self._database.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            raise UnusableRoads(
                f"The roads of {path.parent.name} were stored by a newer invroute, in format {version}. "
                "Upgrade invroute to open them."
            )
        if not version:
            if not create:
                raise DamagedRoads(path)
            with self._using(writes=True):
                self._database.executescript(_SCHEMA)

    def __reduce__(self) -> tuple[Any, ...]:
        with self._using():
            return RoadFile, (self.path, None if self.path.is_file() else self._database.serialize())

    @property
    def is_empty(self) -> bool:
        with self._using():
            return self._database.execute("SELECT 1 FROM times").fetchone() is None

    def table(self, places: IntArray) -> Table | None:
        with self._using():
            row = self._database.execute("SELECT tenths FROM times WHERE places = ?", [_key(places)]).fetchone()
        if row is None:
            return None
        try:
            stored = np.frombuffer(zlib.decompress(row[0]), "<i4").reshape(len(places) + 1, len(places))
        except (zlib.error, ValueError, TypeError) as error:
            raise DamagedRoads(self.path) from error
        return Table(np.where(stored[:-1] < 0, np.nan, stored[:-1] / 10), stored[-1] > 0)

    def keep_table(self, places: IntArray, table: Table) -> None:
        tenths = np.rint(np.nan_to_num(table.seconds * 10, nan=-1)).astype("<i4")
        packed = zlib.compress(tenths.tobytes() + table.off_road.astype("<i4").tobytes(), 1)
        with self._using(writes=True), self._database:
            self._database.execute("REPLACE INTO times VALUES (?, ?)", [_key(places), packed])

    def forget_tables(self, place_sets: Iterable[IntArray]) -> None:
        with self._using(writes=True), self._database:
            self._database.executemany("DELETE FROM times WHERE places = ?", ([_key(each)] for each in place_sets))

    def lines(self, hops: Iterable[Hop]) -> dict[Hop, IntArray]:
        found = {}
        with self._using(), self._database:
            self._database.execute("BEGIN")  # One lock on the file, and not one for each leg.
            for hop in hops:
                if row := self._database.execute(
                    "SELECT points FROM lines WHERE hop = ?", [_HOP.pack(*hop)]
                ).fetchone():
                    found[hop] = np.frombuffer(row[0], "<i4").reshape(-1, 2)
        return found

    def keep_lines(self, lines: Mapping[Hop, IntArray]) -> None:
        rows = [(_HOP.pack(*hop), line.astype("<i4").tobytes()) for hop, line in lines.items()]
        with self._using(writes=True), self._database:
            self._database.executemany("REPLACE INTO lines VALUES (?, ?)", rows)

    @contextmanager
    def _using(self, *, writes: bool = False) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except sqlite3.Error as error:
            if writes and getattr(error, "sqlite_errorname", "").startswith(_CANNOT_WRITE):
                raise WriteError(
                    f"Cannot write {self.path}: {error}. Check that the disk has room, and that you can write there. "
                    "Nothing that was saved before has changed."
                ) from error
            raise DamagedRoads(self.path) from error


def _key(places: IntArray) -> bytes:
    return hashlib.sha256(places.astype("<i4").tobytes()).digest()[:16]
