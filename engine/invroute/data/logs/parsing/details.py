"""What else a log may say of each stop: its demand, its time window, its service time, and the vehicle's capacity."""

import numpy as np
import pandas as pd

from invroute.arrays import BoolArray, FloatArray
from invroute.data.logs.log import DAY, Log, Rows
from invroute.data.logs.parsing.amounts import read_durations, read_quantities
from invroute.data.logs.parsing.clock import read_moments
from invroute.data.logs.parsing.windows import as_meant, next_mornings, split_windows
from invroute.data.reading.faults import shown
from invroute.data.reading.options import COLUMN_LABELS
from invroute.data.tables.cells import concatenated
from invroute.data.tables.numbers import blanks


def read_details(log: Log, rows: Rows, head: pd.Series) -> pd.DataFrame:
    """By the row that stands for each stop. `head` gives that row for each of the `rows`."""
    values: dict[str, FloatArray | None] = {}
    for column in ("demand", "capacity"):
        if column in log.columns:
            values[column] = _checked(log, rows, column, read_quantities(log, column))
    if "service_time" in log.columns:
        values["service"] = _checked(log, rows, "service_time", read_durations(log))
    values |= _windows(log, rows)
    own = pd.DataFrame({name: column for name, column in values.items() if column is not None}, rows.index)
    if "demand" in own:
        # A join repeats a stop's demand for each of its parcels.
        origin = log.table.joined.get(log.columns["demand"], log.table.origin)
        sources = pd.DataFrame({"file": origin.file[rows.index], "row": origin.row[rows.index], "stop": head})
        own["demand"] = own.demand.mask(sources.duplicated())
    stops = own.groupby(head)
    merged = stops.max()
    if "demand" in own:
        merged["demand"] = stops.demand.sum(min_count=1)
    if "closes" in own:  # All of a stop's parcels have to be on time, if they can be.
        merged["closes"] = stops.closes.min().where(~(stops.closes.min() < merged.opens), merged.closes)
    return merged


def _checked(log: Log, rows: Rows, column: str, values: FloatArray, bad: BoolArray | None = None) -> FloatArray | None:
    """A cell that cannot be read is a fault where the user chose the column, or a plan has to honour it."""
    bad = (np.isnan(values) & ~blanks(log.texts(column)) if bad is None else bad)[rows.index]
    label = COLUMN_LABELS[column]
    matters = bad & (rows.to_plan | bool(log.options.columns.get(column)))
    cure = "Write it as 14:30." if "window" in column else "Give a number of 0 or more, or leave it empty."
    log.fault_each(rows.index[matters], column, lambda row: f"{shown(log.cell(row, column))} is no {label}.", cure)
    if (bad & ~matters).any():
        where = log.name_rows(rows.index[bad & ~matters], column)
        log.notes.append(f"The {label} in {log.heading(column)} could not be read in {where}, and counts as unknown.")
    return None if np.isnan(values[rows.index]).all() else values[rows.index]


def _windows(log: Log, rows: Rows) -> dict[str, FloatArray | None]:
    columns = ("window_start", "window_end")
    if any(column in log.columns for column in columns):
        log.columns.pop("window", None)
        texts = [log.texts(column) for column in columns]
    elif "window" in log.columns:
        columns, texts = ("window", "window"), split_windows(log)
    else:
        return {}
    named = next(column for column in columns if column in log.columns)
    count, ends = len(log.table), []
    # Both ends are read together, so that bare numbers get one unit.
    moments = read_moments(log, named, concatenated(texts), needs_days=False)
    midnight = np.full(count, np.nan)
    midnight[rows.index] = rows.day
    halves = slice(count), slice(count, None)
    for half, column in zip(halves, columns, strict=True):
        seconds = moments.clock[half] + DAY * np.nan_to_num(moments.day[half] - midnight)
        own = _checked(log, rows, column, seconds, moments.bad[half]) if column in log.columns else None
        ends.append(np.full(len(rows), np.nan) if own is None else own)
    opens, closes = as_meant(ends[0], ends[1], *(cells.take(rows.index.to_numpy()) for cells in texts))
    is_dated = np.logical_or(*(~np.isnan(moments.day[half][rows.index]) for half in halves))
    if (is_later := next_mornings(opens, closes, rows.day.to_numpy()) & ~is_dated).any():
        opens, closes = opens + DAY * is_later, closes + DAY * is_later
        log.notes.append(
            f"The windows in {log.heading(named)} are those of a night shift, so the ones after midnight were put on "
            "the next day. If that is wrong, give each window its date."
        )
    return {} if np.isnan([opens, closes]).all() else {"opens": opens, "closes": closes}
