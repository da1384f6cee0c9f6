"""Routes and travel times as the store keeps them: two NumPy archives, neither of which holds a pickle."""

import datetime
import hashlib
import io
import json
import threading
import zipfile
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.routes.geography import estimate_travel_times
from invroute.routes.route import Route

DAMAGE = (OSError, EOFError, ValueError, LookupError, TypeError, RuntimeError, zipfile.BadZipFile)
"""What reading a damaged archive can raise."""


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
    facts = [
        [r.id, r.depot, r.date and r.date.isoformat(), len(r.stop_ids), r.quality, r.invalid_score, r.zones_clustered]
        for r in routes
    ]
    arrays["header"] = np.frombuffer(json.dumps({"routes": facts, "words": list(words)}).encode(), np.uint8)
    np.savez(file, **arrays)
    digest = hashlib.sha256()
    for array in arrays.values():
        digest.update(array.tobytes())
    return digest.hexdigest()


def read_routes(path: Path) -> list[Route]:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
        header = json.loads(archive["header"].tobytes())
        words = np.array(header["words"], dtype=object)
        stop_ids, zone_ids = words[archive["stop_ids"]].tolist(), words[archive["zone_ids"]].tolist()
        coordinates, sequences = archive["coordinates"], archive["sequences"].astype(np.int64)
    routes, start = [], 0
    for route_id, depot, date, stops, quality, invalid_score, zones_clustered in header["routes"]:
        own = slice(start, start + stops)
        routes.append(
            Route(
                route_id,
                depot,
                datetime.date.fromisoformat(date) if date else None,
                tuple(stop_ids[own]),
                coordinates[own],
                tuple(zone_ids[own]),
                sequences[own] if sequences[start] == 0 else None,
                quality,
                invalid_score,
                zones_clustered,
            )
        )
        start += stops
    return routes


def write_times(file: BinaryIO, matrices: Iterable[tuple[Route, FloatArray]]) -> str:
    """Returns a digest of the content, which does not depend on the order of the routes."""
    digests = []
    with zipfile.ZipFile(file, "w") as archive:
        for route, seconds in matrices:
            buffer = io.BytesIO()
            np.save(buffer, _compact(seconds))
            archive.writestr(zipfile.ZipInfo(_member(route)), buffer.getvalue())
            digests.append(_member(route) + hashlib.sha256(buffer.getvalue()).hexdigest())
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
    """Loads one route's travel times, or estimates them if it has none.

    The archive stays open, so work in progress outlives the data set's removal or a newer import.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._archive = zipfile.ZipFile(path)
        self._members = set(self._archive.namelist())
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type["StoredTimes"], tuple[Path]]:
        return StoredTimes, (self._path,)

    def __contains__(self, route: Route) -> bool:
        return _member(route) in self._members

    def __call__(self, route: Route) -> FloatArray:
        if route not in self:
            return estimate_travel_times(route.coordinates)
        try:
            with self._lock:  # NumPy parses the header with `ast`, which is not thread-safe in every Python.
                stored = np.load(io.BytesIO(self._archive.read(_member(route))), allow_pickle=False)
        except DAMAGE as error:
            name = self._path.parent.name
            raise InputError(
                f"The stored travel times of {name} ({self._path.name}) are damaged at route {route.id!r}. "
                f"Run `invroute data remove {name}` and import it again."
            ) from error
        return stored if stored.dtype.kind == "f" else stored / 10.0
