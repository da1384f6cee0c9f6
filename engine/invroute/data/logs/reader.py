"""The steps from a table to routes, in order. Each works on whole columns, so a million rows take seconds."""

from pathlib import Path

import pandas as pd

from invroute.data.logs.building import build_routes, list_stops
from invroute.data.logs.column_checks import check_columns
from invroute.data.logs.depots.marking import mark_depot_rows
from invroute.data.logs.depots.trips import cut_trips, find_trips, given_depots
from invroute.data.logs.log import Log
from invroute.data.logs.parsing.calendar import write_days_as_dates
from invroute.data.logs.parsing.details import read_details
from invroute.data.logs.parsing.outcomes import read_outcomes
from invroute.data.logs.parsing.roles import add_roles, read_type_codes, restore_customers
from invroute.data.logs.parsing.rows import read_rows
from invroute.data.logs.runs.grouping import group_rows
from invroute.data.logs.runs.ordering import order_rows
from invroute.data.logs.runs.speeds import note_mixed_routes
from invroute.data.logs.stops.cleaning import drop_non_visits, drop_unusable
from invroute.data.logs.stops.merging import merge_stops
from invroute.data.logs.stops.own_times import OwnTimes
from invroute.data.logs.stops.positions import check_positions, note_far_stops
from invroute.data.reading.options import COLUMNS, ImportOptions
from invroute.data.reading.result import Reading
from invroute.data.tables.columns import guess_columns
from invroute.data.tables.formats.columnar import frame_table
from invroute.data.tables.loading import load_table
from invroute.data.tables.table import free_memory, sharing_memory
from invroute.progress import Progress
from invroute.routes.route import Route


@sharing_memory()
def read_log(
    path: Path, frame: pd.DataFrame | None, options: ImportOptions, progress: Progress, *, needs_order: bool = True
) -> Reading:
    """Reads a file or a folder, or else a `frame` that messages call `path`.

    Without `needs_order`, a table that nothing orders is taken as routes to predict.
    """
    progress("Reading rows", 0, 1)
    table = load_table(path, options, progress) if frame is None else frame_table(path, frame)
    log = Log(table, guess_columns(table, options.columns), options, notes=list(table.notes))
    del table  # A step may replace it by a copy.
    write_days_as_dates(log)
    check_columns(log, needs_order=needs_order)
    times = OwnTimes(log) if options.times else None
    routes = _routes(log, times, progress)
    reading = Reading(
        history=[route for route in routes if route.sequence is not None],
        test=[route for route in routes if route.sequence is None],
        faults=log.faults(),
        account=log.account,
    )
    if times:
        times.add_to(reading)
    log.account.columns = {column: log.columns[column] for column in COLUMNS if column in log.columns}
    reading.notes = [*log.notes, *log.account.left_out]
    if len(reading.history) > 1 and not any(route.date for route in reading.history):
        reading.notes.append("There are no dates, so the routes whose ids sort last are the test routes.")
    del log, times
    free_memory()
    return reading


def _routes(log: Log, times: OwnTimes | None, progress: Progress) -> list[Route]:
    """Each step replaces `rows`, so that no earlier copy stays in memory."""
    free_memory()
    rows = read_rows(log)
    free_memory()
    progress("Reading rows", 1, 1)
    if len(rows):
        rows = add_roles(log, rows)
        rows["outcome"] = read_outcomes(log)
        rows = group_rows(log, rows)
    log.stop_if_hopeless()
    if rows.empty:
        return []
    progress("Ordering stops", 0, 3)
    rows = order_rows(log, rows)
    log.stop_if_hopeless()
    rows = read_type_codes(log, rows)
    rows = restore_customers(log, rows)
    rows = drop_non_visits(log, rows)
    flaws = times.check_positions(rows) if times else check_positions(log, rows)
    progress("Ordering stops", 1, 3)
    log.forget("route_id", "driver", "date", "depot", "zone_id", "status", "lat", "lng", "location")
    given = given_depots(log, rows)
    found_by = mark_depot_rows(log, rows, given)
    rows = drop_unusable(log, rows, flaws)
    log.forget("sequence", "time")
    rows = cut_trips(log, rows)
    progress("Ordering stops", 2, 3)
    days = rows[["day", "to_plan"]]
    rows, head = merge_stops(log, rows)
    details = read_details(log, days, head)
    rows, trips = find_trips(log, rows, times.depots(given) if times else given, found_by)
    if not (times and times.is_schematic):
        note_far_stops(log, rows)
        note_mixed_routes(log, rows)
    progress("Ordering stops", 3, 3)
    rows = list_stops(rows, trips, details)
    del days, details, given
    return build_routes(log, rows, trips, head, progress)
