"""Checking that the columns that were found are enough to make routes of, and asking where they are not."""

import re

from invroute.data.logs.log import Log
from invroute.data.reading.faults import Fault, FaultyData, shown
from invroute.data.reading.options import COLUMN_LABELS
from invroute.data.tables.cells import UNSAVED_CURE
from invroute.data.tables.headings import PLANNED, candidates, fits, is_plain, tense
from invroute.data.tables.table import UNSAVED_FORMULA, Table, distinct, equals
from invroute.data.tables.values import parse_number

_ORDER = ("sequence", "time")
_NEARLY_ALL = 0.9


def check_columns(log: Log, *, needs_order: bool) -> None:
    """Without `needs_order`, a table that nothing orders is taken as routes to predict."""
    table = log.table
    if _has_no_header(table):
        problems = [
            ("the table has no header.", "Add a first row that names the columns: route_id, sequence, lat, lng.")
        ]
    else:
        _drop_ids_of_single_rows(log)
        _drop_unwanted_order(log, needs_order)
        problems = _ties(log)
        problems += _gaps(log, needs_order)
    if problems:
        raise FaultyData([Fault(table.name, "", problem, cure, row=table.header_row) for problem, cure in problems])
    _check_formulas(log)
    _note_rivals(log)


def _has_no_header(table: Table) -> bool:
    numbers = sum(parse_number(re.sub(r" \(column \d+\)", "", heading)) is not None for heading in table.headings)
    return numbers >= 2 and not {"lat", "lng", "location"} & candidates(table.headings, {}).keys()


def _drop_ids_of_single_rows(log: Log) -> None:
    """A tracker calls each leg a trip, and so does a courier's app. Such ids make no routes, but the drivers do."""
    if "route_id" in log.options.columns or log.guess.is_own or not {"route_id", "driver"} <= log.columns.keys():
        return
    routes, drivers = (len(distinct(log.texts(column))[1]) - 1 for column in ("route_id", "driver"))
    if routes > _NEARLY_ALL * len(log.table) > drivers > 0:
        log.notes.append(
            f"Nearly every row has its own {log.heading('route_id')}, so that was not taken for the route."
        )
        del log.columns["route_id"]


def _drop_unwanted_order(log: Log, needs_order: bool) -> None:
    columns, assigned = log.columns, log.options.columns
    has_vehicles = "route_id" in columns or "driver" in columns
    if "time" in columns and not {"route_id", "date"} & columns.keys() and not log.table.sample(columns["time"]):
        del columns["time"]  # Empty, it would put all of a driver's days into one route to predict.
    if log.options.row_order:
        columns.pop("sequence", None)
    for column in _ORDER:
        is_plan = column in columns and column not in assigned and tense(columns[column]) == PLANNED
        if is_plan and not (needs_order and has_vehicles):
            del columns[column]
    # A date that comes with a clock time can order the stops, if nothing else does.
    if has_vehicles and "date" in columns and not ({*_ORDER} & {*columns, *assigned} or log.options.row_order):
        clocks = {text.partition(":")[2] for text in log.table.sample(columns["date"])}
        columns.update({"time": columns["date"]} if len(clocks) > 3 else {})


def _assign(column: str) -> str:
    return f"assign it (`invroute data import --column {column}=HEADING`)."


def _ties(log: Log) -> list[tuple[str, str]]:
    """Asks where the answer matters. A doubtful column that the routes can do without is left unused."""
    problems = []
    needed = {"lat", "lng", "location", "route_id", "sequence"} - {"sequence" * log.options.row_order}
    needed |= {"time"} if "sequence" not in log.columns and not log.options.row_order else set()
    needed |= {"driver", "date"} if "route_id" not in log.columns else set()
    for column, headings in list(log.guess.ties.items()):
        both = " and ".join(shown(re.sub(r" \(column \d+\)$", "", heading)) for heading in headings)
        if column in needed or is_plain(column, headings[0]) or column in log.options.columns:
            problems.append((f"{both} could each be {column}.", f"Remove one, or {_assign(column)}"))
        else:
            del log.guess.ties[column]
            log.notes.append(f"{both} could each be the {COLUMN_LABELS[column]}. To use one, {_assign(column)}")
    return problems


def _gaps(log: Log, needs_order: bool) -> list[tuple[str, str]]:
    headings, options = log.table.headings, log.options
    among = f"among {', '.join(map(shown, headings[:12]))}{', ...' * (len(headings) > 12)}"
    given = {*log.columns, *log.guess.ties, *(column for column, heading in options.columns.items() if heading)}
    problems = [
        (f"there is no heading {shown(wanted)} {among}.", f"Choose one of those for {column}.")
        for column, wanted in options.columns.items()
        if wanted and column not in log.guess.ties and not any(_same(wanted, heading) for heading in headings)
    ]

    def missing(column: str, more: str) -> None:
        problems.append((f"there is no {column} column {among}.", f"Add or rename one, or {_assign(column)} {more}"))

    if "location" not in given and not (options.times and not {"lat", "lng"} & given):
        for column in sorted({"lat", "lng"} - given):
            missing(column, "A position in one cell is the column location. Addresses have to be geocoded first.")
    if options.times and "stop_id" not in given:
        missing("stop_id", "The travel times are looked up by it.")
    has_vehicles = bool({"route_id", "driver"} & given)
    if not has_vehicles and not {"date", *_ORDER} & given and not options.row_order:
        missing("route_id", "A driver and a date serve as well.")
    has_order = options.row_order or {*_ORDER} & given or options.columns.get("sequence") == ""
    if has_vehicles and needs_order and not has_order:
        missing(
            "sequence",
            "It may be empty for routes to predict. The time of each visit serves as well (`--column time=HEADING`). "
            "If the rows are listed as they were driven, say so with `--row-order`.",
        )
    if "lat" in log.columns and log.columns["lat"] == log.columns.get("lng"):
        problems.append((f"{log.heading('lat')} is assigned to both lat and lng.", "Give each its own column."))
    return problems


def _same(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


def _check_formulas(log: Log) -> None:
    """A workbook that no spreadsheet program has saved holds formulas without their values."""
    meanings = {heading: column for column, heading in log.columns.items()}
    for heading, texts in list(log.table.columns.items()):
        if not (unsaved := equals(texts, UNSAVED_FORMULA)).any():
            continue
        if heading in meanings:
            more = f", as are {unsaved.sum() - 1:,} more in this column" * bool(unsaved.sum() > 1)
            problem = f"the cell is a formula with no saved value{more}."
            log.fault(int(unsaved.argmax()), meanings[heading], problem, UNSAVED_CURE, of_route=False)
        else:
            del log.table.columns[heading]
            log.notes.append(f"The column {heading!r} was not kept: it holds formulas with no saved value.")
    log.stop_if_hopeless()


def _note_rivals(log: Log) -> None:
    """Says which was taken, wherever the table also has a plan or another time that could have been meant."""
    orders_by = next((column for column in _ORDER if column in log.columns), None)
    unused = [heading for heading in log.table.headings if heading not in log.columns.values()]
    for column in ("route_id", "driver", orders_by):
        if column is None or column not in log.columns or column in log.options.columns:
            continue
        kinds = {*_ORDER} if column == "time" else {column}
        rivals = [h for h in unused if kinds & fits(h).keys() and tense(h) != tense(log.columns[column])]
        rivals += [h for h in unused if column == "time" and h not in rivals and re.search("(?i)time|(_|\\b)at$", h)]
        if rivals:
            log.notes.append(
                f"The {COLUMN_LABELS[column]} was taken from {log.heading(column)}, not from "
                f"{' or '.join(map(repr, rivals[:4]))}. To use another, {_assign(column)}"
            )
        if column == orders_by and tense(log.columns[column]) == PLANNED:
            log.notes.append(f"Only a plan, {log.heading(column)}, orders the stops. It may not be what was driven.")
