"""Leaving out what is no stop of a route, and refusing where so much would go that the reading must be wrong."""

import numpy as np
import pandas as pd

from invroute.data.logs.log import Log, Rows, spread
from invroute.data.logs.parsing.outcomes import CANCELLED, DONE, FAILED, PENDING, UNSAID
from invroute.data.logs.parsing.roles import BREAK, DEPOT
from invroute.data.logs.parsing.rows import has_text
from invroute.data.logs.stops.positions import Flaws
from invroute.data.reading.faults import shown
from invroute.data.tables.table import equals
from invroute.routes.stop_table import REASON
from invroute.wording import counted

_MOST_UNUSABLE = 1 / 20


def drop_non_visits(log: Log, rows: Rows) -> Rows:
    """Breaks, and the visits that the table itself says failed or never took place."""
    rows = log.leave_out(rows, rows.role == BREAK, "break", "", "type")
    if {"route_id", "type"} <= log.table.columns.keys() and REASON in log.table.columns:
        reasons = log.table.columns[REASON]
        is_placed = rows.order.notna() | (rows.lat.notna() & ~rows.driven)
        is_listed = ~equals(reasons, "")[rows.index] & ~is_placed & (rows.outcome == UNSAID)
        log.unrouted |= {row: reasons[row].as_py() for row in rows.index[is_listed]}
        rows = rows.take(np.flatnonzero(~is_listed))
    is_stop, is_lost = rows.role != DEPOT, rows.outcome.isin([FAILED, CANCELLED])
    is_past = rows.driven | spread(is_lost | ~is_stop, rows, "all")
    cancelled = is_stop & ~is_past & (rows.outcome == CANCELLED)
    log.unrouted |= dict.fromkeys(rows.index[cancelled], "The order was cancelled.")
    never_reached = (rows.outcome == PENDING) & spread(rows.outcome == DONE, rows, "any")
    gone = is_stop & is_past & (is_lost | never_reached)
    rows = log.leave_out(rows, gone, "visit", "that failed or did not take place", "status")
    return rows.drop(cancelled.index[cancelled]) if cancelled.any() else rows


def drop_unusable(log: Log, rows: Rows, flaws: Flaws) -> Rows:
    """Stops with no position or no place in the order. In a route to predict they are listed as unrouted."""
    is_stop = rows.role != DEPOT
    no_place = is_stop & (rows.spot < 0)
    no_order = is_stop & rows.driven & rows.order.isna() & ~no_place
    # Words where the order should be must not turn a driven route into one to predict.
    garbled = is_stop & ~rows.driven & ~rows.to_plan & rows.number.isna() & has_text(log, rows, "sequence")
    garbled |= is_stop & ~rows.driven & rows.by_time & rows.pop("time_is_bad")
    for row in rows.index[garbled]:
        log.fault(row, *_no_order(log, rows, row, 0))
    gone = no_place & ~rows.driven
    for driven, most in ((True, _MOST_UNUSABLE), (False, 1 / 2)):
        among = is_stop & (rows.driven == driven)
        unusable = among & (no_place | no_order)
        if unusable.sum() > most * among.sum():
            _refuse(log, rows, flaws, rows.index[unusable], int(among.sum()), "a twentieth" if driven else "half")
            gone |= unusable
        elif not driven:
            log.unrouted |= {row: f"No usable position: {flaws[row][1]}" for row in rows.index[unusable]}
    rows = rows.take(np.flatnonzero(~gone)) if gone.any() else rows
    rows = log.leave_out(rows, no_place.loc[rows.index], "stop", "with no usable position", "lat")
    column = "sequence" if "sequence" in log.columns else "time"
    return log.leave_out(rows, no_order.loc[rows.index], "stop", f"with no {column}, as never visited", column)


def _refuse(log: Log, rows: Rows, flaws: Flaws, unusable: pd.Index, stops: int, share: str) -> None:
    missing = rows.order.isna().groupby(rows.run).sum()
    verdict = (
        f" In all, {len(unusable):,} of {counted(stops, 'stop')} cannot be used. That is more than {share}, so the "
        "reading is probably wrong, and they were not just left out."
    )
    for row in sorted(unusable):
        column, problem, cure = flaws.get(row) or _no_order(log, rows, row, missing[rows.run[row]])
        log.fault(row, column, problem, cure + verdict)
        verdict = ""


def _no_order(log: Log, rows: Rows, row: int, missing: int) -> tuple[str, str, str]:
    column, noun = ("time", "time") if rows.by_time[row] else ("sequence", "position")
    if text := log.cell(row, column):
        example = "Write it as 2024-03-31 14:05." if column == "time" else "Give a number."
        return column, f"{shown(text)} is not a {noun}.", example
    problem = f"in route {shown(log.run_name(row))}, the {noun} is missing for {counted(missing, 'stop')}."
    return column, problem, f"Give every stop its {noun}, or none to have the route predicted."
