"""What orders the rows of each run: its sequence numbers, its times, or the rows themselves."""

import numpy as np
import pandas as pd

from invroute.data.logs.log import Log, Rows, spread
from invroute.data.logs.parsing.outcomes import CANCELLED, DONE, FAILED, PENDING
from invroute.data.logs.parsing.roles import BREAK, CUSTOMER, DEPOT
from invroute.data.reading.faults import shown
from invroute.data.tables.headings import ACTUAL, key, records_a_visit, tense
from invroute.wording import counted

_VAGUE_SEQUENCES = ("order", "rank", "position", "pos", "stopnumber", "stopno", "step")
_PLAN_SHARE = 0.2
"""A sequence is a plan if recorded times contradict it in more than this share of the routes."""


def order_rows(log: Log, rows: Rows) -> Rows:
    """Adds `order`, `by_time` and `driven`, and sorts the rows by run and order, those with none last."""
    instant = rows.seconds - rows.pop("offset")
    if log.options.row_order:
        rows["by_time"], rows["order"] = False, rows.index.astype(float)
    else:
        rows["by_time"] = _goes_by_time(log, rows, instant)
        rows["order"] = instant.where(rows.by_time, rows.number)
    rows["order"] = rows.order.mask(rows.to_plan | _is_still_to_drive(log, rows))
    rows["driven"] = _is_driven(rows)
    # Among rows of the same minute the sequence decides, and then the file. Those at one place stay together.
    listed = rows.index.to_series().groupby([rows.run, rows.order, rows.lat, rows.lng], dropna=False).transform("min")
    rows = rows.iloc[np.lexsort((rows.index, listed, rows.number, rows.order, rows.run))]
    _check_ties(log, rows)
    _describe(log, rows)
    return rows


def _goes_by_time(log: Log, rows: Rows, instant: pd.Series) -> pd.Series:
    if "time" not in log.columns:
        return pd.Series(False, rows.index)
    if rows.number.isna().all() and ("sequence" not in log.columns or not log.guess.is_own):
        varies = spread(instant, rows, "nunique") > 1
        # Beside an empty sequence, one time for a whole route is its start.
        return pd.Series("sequence" not in log.columns or varies.any(), rows.index)
    heading, assigned = log.columns["time"], log.options.columns
    is_record = bool(assigned.get("time")) or (records_a_visit(heading) and not log.guess.is_own)
    both = rows.assign(instant=instant).loc[rows.role != DEPOT, ["run", "number", "instant"]].dropna()
    visits = both.groupby(["run", "number"]).instant.max()
    differs = (visits.groupby("run").diff() < 0).groupby("run").any()
    if differs.any() and not assigned.get("sequence") and tense(log.columns["sequence"]) != ACTUAL:
        is_vague = key(log.columns["sequence"]) in _VAGUE_SEQUENCES
        disagree = f"{log.heading('sequence')} and {log.heading('time')} disagree in {counted(differs.sum(), 'route')}."
        if assigned.get("time") or ((is_record or is_vague) and differs.mean() > _PLAN_SHARE):
            log.notes.append(
                f"{disagree} The times were taken for what was driven, and the sequence for a plan. To go by the "
                "sequence, assign it (`invroute data import --column sequence=HEADING`)."
            )
            del log.columns["sequence"]
            return pd.Series(True, rows.index)
        if not log.guess.is_own:
            log.notes.append(
                f"{disagree} The sequence was followed. To go by the times, assign them "
                "(`invroute data import --column time=HEADING`)."
            )
    return ~spread(rows.number.notna(), rows, "any") & (spread(instant, rows, "nunique") > 1) & is_record


def _is_still_to_drive(log: Log, rows: Rows) -> pd.Series:
    """In a log of finished routes, one whose stops are all still pending has only a plan for an order."""
    is_waiting = (rows.outcome == PENDING) | (rows.role == DEPOT)
    is_plan = (
        spread(is_waiting, rows, "all") & spread(rows.outcome == PENDING, rows, "any") & (rows.outcome == DONE).any()
    )
    if plans := rows.run[is_plan & rows.order.notna() & (rows.role != DEPOT)].nunique():
        log.notes.append(f"No stop has been visited yet in {counted(plans, 'route')}, so there the order is predicted.")
    return is_plan


def _is_driven(rows: Rows) -> pd.Series:
    """A route to predict has no order, except that its depot may have a number."""
    is_stop = ~rows.role.isin([DEPOT, BREAK])
    ordered, stops = spread(is_stop & rows.order.notna(), rows, "sum"), spread(is_stop, rows, "sum")
    is_visit = rows.order.notna() & (rows.by_time | (rows.role == CUSTOMER) | (rows.number > 1))
    has_visit = spread(is_stop & is_visit, rows, "any")
    return (ordered > 1) | ((ordered == 1) & ((stops == 1) | has_visit))


def _check_ties(log: Log, rows: Rows) -> None:
    """Stops at different places with the same time are in an order that nobody knows."""
    no_visits = [FAILED, CANCELLED, *[PENDING] * bool((rows.outcome == DONE).any())]
    is_visit = (rows.role != BREAK) & ~rows.outcome.isin(no_visits)
    own = rows.loc[rows.by_time & rows.order.notna() & is_visit, ["run", "order", "lat", "lng", "stop"]]
    own = own.drop_duplicates(["run", "order", *(["lat", "lng"] if own.lat.notna().any() else ["stop"])])
    tied = own.index[own.duplicated(["run", "order"])]
    if len(tied) > len(own) / 3:
        problem = (
            f"{len(tied):,} of the {len(own):,} stops share their time, such as {shown(log.cell(tied[0], 'time'))}, "
            "with another stop of their route, so it cannot order them."
        )
        cure = (
            "Assign the time of each visit or a sequence (`invroute data import --column time=HEADING`). "
            "If the rows are listed as they were driven, say so with `--row-order`."
        )
        log.fault(tied[0], "time", problem, cure, of_route=False)
    elif len(tied):
        log.notes.append(
            f"The time is the same as at the stop before for {counted(len(tied), 'stop')} "
            f"({log.name_rows(tied, 'time')}). There the order of the rows was followed."
        )


def _describe(log: Log, rows: Rows) -> None:
    driven = rows[rows.driven]
    if log.options.row_order:
        sentences = ["The stops were driven in the order of the rows, as you said."]
    else:
        columns = {"sequence": (~driven.by_time).any(), "time": driven.by_time.any()}
        headings = [log.heading(column) for column, is_used in columns.items() if is_used]
        sentences = [f"The stops are ordered by {', or else by '.join(headings)}."] * bool(headings)
    if to_predict := rows.run[~rows.driven & ~rows.to_plan].nunique():
        sentences.append(f"The order is not given, and is to be predicted, for {counted(to_predict, 'route')}.")
    log.account.order = " ".join(sentences)
