"""Routes and travel times as the store keeps them: two NumPy archives, neither of which holds a pickle.

Format 2 only adds to format 1. A route's row in the header may end with its details, which say what else is stored
for it. Routes without details are written as in format 1, so that their fingerprint is the same.
"""

import datetime
import hashlib
import io
import json
import os
import shutil
import tempfile
import threading
import weakref
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import cached_property, lru_cache
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, ClassVar

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.routes.geography import estimate_travel_times
from invroute.routes.route import Route, UnroutedStop

DAMAGE = (OSError, EOFError, ValueError, LookupError, TypeError, RuntimeError, zipfile.BadZipFile)
"""What reading a damaged archive can raise."""
_STOP_IDS, _BETWEEN_STOPS = "stop-ids.npy", "between-stops.npy"
_PREAMBLE = 10
"""The bytes before an .npy file's header, of which the last two give its length."""
_OPTIONAL_ARRAYS = ("visit_seconds", "demands", "service_seconds", "windows")


def write_routes(file: BinaryIO, routes: Sequence[Route]) -> str:
    """Returns a digest of the content."""
    words: dict[str | None, int] = {None: 0}

    def coded(texts: Iterable[Iterable[str | None]]) -> np.ndarray:
        return np.fromiter((words.setdefault(text, len(words)) for text in chain.from_iterable(texts)), np.int32)

    orders = [np.full(len(route.stop_ids), -1) if route.sequence is None else route.sequence for route in routes]
    arrays: dict[str, Any] = {
        "stop_ids": coded(route.stop_ids for route in routes),
        "zone_ids": coded(route.zone_ids for route in routes),
        "coordinates": np.concatenate([route.coordinates for route in routes]),
        "sequences": np.concatenate(orders).astype(np.int32),
    }
    for name in _OPTIONAL_ARRAYS:
        if given := [values for route in routes if (values := getattr(route, name)) is not None]:
            arrays[name] = np.concatenate(given, dtype=float)
    extras = [_PackedExtras.pack(route.extras) for route in routes]
    if any(extras):
        arrays["extras"] = np.frombuffer(b"".join(extras), np.uint8)
    facts = [_facts(route, len(packed)) for route, packed in zip(routes, extras, strict=True)]
    arrays["header"] = np.frombuffer(json.dumps({"routes": facts, "words": list(words)}).encode(), np.uint8)
    np.savez(file, **arrays)
    digest = hashlib.sha256()
    for array in arrays.values():
        digest.update(array.tobytes())
    return digest.hexdigest()


def _facts(route: Route, extras_size: int) -> list[Any]:
    date = route.date and route.date.isoformat()
    facts = [
        route.id,
        route.depot,
        date,
        len(route.stop_ids),
        route.quality,
        route.invalid_score,
        route.zones_clustered,
    ]
    details = {
        "open": not route.has_depot or None,
        "driver": route.driver,
        "capacity": None if route.capacity is None else float(route.capacity),
        "arrays": [name for name in _OPTIONAL_ARRAYS if getattr(route, name) is not None] or None,
        "extras_size": extras_size or None,
        "unrouted": [[stop.stop_id, stop.reason, dict(stop.extras)] for stop in route.unrouted] or None,
    }
    details = {name: value for name, value in details.items() if value is not None}
    return [*facts, details] if details else facts


def read_routes(path: Path) -> list[Route]:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
        arrays = dict(archive)
    header = json.loads(arrays["header"].tobytes())
    words = np.array(header["words"], dtype=object)
    arrays |= {name: words[arrays[name]].tolist() for name in ("stop_ids", "zone_ids")}
    arrays["sequences"] = arrays["sequences"].astype(np.int64)
    taken: Counter[str] = Counter()

    def take(name: str, count: int) -> Any:
        taken[name] += count
        return arrays[name][taken[name] - count : taken[name]]

    routes = []
    for route_id, depot, date, stops, quality, invalid_score, zones_clustered, *rest in header["routes"]:
        details, sequence = rest[0] if rest else {}, take("sequences", stops)
        extras_size = details.get("extras_size")
        routes.append(
            Route(
                route_id,
                depot,
                datetime.date.fromisoformat(date) if date else None,
                tuple(take("stop_ids", stops)),
                take("coordinates", stops),
                tuple(take("zone_ids", stops)),
                sequence if stops and sequence[0] >= 0 else None,
                quality,
                invalid_score,
                zones_clustered,
                has_depot=not details.get("open"),
                driver=details.get("driver"),
                capacity=details.get("capacity"),
                extras=_PackedExtras(take("extras", extras_size).tobytes()) if extras_size else {},
                unrouted=tuple(UnroutedStop(*stop) for stop in details.get("unrouted", ())),
                **{name: take(name, stops) for name in details.get("arrays", ())},
            )
        )
    return routes


class _PackedExtras(Mapping[str, tuple[str, ...]]):
    """A route's extra columns, unpacked on first use. A large log has millions of such cells, and few are needed."""

    def __init__(self, packed: bytes) -> None:
        self._packed = packed

    @staticmethod
    def pack(extras: Mapping[str, tuple[str, ...]]) -> bytes:
        return zlib.compress(json.dumps(dict(extras)).encode(), 1) if extras else b""

    @cached_property
    def _columns(self) -> dict[str, tuple[str, ...]]:
        return {heading: tuple(texts) for heading, texts in json.loads(zlib.decompress(self._packed)).items()}

    def __getitem__(self, heading: str) -> tuple[str, ...]:
        return self._columns[heading]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return repr(self._columns)


def write_times(
    file: BinaryIO,
    matrices: Iterable[tuple[Route, FloatArray]],
    by_stop: tuple[Sequence[str], FloatArray] | None = None,
) -> str:
    """Returns a digest of the content, which does not depend on the order of the routes.

    `by_stop` is one matrix with its stop ids. It serves routes that are made later, such as a whole day's.
    """
    digests = []
    with zipfile.ZipFile(file, "w") as archive:

        def add(member: str, array: np.ndarray) -> None:
            buffer = io.BytesIO()
            np.save(buffer, array)
            archive.writestr(zipfile.ZipInfo(member), buffer.getvalue())
            digests.append(member + hashlib.sha256(buffer.getvalue()).hexdigest())

        for route, seconds in matrices:
            add(_member(route), _compact(seconds))
        if by_stop:
            add(_STOP_IDS, np.array(by_stop[0], dtype=str))
            add(_BETWEEN_STOPS, _compact(by_stop[1]))
    return hashlib.sha256("".join(sorted(digests)).encode()).hexdigest()


def _compact(seconds: FloatArray) -> np.ndarray:
    """Whole tenths of a second where those give back the very same numbers, as they do for the challenge's."""
    tenths = np.rint(seconds * 10)
    if not np.array_equal(tenths / 10, seconds):
        return np.ascontiguousarray(seconds)
    return np.ascontiguousarray(tenths, dtype="<u2" if tenths.max() < 1 << 16 else "<u4")


def _member(route: Route) -> str:
    return f"{hashlib.sha256(route.id.encode()).hexdigest()[:32]}.npy"


class StoredTimes:
    """Loads a route's own travel times, or cuts them from the matrix by stop id, or else estimates them.

    Work in progress outlives the data set's removal or a newer import: see `let_go_of`.
    """

    _open: ClassVar[weakref.WeakSet["StoredTimes"]] = weakref.WeakSet()
    _open_lock = threading.Lock()

    def __init__(self, path: Path, content: bytes | None = None) -> None:
        """`content` stands in for an archive that is no longer at `path`."""
        self._path = path
        self._lock = threading.Lock()
        self._by_stop: tuple[dict[str, int], np.ndarray] | None = None
        with self._open_lock:
            self._archive = zipfile.ZipFile(path if content is None else io.BytesIO(content))
            self._members = set(self._archive.namelist())
            if content is None:
                self._open.add(self)

    @classmethod
    def let_go_of(cls, path: Path) -> None:
        """Closes this process's handles on an archive that is to be deleted, as Windows cannot delete an open file.

        Data sets that are still in use carry on with a temporary copy, which vanishes with the last of them.
        """
        with cls._open_lock:
            holders = [times for times in cls._open if os.path.realpath(times._path) == os.path.realpath(path)]
            cls._open.difference_update(holders)
        copy = _temporary_copy(path) if any(times._members for times in holders) else None
        for times in holders:
            with times._lock:
                times._archive.close()
                times._archive = copy or times._archive

    def __reduce__(self) -> tuple[type["StoredTimes"], tuple[Any, ...]]:
        if self in self._open:
            return StoredTimes, (self._path,)
        content = io.BytesIO()
        with self._lock, zipfile.ZipFile(content, "w") as archive:
            for member in self._members:
                archive.writestr(member, self._archive.read(member))
        return StoredTimes, (self._path, content.getvalue())

    def __contains__(self, route: Route) -> bool:
        return _member(route) in self._members

    def __call__(self, route: Route) -> FloatArray:
        if route in self:
            return _seconds(self._load(_member(route), route))
        if _BETWEEN_STOPS in self._members:
            self._by_stop = rows, matrix = self._by_stop or (
                {stop: row for row, stop in enumerate(self._load(_STOP_IDS, route).tolist())},
                self._load(_BETWEEN_STOPS, route),
            )
            stops = [rows.get(stop, -1) for stop in route.stop_ids]
            # Filling a few gaps with estimates would give away which stops have shared a route.
            if -1 not in stops and not np.isnan(seconds := _seconds(matrix[np.ix_(stops, stops)])).any():
                return seconds
        return estimate_travel_times(route.coordinates)

    def _load(self, member: str, route: Route) -> np.ndarray:
        name = self._path.parent.name
        try:
            with self._lock:  # NumPy parses the header with `ast`, which is not thread-safe in every Python.
                content = self._archive.read(member)
                start = _PREAMBLE + int.from_bytes(content[_PREAMBLE - 2 : _PREAMBLE], "little")
                shape, dtype = _layout(content[:start])
            return np.frombuffer(content, dtype, offset=start).reshape(shape)
        except DAMAGE as error:
            if self._archive.fp is None:
                raise InputError(f"The data set {name} has been removed or replaced. Open it again.") from error
            raise InputError(
                f"The stored travel times of {name} ({self._path.name}) are damaged at route {route.id!r}. "
                f"Run `invroute data remove {name}` and import it again."
            ) from error


@lru_cache(maxsize=1024)
def _layout(header: bytes) -> tuple[tuple[int, ...], np.dtype]:
    """Routes of one size share a header, and parsing it takes longer than reading the matrix."""
    file = io.BytesIO(header)
    np.lib.format.read_magic(file)
    shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    return shape, dtype


def _seconds(stored: np.ndarray) -> FloatArray:
    return stored.copy() if stored.dtype.kind == "f" else stored / 10.0


def _temporary_copy(path: Path) -> zipfile.ZipFile | None:
    """None when there is no room for one, which must not stop the user from deleting data to make room."""
    with suppress(*DAMAGE), ExitStack() as cleanup:
        file = cleanup.enter_context(tempfile.TemporaryFile())
        with path.open("rb") as original:
            shutil.copyfileobj(original, file)
        copy = zipfile.ZipFile(file)
        weakref.finalize(copy, cleanup.pop_all().close)
        return copy
    return None
