"""The user's own travel times, matched to a log's stops by their ids. They can stand in for positions."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from invroute.arrays import FloatArray, IntArray
from invroute.data.logs.log import Log, Rows
from invroute.data.logs.parsing.roles import DEPOT, DEPOT_ID
from invroute.data.logs.stops.positions import Flaws, check_positions
from invroute.data.matrices import SECONDS_PER_KM
from invroute.data.matrices.layout import lay_out
from invroute.data.matrices.reading import read_matrix
from invroute.data.reading.faults import Fault, shown
from invroute.data.reading.limits import MAX_MATRIX_STOPS
from invroute.data.reading.result import Reading
from invroute.routes.route import Route


class OwnTimes:
    def __init__(self, log: Log) -> None:
        self._log, self._path = log, Path(str(log.options.times))
        self._matrix = read_matrix(self._path, log.options)
        self._depot = self._matrix.only_match(DEPOT_ID)
        self._places: FloatArray = np.empty((0, 2))
        self.is_schematic = False

    def check_positions(self, rows: Rows) -> Flaws:
        """As `positions.check_positions`. A stop that the matrix lacks cannot be used either."""
        log = self._log
        index = self._matrix.indices(log.words["stop"])[rows.stop]
        index = np.where((index < 0) & (rows.role == DEPOT), self._depot, index)
        self.is_schematic = bool(rows.lat.isna().all())
        if self.is_schematic:
            self._places = lay_out(self._path, self._matrix)
            rows[["lat", "lng"]] = np.where(index[:, None] < 0, np.nan, self._places[index])
            rows["spot"], flaws = index, {}
            for column in ("lat", "lng", "location"):
                log.columns.pop(column, None)
            log.account.positions = (
                f"The table gives no positions, so the stops were laid out from {self._path.name}. "
                "The map is a schematic, on which only the distances mean something."
            )
            log.notes.append(log.account.positions)
        else:
            flaws = check_positions(log, rows)
        unknown = rows.index[(index < 0) & (rows.role != DEPOT) & ~rows.index.isin(list(flaws))]
        for row in unknown:
            problem = f"{self._path.name} has no stop {shown(log.cell(row, 'stop_id'))}."
            flaws[row] = "stop_id", problem, "Add its travel times, or spell its id as that file does."
        rows.loc[unknown, "spot"] = -1
        if len(unknown):
            log.notes.append(f"{self._path.name} lacks the stop of {log.name_rows(unknown, 'stop_id')}.")
        return flaws

    def depots(self, given: pd.DataFrame) -> pd.DataFrame:
        """On a schematic, a route with no row for its depot starts from the matrix's stop of that name."""
        if not self.is_schematic:
            return given
        place = self._places[self._depot] if self._depot >= 0 else (np.nan, np.nan)
        return given.assign(lat=place[0], lng=place[1])

    def add_to(self, reading: Reading) -> None:
        """Finds the gaps now, so that a preview shows them, and leaves the matrices to be cut out when stored."""
        routes = [*reading.history, *reading.test]
        for route in routes:
            if len(gaps := np.argwhere(np.isnan(self._seconds(route)))):
                start, end = (shown(route.stop_ids[stop]) for stop in gaps[0])
                problem = f"there is no value from {start} to {end}, which route {shown(route.id)} needs."
                reading.faults.append(
                    Fault(str(self._path), "", problem, "Give one for each pair of its stops.", route.id)
                )

        def matrices() -> Iterator[tuple[Route, FloatArray]]:
            bad = {fault.route for fault in reading.faults}
            yield from ((route, self._seconds(route)) for route in routes if route.id not in bad)

        reading.matrices, reading.schematic = matrices(), self.is_schematic
        reading.times_by_stop = self._between_all(routes)
        reading.times_are_distances = self._matrix.is_distance
        self._log.notes += self._matrix.notes
        if self._matrix.is_distance:
            self._log.notes.append(
                f"{self._path.name} gives distances, so minutes are estimates, at {3600 / SECONDS_PER_KM:.0f} km/h."
            )

    def _between_all(self, routes: list[Route]) -> tuple[list[str], FloatArray] | None:
        """Planning a day takes the times between the stops of different routes too."""
        stops = {name: at for route in routes for name, at in zip(route.stop_ids, self._indices(route), strict=True)}
        if self._matrix.routes or len(stops) > MAX_MATRIX_STOPS:
            return None
        ids = sorted(stops)
        return ids, self._matrix.between(np.array([stops[name] for name in ids], np.int64), "")

    def _seconds(self, route: Route) -> FloatArray:
        return self._matrix.between(self._indices(route), route.id)

    def _indices(self, route: Route) -> IntArray:
        stops = self._matrix.indices(route.stop_ids)
        for copy in np.flatnonzero(stops < 0):  # Where an id stands twice in a route, the second is "ID #2".
            stops[copy] = self._matrix.indices([route.stop_ids[copy].rpartition(" #")[0]])[0]
        if route.has_depot and stops[0] < 0:
            stops[0] = self._depot
        return stops
