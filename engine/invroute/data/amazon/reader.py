"""Reading the JSON files of Amazon's last-mile challenge."""

import datetime
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from pathlib import Path
from sys import intern
from typing import Any

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.data.amazon.layout import Layout, Part
from invroute.data.files.json_files import stream_members
from invroute.data.reading.faults import BadRoute, Fault, shown
from invroute.data.reading.limits import MAX_SECONDS
from invroute.data.reading.result import Reading, check_id, check_stop_count, check_zone_count
from invroute.errors import InputError
from invroute.progress import Progress
from invroute.routes.geography import misplaced_stops
from invroute.routes.route import Route
from invroute.routes.splits import by_depot
from invroute.routes.zone_ids import tidy_zone_id
from invroute.wording import counted

_QUALITIES = ("High", "Medium", "Low")


def read_challenge(layout: Layout, progress: Progress, limit: int) -> Reading:
    """`limit` is the most bytes that one file may unpack to."""
    reading = Reading(hold_out=layout.test is None)
    if layout.train and not layout.train.sequences:
        raise InputError(
            f"{layout.train.routes.parent} has no actual_sequences.json, so there are no drivers to learn from. "
            f"Put it beside {layout.train.routes.name}."
        )
    parts = [part for part in (layout.train, layout.test) if part]
    small_files = [path for part in parts for path in (part.routes, part.sequences, part.invalid_scores)]
    files = _Files(reading.faults, progress, "Reading routes", small_files, limit)
    train = _read_part(layout.train, files, needs_sequences=True) if layout.train else {}
    test = _read_part(layout.test, files, needs_sequences=False) if layout.test else {}
    if repeated := train.keys() & test.keys():
        train = {route_id: route for route_id, route in train.items() if route_id not in repeated}
        reading.notes.append(f"Kept out of training, being test routes too: {counted(len(repeated), 'route')}.")
    reading.history, reading.test = list(train.values()), list(test.values())

    def matrices() -> Iterator[tuple[Route, FloatArray]]:
        files = _Files(reading.faults, progress, "Importing travel times", [part.times for part in parts], limit)
        for part, routes in ((layout.train, train), (layout.test, test)):
            if part and part.times:
                yield from _read_matrices(part.times, routes, files)

    reading.matrices = matrices()
    return reading


class _Files:
    """Streams several files under one progress bar, and gathers their faults."""

    def __init__(
        self, faults: list[Fault], progress: Progress, stage: str, paths: list[Path | None], limit: int
    ) -> None:
        self.faults, self._limit = faults, limit
        self._sizes = {path: path.stat().st_size for path in paths if path}
        self._done = 0
        self._report: Callable[[int], None] = lambda size: progress(stage, self._done + size, sum(self._sizes.values()))

    def entries(self, path: Path, *, tables: bool = False) -> Iterator[tuple[str, Any]]:
        seen = set()
        for route_id, entry in stream_members(path, self._report, tables=tables, limit=self._limit):
            if route_id in seen:
                self.add(path, route_id, BadRoute("the route is listed twice.", "Remove or rename one of them."))
            else:
                seen.add(route_id)
                yield route_id, entry
        self._done += self._sizes[path]

    def add(self, path: Path, route_id: str, bad: BadRoute) -> None:
        place = ", ".join(filter(None, [f"route {shown(route_id)}", bad.place]))
        self.faults.append(Fault(str(path), place, bad.problem, bad.cure, route_id))

    @contextmanager
    def checking(self, path: Path, route_id: str) -> Iterator[None]:
        try:
            yield
        except BadRoute as bad:
            self.add(path, route_id, bad)


def _read_part(part: Part, files: _Files, *, needs_sequences: bool) -> dict[str, Route]:
    routes: dict[str, Route] = {}
    for route_id, entry in files.entries(part.routes):
        with files.checking(part.routes, route_id):
            routes[route_id] = _route(route_id, entry)
    _check_places(part.routes, routes, files)
    if part.sequences:
        unlisted = set(routes) if needs_sequences else set()
        for route_id, entry in files.entries(part.sequences):
            unlisted.discard(route_id)
            if route := routes.get(route_id):
                with files.checking(part.sequences, route_id):
                    routes[route_id] = replace(route, sequence=_sequence(route, entry))
        for route_id in sorted(unlisted):
            files.add(part.sequences, route_id, BadRoute("this training route has no sequence.", "Add it."))
    if part.invalid_scores:
        for route_id, score in files.entries(part.invalid_scores):
            if route := routes.get(route_id):
                with files.checking(part.invalid_scores, route_id):
                    routes[route_id] = replace(route, invalid_score=_number(score, "the score", 0, 1e9))
    return routes


def _check_places(path: Path, routes: dict[str, Route], files: _Files) -> None:
    for own in by_depot(routes.values()).values():
        for route_id, stop, _, problem, cure in misplaced_stops({route.id: route.coordinates for route in own}):
            files.add(path, route_id, BadRoute(problem, cure, f"stop {shown(routes[route_id].stop_ids[stop])}"))


def _route(route_id: str, entry: Any) -> Route:
    stops = entry.get("stops") if isinstance(entry, dict) else None
    if not isinstance(stops, dict) or not all(isinstance(stop, dict) for stop in stops.values()):
        raise BadRoute(
            "the stops are missing or misshapen.", 'Give "stops": {"id": {"lat", "lng", "type", "zone_id"}}.'
        )
    check_stop_count(len(stops))
    stations = [stop_id for stop_id, stop in stops.items() if str(stop.get("type")).strip().lower() == "station"]
    if len(stations) != 1:
        raise BadRoute(f"{len(stations)} stops have the type Station.", "Give that type to the depot alone.")
    stop_ids = tuple(intern(check_id("stop id", name)) for name in (*stations, *sorted(stops.keys() - stations)))
    zone_ids = (None, *(_zone_id(stops[stop_id].get("zone_id")) for stop_id in stop_ids[1:]))
    check_zone_count(zone_ids)
    depot, quality = entry.get("station_code"), str(entry.get("route_score")).strip().title()
    if isinstance(depot, bool) or not isinstance(depot, str | int):
        raise BadRoute(f"station_code is {shown(depot)}.", "Give the depot's name.")
    return Route(
        check_id("route id", route_id),
        check_id("station_code", str(depot).strip()),
        _date(entry.get("date_YYYY_MM_DD")),
        stop_ids,
        np.array([_position(stop_id, stops[stop_id]) for stop_id in stop_ids]),
        zone_ids,
        quality=quality if quality in _QUALITIES else None,
    )


def _is_missing(value: Any) -> bool:
    return value is None or value == "" or (isinstance(value, float) and math.isnan(value))


def _zone_id(value: Any) -> str | None:
    if isinstance(value, dict | list):
        raise BadRoute(f"a zone_id is {shown(value)}.", "Give text, or null for none.")
    return None if _is_missing(value) else _tidy_zone_id(str(value))


@lru_cache(maxsize=1 << 15)
def _tidy_zone_id(text: str) -> str | None:
    zone_id = tidy_zone_id(text)
    return zone_id and check_id("zone_id", zone_id)


def _date(value: Any) -> datetime.date | None:
    if _is_missing(value):
        return None
    try:
        return datetime.datetime.fromisoformat(str(value).strip().replace("/", "-").replace("_", "-")).date()
    except ValueError:
        raise BadRoute(f"date_YYYY_MM_DD is {shown(value)}.", "Write it as 2018-07-27.") from None


def _number(value: Any, name: str, low: float, high: float, stop_id: str | None = None) -> float:
    if not isinstance(value, bool):
        try:
            if low <= (number := float(value)) <= high:
                return number
        except (TypeError, ValueError, OverflowError):
            pass
    place = "" if stop_id is None else f"stop {shown(stop_id)}"
    cure = f"Give a number from {low:,.0f} to {high:,.0f}."
    if name == "lat" and isinstance(value, float) and abs(value) <= 180:
        cure += " Check whether lat and lng are swapped."
    raise BadRoute(f"{name} is {'missing' if value is None else shown(value)}.", cure, place)


def _position(stop_id: str, stop: dict[str, Any]) -> tuple[float, float]:
    return _number(stop.get("lat"), "lat", -90, 90, stop_id), _number(stop.get("lng"), "lng", -180, 180, stop_id)


def _sequence(route: Route, entry: Any) -> IntArray:
    actual = entry.get("actual") if isinstance(entry, dict) else None
    if not isinstance(actual, dict):
        raise BadRoute("the sequence is misshapen.", 'Give {"actual": {"stop id": position}}.')
    if unknown := actual.keys() - route.stop_ids:
        raise BadRoute(f"stop {shown(min(unknown))} is not in the route data.", "Add it there, or remove it here.")
    positions = [_number(actual.get(stop_id), "the position", 0, 1e9, stop_id) for stop_id in route.stop_ids]
    order = np.argsort(positions, kind="stable")
    if (ties := np.flatnonzero(np.diff(np.take(positions, order)) == 0)).size:
        first, second = order[ties[0]], order[ties[0] + 1]
        names = f"{shown(route.stop_ids[first])} and {shown(route.stop_ids[second])}"
        raise BadRoute(f"stops {names} both have position {positions[first]:g}.", "Give each stop its own.")
    if order[0] != 0:
        raise BadRoute(f"the depot {shown(route.stop_ids[0])} is not first.", "Give it position 0.")
    return order


def _read_matrices(path: Path, routes: dict[str, Route], files: _Files) -> Iterator[tuple[Route, FloatArray]]:
    unlisted = set(routes)
    for route_id, entry in files.entries(path, tables=True):
        if route := routes.get(route_id):
            unlisted.discard(route_id)
            try:
                matrix = _matrix(route.stop_ids, entry)
            except BadRoute as bad:
                files.add(path, route_id, bad)
            else:
                yield route, matrix
    for route_id in sorted(unlisted):
        cure = "Add them, or remove the file to have all travel times estimated."
        files.add(path, route_id, BadRoute("the route has no travel times.", cure))


def _matrix(stop_ids: tuple[str, ...], entry: Any) -> FloatArray:
    if not isinstance(entry, dict) or not all(isinstance(row, dict) for row in entry.values()):
        raise BadRoute("the travel times are misshapen.", 'Give {"from stop": {"to stop": seconds}}.')
    names = list(entry)
    if missing := set(stop_ids).difference(names):
        raise BadRoute(f"the travel times lack stop {shown(min(missing))}.", "Add its row and its column.")
    # Nearly always every row lists the stops in one order, and the cells need no looking up.
    if all(list(row) == names for row in entry.values()):
        with suppress(TypeError, ValueError, OverflowError):
            cells = np.fromiter(chain.from_iterable(map(dict.values, entry.values())), np.float64, len(names) ** 2)
            if cells.min() >= 0 and cells.max() <= MAX_SECONDS:
                index = {name: position for position, name in enumerate(names)}
                order = [index[stop_id] for stop_id in stop_ids]
                return cells.reshape(len(names), -1)[order][:, order]
    return np.array([[_seconds(entry[start], start, end) for end in stop_ids] for start in stop_ids])


def _seconds(row: dict[str, Any], start: str, end: str) -> float:
    value = row.get(end, 0 if start == end else None)
    if type(value) is float and 0 <= value <= MAX_SECONDS:
        return value
    return _number(value, f"the travel time to stop {shown(end)}", 0, MAX_SECONDS, start)
