"""Whole tables and lines, put together from questions that are small enough for the router."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import shapely

from invroute.arrays import BoolArray, FloatArray, IntArray
from invroute.data.roads.extract import Extract, prepare
from invroute.data.roads.router import MICRODEGREES, Answer, Patience, Pulse, Refusal, Router
from invroute.data.roads.source import RoadSource
from invroute.progress import Progress
from invroute.routes.streets import RoadsUnavailable

FAR_METRES = 300
"""OSRM moves any point to the nearest road, however far. Beyond this, its times are not the stop's."""
_DEFAULT_LIMIT = 100
"""osrm-routed's for the side of a table. It also keeps an address within the 8 kB that proxies allow."""
_LINE_TOLERANCE = 8
"""Millionths of a degree: under a metre."""

Hop = tuple[int, int, int, int]
"""A leg, as the latitude and longitude of its first place and then of its second."""


@dataclass(frozen=True, eq=False)
class Table:
    seconds: FloatArray
    """From each place to each other. NaN where there is no path, or either end is off the road."""
    off_road: BoolArray


def as_places(coordinates: FloatArray) -> IntArray:
    return np.rint(coordinates * MICRODEGREES).astype(np.int64)


def distinct_places(coordinates: FloatArray) -> tuple[IntArray, IntArray]:
    """Each place once, sorted, so that no answer depends on how stops are listed; and the row of each stop."""
    lat, lng = as_places(coordinates).T
    _, firsts, rows = np.unique((lat << 32) + lng, return_index=True, return_inverse=True)
    return np.column_stack([lat, lng])[firsts], rows


class Questions:
    """Starts at OSRM's default limits, and halves its pieces for a server that allows less."""

    def __init__(self, router: Router, name: str) -> None:
        self._router, self._name = router, name
        self._table_side = self._route_length = _DEFAULT_LIMIT

    @classmethod
    def to(
        cls, source: RoadSource, extracts: Path, patience: Patience, progress: Progress, pulse: Pulse
    ) -> "Questions":
        if source.is_server:
            from invroute.data.roads.server import Server  # Few commands need `requests`, which is slow to load.

            return cls(Server(source, patience, pulse), f"The OSRM server at {source.shown}")
        return cls(Extract(prepare(source, Path(source.prepared_in or extracts), progress)), "OSRM")

    def table(self, places: IntArray) -> Table:
        count = len(places)
        seconds, metres = np.zeros((count, count)), np.zeros(count)
        pending = [(range(count), range(count))]
        while pending:
            rows, columns = pending.pop()
            if (side := max(len(rows), len(columns))) > self._table_side:
                pending += product(_parts(rows, self._table_side), _parts(columns, self._table_side))
                continue
            try:
                piece = np.s_[rows.start : rows.stop, columns.start : columns.stop]
                seconds[piece], metres[piece[0]] = self._piece(places, rows, columns)
            except Refusal as refusal:
                if refusal.code != "TooBig" or side == 1:
                    raise self._refused(refusal) from refusal
                self._table_side = min(self._table_side, math.ceil(side / 2))
                pending.append((rows, columns))
        off_road = metres > FAR_METRES
        seconds[off_road], seconds[:, off_road] = np.nan, np.nan
        np.fill_diagonal(seconds, 0.0)
        return Table(seconds, off_road)

    def _piece(self, places: IntArray, rows: range, columns: range) -> tuple[FloatArray, FloatArray]:
        """Seconds, and how far each row's place is from a road."""
        first = 0 if rows == columns and len(rows) > 1 else len(rows)  # OSRM wants two points at least.
        asked = places[[*rows, *columns] if first else rows]
        try:
            answer = self._router.table(asked, range(len(rows)), range(first, first + len(columns)))
        except Refusal as refusal:
            if refusal.code == "NoTable":
                return np.full((len(rows), len(columns)), np.nan), np.zeros(len(rows))
            if refusal.code != "NoSegment":
                raise
            return self._piece_without_strays(places, rows, columns)
        with self._understanding():
            seconds = np.array(answer["durations"], dtype=float).reshape(len(rows), len(columns))
            metres = np.array([point["distance"] for point in answer["sources"]], dtype=float).reshape(len(rows))
        return np.where((seconds >= 0) & (seconds < 1e8), np.rint(seconds * 10) / 10, np.nan), metres

    def _piece_without_strays(self, places: IntArray, rows: range, columns: range) -> tuple[FloatArray, FloatArray]:
        """A server with a search radius refuses a whole table for one place that has no road within it."""
        strays = set(self._strays(places, sorted({*rows, *columns})))
        kept = [np.array([place for place in part if place not in strays], dtype=int) for part in (rows, columns)]
        seconds = np.full((len(rows), len(columns)), np.nan)
        metres = np.array([np.inf if row in strays else 0.0 for row in rows])
        if strays and len(kept[0]) and len(kept[1]):
            split = len(kept[0])
            asked = places[np.concatenate(kept)]
            found, metres[kept[0] - rows.start] = self._piece(asked, range(split), range(split, len(asked)))
            seconds[np.ix_(kept[0] - rows.start, kept[1] - columns.start)] = found
        return seconds, metres

    def _strays(self, places: IntArray, among: list[int]) -> list[int]:
        try:
            self._router.table(places[[*among, among[0]]], range(1), range(1))
        except Refusal as refusal:
            if refusal.code != "NoSegment":
                raise
            if len(among) == 1:
                return among
            half = len(among) // 2
            return self._strays(places, among[:half]) + self._strays(places, among[half:])
        return []

    def lines(self, hops: Sequence[Hop]) -> Iterator[dict[Hop, IntArray]]:
        """The places along each hop, a batch for each answer. Hops that follow one another share a question."""
        walk: list[tuple[int, int]] = []
        for hop in hops:
            walk += [hop[2:]] if walk[-1:] == [hop[:2]] else [hop[:2], hop[2:]]
        wanted, pending = set(hops), [walk] if walk else []
        while pending:
            part = pending.pop()
            lines = self._lines_through(part) if len(part) <= self._route_length else None
            if lines is None:
                pending += [part[len(part) // 2 :], part[: len(part) // 2 + 1]]
            else:
                found = zip(pairwise(part), lines, strict=True)
                yield {hop: line for (start, end), line in found if (hop := (*start, *end)) in wanted}

    def _lines_through(self, walk: list[tuple[int, int]]) -> list[IntArray] | None:
        """None if the walk has to be asked for in halves, as when one of its legs has no path."""
        try:
            answer = self._router.route(np.array(walk))
        except Refusal as refusal:
            if refusal.code == "TooBig" and len(walk) == 2:
                raise self._refused(refusal) from refusal
            if refusal.code == "TooBig":
                self._route_length = len(walk) // 2 + 1
            return None if len(walk) > 2 else [np.empty((0, 2), np.int64)]
        with self._understanding():
            return _leg_lines(answer, len(walk) - 1)

    @contextmanager
    def _understanding(self) -> Iterator[None]:
        try:
            yield
        except (LookupError, TypeError, ValueError) as error:
            raise RoadsUnavailable(
                f"{self._name} gave an answer that is incomplete. Check that it runs a recent OSRM."
            ) from error

    def _refused(self, refusal: Refusal) -> RoadsUnavailable:
        return RoadsUnavailable(f"{self._name} refuses even the smallest question ({refusal.code}). Check its limits.")


def _parts(whole: range, longest: int) -> list[range]:
    count = math.ceil(len(whole) / longest)
    return [whole[len(whole) * part // count : len(whole) * (part + 1) // count] for part in range(count)]


def _leg_lines(answer: Answer, legs: int) -> list[IntArray] | None:
    """The geometry is one line. Each leg's annotation says how many of its stretches belong to that leg."""
    way = answer["routes"][0]
    points = as_places(np.array(way["geometry"]["coordinates"], dtype=float)[:, 1::-1])
    stretches = [len(leg.get("annotation", {}).get("distance", ())) for leg in way["legs"]]
    ends = np.cumsum([0, *stretches]).tolist() if legs > 1 else [0, len(points) - 1]
    if len(ends) != legs + 1 or ends[-1] != len(points) - 1:
        return None
    near = [point["distance"] <= FAR_METRES for point in answer["waypoints"]]
    return [
        _simplified(points[first : last + 1]) if all(on_road) else points[:0]
        for (first, last), on_road in zip(pairwise(ends), pairwise(near), strict=True)
    ]


def _simplified(line: IntArray) -> IntArray:
    if len(line) <= 2:
        return line
    simple = shapely.simplify(shapely.linestrings(line), _LINE_TOLERANCE, preserve_topology=False)
    return line if simple.is_empty else shapely.get_coordinates(simple).astype(np.int64)
