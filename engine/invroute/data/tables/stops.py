"""A table's rows as stops, with every cell that cannot be used noted as a fault."""

import datetime
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from sys import intern

from invroute.data.reading.faults import BadRoute, Fault, FaultyData, shown
from invroute.data.reading.options import ImportOptions
from invroute.data.reading.result import check_id
from invroute.data.tables.cells import Table
from invroute.data.tables.columns import REQUIRED, candidates
from invroute.data.tables.values import date_readings, is_blank, parse_degrees, parse_number, parse_positions
from invroute.progress import Progress
from invroute.routes.zone_ids import tidy_zone_id

_DEPOT_TYPES = re.compile(r"(depot|dépôt|station|warehouse|hub|origin|start|end|return)([ _-]?(start|end|return))?")
_DOTTED_DATE = re.compile(r"\d\d?\. ?\d\d?\.")
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe):?", re.IGNORECASE)
_MOST_FAULTS = 100_000
COLUMNS = ("route_id", "depot", "date", "stop_id", "sequence", "lat", "lng", "zone_id", "type")


@dataclass(slots=True)
class Stop:
    row: int
    route_id: str
    depot: str
    stop_id: str
    zone_id: str | None
    is_depot: bool | None
    """What the type column says, if anything."""
    place: tuple[float, float]
    position: float | None = None
    date: datetime.date | None = None


class Report:
    """Gathers faults and notes, in the table's own headings."""

    def __init__(self, path: Path, headings: dict[str, str]) -> None:
        self.file, self.headings = str(path), headings
        self.faults: list[Fault] = []
        self.notes: list[str] = []

    def add(self, row: int, column: str, problem: str, cure: str, route: str | None = None) -> None:
        heading = f"column {self.headings[column]}" if column in self.headings else ""
        self.faults.append(Fault(self.file, heading, problem, cure, route, row))
        if len(self.faults) >= _MOST_FAULTS:
            raise FaultyData(self.faults)


def assign_columns(path: Path, table: Table, options: ImportOptions, *, needs_sequence: bool) -> dict[str, str]:
    """Our column -> the table's heading."""
    found = candidates(table.headings, options.columns)
    faults = []

    def add(problem: str, cure: str) -> None:
        faults.append(Fault(str(path), "", problem, cure, row=table.header[0]))

    if table.rival_sheets:
        sheets = ", ".join(map(shown, [table.sheets[0], *table.rival_sheets]))
        add(f"several sheets hold stops: {sheets}.", "Join them, or choose one (`invroute data import --sheet`).")
    if (
        sum(parse_number(cell) is not None for cell in table.header[1]) >= 2
        and not {"lat", "lng"} & candidates(table.headings, {}).keys()
    ):
        add("the table has no header.", f"Add a first row that names the columns: {', '.join(REQUIRED)}.")
        raise FaultyData(faults)
    among = f"among {', '.join(map(shown, table.headings[:12]))}{', ...' * (len(table.headings) > 12)}"
    for column in COLUMNS:
        wanted, matches = options.columns.get(column), found.get(column, [])
        assign = f"assign it (`invroute data import --column {column}=HEADING`)."
        optional = column not in REQUIRED or (column == "sequence" and (wanted == "" or not needs_sequence))
        if len(matches) > 1:
            add(f"{' and '.join(map(shown, matches))} could each be {column}.", f"Remove one, or {assign}")
        elif not matches and wanted:
            add(f"there is no heading {shown(wanted)} {among}.", f"Choose one of those for {column}.")
        elif not matches and not optional:
            empty = " It may be empty for routes to predict." * (column == "sequence")
            add(f"there is no {column} column {among}.", f"Add or rename one, or {assign}{empty}")
    if "lat" in found and found["lat"] == found.get("lng"):
        add(f"{shown(found['lat'][0])} is assigned to both lat and lng.", "Give each its own column.")
    if faults:
        raise FaultyData(faults)
    return {column: matches[0] for column, matches in found.items()}


def read_stops(table: Table, report: Report, options: ImportOptions, progress: Progress) -> list[Stop]:
    width = len(table.header[1])
    indices = [table.headings.index(report.headings[name]) if name in report.headings else width for name in COLUMNS]
    tidy_zone = cache(tidy_zone_id)
    stops, positions, dates = [], [], []
    for row, cells in table.rows:
        if row % 10_000 == 0:
            progress("Reading rows", 0, 1)
        if cells == table.header[1] or (cells[0].startswith(("#", "```")) and not any(cells[1:])):
            continue  # A comment, or the header again where exports were pasted together.
        padded = [*cells[:width], *[""] * (1 + max(0, width - len(cells)))]
        route_id, depot, date, stop_id, position, lat, lng, zone, kind = (padded[index] for index in indices)
        is_units = (
            row == table.header[0] + 1 and not route_id and lat and lng and not re.search(r"\d", lat + lng + position)
        )
        if is_units or (_TOTAL.fullmatch(next(filter(None, cells))) and _is_no_place(lat, lng)):
            report.notes.append(f"Row {row} was left out, since it holds {'units' if is_units else 'totals'}.")
            continue
        if not route_id:
            report.add(row, "route_id", "the route is missing.", "Give it on every row, or delete this row.")
            continue
        if any(cells[width:]):
            cure = "Put quotes round cells that hold the separator, such as numbers with a decimal comma."
            report.add(row, "", f"the row has more cells than the header's {width}.", cure, route_id)
            continue
        zone_id = tidy_zone(zone)
        for column, text in (("route_id", route_id), ("depot", depot), ("stop_id", stop_id), ("zone_id", zone_id)):
            try:
                if text:
                    check_id(column, text)
            except BadRoute as bad:
                report.add(row, column, bad.problem, bad.cure, route_id)
        latitude, longitude = parse_degrees(lat, "NS"), parse_degrees(lng, "EW")
        if latitude is None or longitude is None:
            for column, text, value in (("lat", lat, latitude), ("lng", lng, longitude)):
                if value is None:
                    problem = f"{shown(text)} is not a coordinate." if text else "the coordinate is missing."
                    report.add(row, column, problem, "Give decimal degrees, such as 47.6062.", route_id)
            latitude = longitude = float("nan")
        is_depot = bool(_DEPOT_TYPES.fullmatch(kind.lower())) if kind else None
        stops.append(
            Stop(row, intern(route_id), intern(depot), intern(stop_id), zone_id, is_depot, (latitude, longitude))
        )
        positions.append(intern(position))
        dates.append(intern(date))
    _fill_positions(stops, positions, report)
    _fill_dates(stops, dates, report, options.date_order)
    _unify_depots(stops)
    return stops


def _is_no_place(lat: str, lng: str) -> bool:
    latitude, longitude = parse_number(lat), parse_number(lng)
    return latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180


def _fill_positions(stops: list[Stop], texts: list[str], report: Report) -> None:
    numbers = parse_positions(texts)
    for stop, text in zip(stops, texts, strict=True):
        stop.position = numbers[text]
        if stop.position is None and not is_blank(text):
            report.add(stop.row, "sequence", f"{shown(text)} is not a position.", "Give a number.", stop.route_id)
            stop.position = float("nan")


def _fill_dates(stops: list[Stop], texts: list[str], report: Report, order: str | None) -> None:
    first_rows = dict(zip(reversed(texts), (stop.row for stop in reversed(stops)), strict=True))
    readings = {text: date_readings(text) for text in dict.fromkeys(texts) if not is_blank(text)}
    order = order or _date_order(readings, first_rows, report)
    reported = set()
    for stop, text in zip(stops, texts, strict=True):
        if (dates := readings.get(text)) is not None:
            stop.date = dates.get("") or (dates.get(order) if order else next(iter(dates.values()), None))
            if stop.date is None and (stop.route_id, text) not in reported:
                reported.add((stop.route_id, text))
                problem = f"{shown(text)} is not a {f'{order} ' if dates else ''}date."
                report.add(stop.row, "date", problem, "Write it as 2024-03-31.", stop.route_id)


def _date_order(readings: dict[str, dict[str, datetime.date]], rows: dict[str, int], report: Report) -> str | None:
    """The order that the column's own dates prove, such as day-first where one of them is 31/03/2024."""
    proofs = {next(iter(dates)): text for text, dates in readings.items() if len(dates) == 1 and "" not in dates}
    doubtful = [text for text, dates in readings.items() if len(dates) == 2]
    if len(proofs) == 1:
        return next(iter(proofs))
    if proofs:
        day, month = proofs["day-first"], proofs["month-first"]
        problem = f"{shown(day)} has the day first, but {shown(month)} in row {rows[month]} has the month first."
        report.add(rows[day], "date", problem, "Write all dates as 2024-03-31.")
    elif doubtful and all(_DOTTED_DATE.match(text) for text in doubtful):
        report.notes.append(f"Dates with dots, such as {doubtful[0]}, were read with the day first.")
        return "day-first"
    elif doubtful:
        one, other = (f"{date.day} {date:%B %Y}" for date in readings[doubtful[0]].values())
        cure = "Write dates as 2024-03-31, or give their order (`invroute data import --date-order`)."
        report.add(rows[doubtful[0]], "date", f"{shown(doubtful[0])} reads both as {one} and as {other}.", cure)
    return None


def _unify_depots(stops: list[Stop]) -> None:
    """Names that differ only in letter case are one depot, which takes the commonest spelling."""
    counts = Counter(stop.depot for stop in stops)
    spelling = {name.casefold(): name for name in sorted(sorted(counts, reverse=True), key=counts.__getitem__)}
    for stop in stops:
        stop.depot = spelling[stop.depot.casefold()]
