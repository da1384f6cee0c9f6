"""A stored data set's roads: its travel times, and its lines, which are fetched when first wanted."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.data.files.disk import WriteError
from invroute.data.roads.fetching import PATIENCE
from invroute.data.roads.questions import Hop, Questions, Table, as_places, distinct_places
from invroute.data.roads.road_file import RoadFile
from invroute.data.roads.router import MICRODEGREES, Patience
from invroute.data.roads.source import RoadSource
from invroute.data.store.archives import StoredTimes
from invroute.progress import silent
from invroute.routes.geography import estimate_travel_times
from invroute.routes.route import Route
from invroute.routes.streets import Fallbacks, Leg, Lines, RoadsUnavailable

LINE_PATIENCE = Patience(timeout=10.0, pauses=(0.3,), longest_wait=30.0)
_REST_SECONDS = 30.0
"""After a failure, lines are not asked for again this soon, so that a thousand routes do not each wait in vain."""


@dataclass(eq=False)
class StoredRoads:
    source: RoadSource
    file: RoadFile
    extracts: Path
    given: StoredTimes
    """The data set's own travel times, which roads never replace."""
    gives_times: bool
    """False where the roads only draw lines."""
    _unwritten: dict[Hop, IntArray] = field(default_factory=dict)
    """Lines that the file could not take, as in a store that is read-only."""
    _failure: tuple[float, str] = (0.0, "")

    def travel_times(self, route: Route) -> FloatArray:
        """Stops that no stored route joins, such as a whole day's, are asked for now. Raises RoadsUnavailable."""
        if not self.gives_times or route in self.given:
            return self.given(route)
        places, rows = distinct_places(route.coordinates)
        seconds = (self.file.table(places) or self._fetch_table(places)).seconds[np.ix_(rows, rows)]
        if (unknown := np.isnan(seconds)).any():
            seconds[unknown] = estimate_travel_times(route.coordinates)[unknown].round(1)
        return seconds

    def fallbacks(self, route: Route) -> Fallbacks | None:
        if not self.gives_times or route in self.given:
            return None
        places, rows = distinct_places(route.coordinates)
        table = self.file.table(places)
        if table is None or not (unknown := np.isnan(table.seconds)).any():
            return None
        return Fallbacks(table.off_road[rows], unknown[np.ix_(rows, rows)])

    def known_lines(self, route: Route, legs: Sequence[Leg]) -> Lines:
        hops = _hops(route, legs)
        known = self._unwritten | self.file.lines(hops.values())
        return {leg: known[hop] / MICRODEGREES for leg, hop in hops.items() if hop in known}

    def fetch_lines(self, route: Route, legs: Sequence[Leg]) -> Lines:
        lines = self.known_lines(route, legs)
        missing = [hop for leg, hop in _hops(route, legs).items() if leg not in lines]
        if not missing:
            return lines
        if time.time() < self._failure[0]:
            raise RoadsUnavailable(self._failure[1])
        try:
            for batch in self._questions(LINE_PATIENCE).lines(missing):
                try:
                    self.file.keep_lines(batch)
                except WriteError:
                    self._unwritten |= batch
        except RoadsUnavailable as error:
            self._failure = time.time() + _REST_SECONDS, str(error)
            raise
        return self.known_lines(route, legs)

    def _fetch_table(self, places: IntArray) -> Table:
        table = self._questions(PATIENCE).table(places)
        with suppress(WriteError):
            self.file.keep_table(places, table)
        return table

    def _questions(self, patience: Patience) -> Questions:
        return Questions.to(self.source, self.extracts, patience, silent, lambda: None)


def _hops(route: Route, legs: Sequence[Leg]) -> dict[Leg, Hop]:
    places = as_places(route.coordinates).tolist()
    return {(start, end): (*places[start], *places[end]) for start, end in legs}
