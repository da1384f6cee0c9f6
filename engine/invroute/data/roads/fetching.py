"""Fetching the tables of many routes: side by side, each kept as it arrives, and none of them twice."""

import hashlib
import queue
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from invroute.arrays import IntArray
from invroute.data.roads.questions import FAR_METRES, Questions, Table, distinct_places
from invroute.data.roads.road_file import RoadFile
from invroute.data.roads.router import Patience
from invroute.data.roads.source import PROFILES, RoadSource
from invroute.errors import Cancelled, InputError
from invroute.progress import Progress
from invroute.routes.route import Route
from invroute.routes.streets import RoadsUnavailable
from invroute.wording import counted

PATIENCE = Patience()
SAMPLE_ROUTES = 12
"""So many routes, spread over the data, are asked for first, so that the wrong map is refused at once."""
_STAGE = "Fetching travel times along the roads"
_REQUESTS_AT_ONCE = 4
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 2.0


@dataclass
class Coverage:
    """How much of some routes the roads serve."""

    stops: int = 0
    """Drop-offs, here and in `off_road`."""
    off_road: int = 0
    depots_off_road: set[str] = field(default_factory=set)
    pairs: int = 0
    """Ordered pairs of one route's stops that are both near a road, and not at the same place."""
    no_path: int = 0
    example: str = ""
    digests: list[bytes] = field(default_factory=list)

    def add(self, route: Route, table: Table) -> None:
        rows = distinct_places(route.coordinates)[1]
        off_road = table.off_road[rows]
        stops_near = np.bincount(rows) * ~table.off_road
        self.stops += route.drop_off_count
        self.off_road += int(off_road[route.drop_off_rows].sum())
        self.pairs += int(stops_near.sum() ** 2 - (stops_near**2).sum())
        self.no_path += int(stops_near @ np.isnan(table.seconds) @ stops_near)
        if route.has_depot and off_road[0]:
            self.depots_off_road.add(route.depot)
        if off_road[route.drop_off_rows].any():
            stop = int(np.flatnonzero(off_road)[-1])
            lat, lng = route.coordinates[stop]
            example = f"stop {route.stop_ids[stop]!r} of route {route.id!r}, at {lat:.5f}, {lng:.5f}"
            self.example = min(self.example or example, example)
        self.digests.append(hashlib.sha256(np.nan_to_num(table.seconds, nan=-1).tobytes()).digest())

    @property
    def digest(self) -> str:
        return hashlib.sha256(b"".join(sorted(self.digests))).hexdigest()

    def notes(self) -> Iterator[str]:
        if self.off_road:
            yield (
                f"No road was found within {FAR_METRES} m of {self.off_road:,} of the {counted(self.stops, 'stop')}, "
                f"such as {self.example}. Times to and from those stops are estimates from distance."
            )
        if depots := ", ".join(map(repr, sorted(self.depots_off_road))):
            yield (
                f"No road was found within {FAR_METRES} m of the depot of {depots}, "
                "so the times to and from it are estimates from distance. A larger map may reach it."
            )
        if self.no_path:
            yield (
                f"The roads have no path for {self.no_path:,} of the {counted(self.pairs, 'pair')} of stops, "
                "so those times are estimates from distance."
            )

    def refusal(self, source: RoadSource, share: float) -> str | None:
        """Why these roads cannot be used, if more than this `share` would fall back."""
        roads = f"the OSRM server at {source.shown}" if source.is_server else source.address
        if self.off_road > share * self.stops:
            return (
                f"Most stops ({self.off_road:,} of the {self.stops:,} that were checked) lie over {FAR_METRES} m from "
                f"any road of {roads}, such as {self.example}. Its map probably covers another area, or the latitudes "
                "and longitudes are swapped. Give roads that cover these stops."
            )
        if self.no_path > share * self.pairs:
            return (
                f"For most pairs of stops ({self.no_path:,} of the {self.pairs:,} that were checked) {roads} has no "
                f"path {PROFILES[source.profile]}. Its map is probably cut off so that the roads do not join, or the "
                "profile does not suit these streets. Give a larger extract, or another profile."
            )
        return None


def sample_of(routes: Sequence[Route]) -> list[Route]:
    return [routes[place] for place in np.unique(np.linspace(0, len(routes) - 1, SAMPLE_ROUTES).astype(int))]


def fetch_tables(
    routes: Sequence[Route], source: RoadSource, file: RoadFile, extracts: Path, progress: Progress
) -> Coverage:
    """Brings the table of each route into `file`. Raises InputError if most would fall back to estimates."""
    coverage, fetched = Coverage(), list[IntArray]()
    fetcher = _Fetcher(source, file, extracts, progress)
    sample = sample_of(routes)
    rest = [route for route in routes if route not in sample]
    # A sample can mislead, so it decides alone only when nearly all of it fails.
    for part, share in ((sample, 0.9), (rest, 0.5)):
        try:
            for route, places, table, is_new in fetcher.tables(part, len(routes)):
                coverage.add(route, table)
                fetched += [places] * is_new
        except RoadsUnavailable as error:
            if not fetcher.done:
                raise
            kept = f"The times of {fetcher.done:,} of the {counted(len(routes), 'route')} are kept"
            raise RoadsUnavailable(f"{error} {kept}, and the next try carries on from there.") from error
        if refusal := coverage.refusal(source, share):
            # The cure may be another map behind the same address, whose answers these must not stand in for.
            file.forget_tables(fetched)
            raise InputError(refusal)
    return coverage


class _Fetcher:
    """Its threads only ask and keep. Progress, and so cancelling, stays with the caller's thread."""

    def __init__(self, source: RoadSource, file: RoadFile, extracts: Path, progress: Progress) -> None:
        self._source, self._file, self._extracts, self._progress = source, file, extracts, progress
        self._stopped = threading.Event()
        self._questions: Questions | None = None
        self.done = 0

    def tables(self, routes: Sequence[Route], total: int) -> Iterator[tuple[Route, IntArray, Table, bool]]:
        """Each route with its places, their table, and whether that had to be fetched."""
        missing: dict[bytes, tuple[IntArray, list[Route]]] = {}
        for route in routes:
            places = distinct_places(route.coordinates)[0]
            if table := self._file.table(places):
                self.done += 1
                yield route, places, table, False
            else:
                missing.setdefault(places.tobytes(), (places, []))[1].append(route)
        if not missing:
            return
        self._questions = self._questions or Questions.to(
            self._source, self._extracts, PATIENCE, self._progress, self._pulse
        )
        work: queue.SimpleQueue[Any] = queue.SimpleQueue()
        results: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for item in missing.values():
            work.put(item)
        # Daemons, so that Ctrl+C never waits for a silent server. The library holds the GIL, so it gets one.
        threads = [
            threading.Thread(target=self._serve, args=(self._questions, work, results), daemon=True)
            for _ in range(_REQUESTS_AT_ONCE if self._source.is_server else 1)
        ]
        for thread in threads:
            thread.start()
        try:
            for _ in missing:
                places, own, table = self._next(results, total)
                self.done += len(own)
                yield from ((route, places, table, True) for route in own)
            self._progress(_STAGE, self.done, total)
        except RoadsUnavailable:
            self._wind_down(threads, results)
            raise
        except BaseException:
            self._stopped.set()
            raise

    def _wind_down(self, threads: Sequence[threading.Thread], results: "queue.SimpleQueue[Any]") -> None:
        """When one request gives up, the answers to others may be on their way. Those are kept and counted too."""
        self._stopped.set()
        deadline = time.monotonic() + _GRACE_SECONDS
        for thread in threads:
            thread.join(max(deadline - time.monotonic(), 0))
        while not results.empty():
            if not isinstance(result := results.get(), Exception):
                self.done += len(result[1])

    def _next(self, results: "queue.SimpleQueue[Any]", total: int) -> Any:
        while True:
            self._progress(_STAGE, self.done, total)
            try:
                result = results.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if isinstance(result, Exception):
                raise result
            return result

    def _serve(self, questions: Questions, work: "queue.SimpleQueue[Any]", results: "queue.SimpleQueue[Any]") -> None:
        try:
            while not self._stopped.is_set():
                places, routes = work.get_nowait()
                table = questions.table(places)
                self._file.keep_table(places, table)
                results.put((places, routes, table))
        except queue.Empty:
            pass
        except Exception as error:
            results.put(error)

    def _pulse(self) -> None:
        if self._stopped.is_set():
            raise Cancelled("The fetching was stopped.")
