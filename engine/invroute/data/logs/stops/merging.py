"""The rows of one stop as one: its parcels, and a second call at the same customer."""

import numpy as np
import pandas as pd

from invroute.data.logs.log import Log, Rows
from invroute.data.logs.parsing.roles import DEPOT
from invroute.data.logs.stops.positions import metres, places_of
from invroute.data.reading.faults import shown
from invroute.data.tables.headings import words
from invroute.data.tables.table import matches
from invroute.data.tables.values import NO_VALUE
from invroute.wording import counted

_SAME_STOP_METRES = 250
"""Between two scans with the same stop id."""
_SAME_DOOR_METRES = 50
"""Between two scans with the same sequence number and no stop id."""
_ARRIVAL = r"arriv|check.?in|\bent(er|ry)"
_DEPARTURE = r"depart|check.?out|\b(exit|leave|left)"


def merge_stops(log: Log, rows: Rows) -> tuple[Rows, pd.Series]:
    """One row for each stop, and for every row the row that now stands for it. `trip` has been set."""
    has_id = (rows.stop > 0) & (not log.guess.ids_name_orders)
    is_stop = rows.role != DEPOT
    head = rows.index.to_series().where(~_continues(log, rows, has_id, is_stop)).ffill().astype(np.int64)
    if (head == head.index).all() and not rows[has_id & is_stop].duplicated(["run", "trip", "stop"]).any():
        _refuse_repeated_positions(log, rows)
        return rows, head
    parcels = head[head != head.index]
    calls = rows[(head == head.index) & has_id & is_stop]
    last = calls.index.to_series().groupby([calls.run, calls.trip, calls.stop]).transform("last")
    last = last[last != last.index]
    is_elsewhere = metres(places_of(rows.loc[last.index]), places_of(rows.loc[last])) > _SAME_STOP_METRES
    is_namesake = is_elsewhere & _may_be_shared(log, rows.stop[last.index])
    last, is_elsewhere = last[~is_namesake], is_elsewhere[~is_namesake]
    for row, again in last[is_elsewhere].items():
        where = log.name_rows([min(row, again)], "stop_id")
        problem = f"stop {shown(log.cell(row, 'stop_id'))} is repeated from {where}, at another place."
        cure = "Keep one place for a stop, or give each visit its own id."
        log.fault(max(row, again), "stop_id", f"in route {shown(log.run_name(row))}, {problem}", cure)
    head = head.map(last).fillna(head).astype(np.int64)
    revisits = last.index[rows.driven[last.index] & ~is_elsewhere]
    if merged := len(parcels) + len(last) - len(revisits):
        log.notes.append(f"Merged {counted(merged, 'row')} into the stop that another row names too, as its parcels.")
    if len(revisits):
        log.account.left_out.append(
            f"Left out {counted(len(revisits), 'call')} at a stop that the route comes back to, since the last call "
            f"counts ({log.name_rows(revisits, 'stop_id')})."
        )
    stops = rows[head == head.index]
    _refuse_repeated_positions(log, stops)
    return _with_first_ids(log, stops, rows.stop[head.duplicated(keep=False)], head), head


def _may_be_shared(log: Log, codes: pd.Series) -> np.ndarray:
    """Whether each id may stand at several places, being a name, as of a chain's shops, or a mark for "no value"."""
    is_name = "name" in words(log.columns.get("stop_id", ""))
    return np.array([is_name or log.words["stop"][code].lower() in NO_VALUE - {"na"} for code in codes], bool)


def _continues(log: Log, rows: Rows, has_id: pd.Series, is_stop: pd.Series) -> pd.Series:
    """Whether each row is at the same stop as the row before it."""

    def same(column: str) -> pd.Series:
        return rows[column] == rows[column].shift()

    gap = metres(places_of(rows), places_of(rows).shift())
    both_named = has_id & has_id.shift(fill_value=False)
    is_numbered = ~rows.by_time & (not log.options.row_order)
    by_id = both_named & same("stop") & (gap <= _SAME_STOP_METRES)
    by_number = is_numbered & same("order") & (same("spot") | (~both_named & (gap <= _SAME_DOOR_METRES)))
    by_place = ~is_numbered & same("spot") & (~both_named | same("order"))
    by_event = _leaves_after_arriving(log, rows) & (gap <= _SAME_STOP_METRES)
    is_same = by_id | by_number | by_place | by_event
    return same("run") & rows.driven & is_stop & is_stop.shift(fill_value=False) & is_same


def _leaves_after_arriving(log: Log, rows: Rows) -> pd.Series:
    """A tracker writes two rows for a stop, at positions that differ a little."""
    arrives, leaves = (
        pd.Series(matches(log.texts("type"), pattern)[rows.index], rows.index) for pattern in (_ARRIVAL, _DEPARTURE)
    )
    return leaves & arrives.shift(fill_value=False)


def _refuse_repeated_positions(log: Log, stops: Rows) -> None:
    own = stops[stops.driven & ~stops.by_time & stops.order.notna()]
    is_depot = own.role == DEPOT
    repeats = own.duplicated(["run", "order"]) & ~is_depot & ~is_depot.shift(fill_value=False)
    for row, before in zip(own.index[repeats], own.index[np.flatnonzero(repeats) - 1], strict=True):
        problem = f"position {own.order[row]:g} is repeated from {log.name_rows([before], 'sequence')}."
        cure = "Give each stop its own position."
        log.fault(row, "sequence", f"in route {shown(log.run_name(row))}, {problem}", cure)


def _with_first_ids(log: Log, stops: Rows, codes: pd.Series, head: pd.Series) -> Rows:
    """A stop of several parcels goes by the id that sorts first, however the rows were listed."""
    codes = codes[codes > 0]
    by_name = codes.iloc[np.argsort(np.array(log.words["stop"], object)[codes], kind="stable")]
    first = by_name.groupby(head[by_name.index]).first()
    return stops.assign(stop=first.reindex(stops.index).fillna(stops.stop).astype(np.int32))
