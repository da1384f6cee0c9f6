"""The day and the time of each row, where the columns `date` and `time` have to agree."""

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.logs.log import DAY, Log, Rows
from invroute.data.logs.parsing.clock import read_moments
from invroute.data.logs.parsing.visit_times import visit_clocks
from invroute.data.reading.faults import shown
from invroute.data.tables.headings import PLANNED, tense


def add_moments(log: Log, rows: Rows) -> None:
    """`day` is what the date column says. `seconds` counts from 1970 if the time has a date, else from midnight."""
    columns = log.columns
    rows["day"], rows["seconds"], rows["offset"] = np.nan, np.nan, np.float32(0)
    rows["time_is_dated"] = rows["time_is_bad"] = False
    is_one_column = "date" in columns and columns["date"] == columns.get("time")
    if "date" in columns:
        dates = read_moments(log, "date", log.texts("date"), needs_days=True, bare_numbers=False)
        _refuse_bad_dates(log, rows, dates.bad)
        rows["day"] = dates.day
    if "time" not in columns:
        return
    needs_days = "date" not in columns and not ("route_id" in columns and rows.number.notna().any())
    times = dates if is_one_column else read_moments(log, "time", log.texts("time"), needs_days=needs_days)
    clock = times.clock if log.guess.is_own else visit_clocks(log, times.clock)
    rows["seconds"] = np.nan_to_num(times.day) * DAY + clock
    rows["offset"], rows["time_is_dated"] = times.offset.astype(np.float32), ~np.isnan(times.day)
    rows["time_is_bad"] = times.bad
    if "date" not in columns:
        rows["day"] = times.day
    elif "route_id" not in columns and "date" not in log.options.columns:
        _prefer_days_of_visits(log, rows, times.day)


def _prefer_days_of_visits(log: Log, rows: Rows, days: FloatArray) -> None:
    """A date may be that of the order or of a promise, and then a driver's day goes by the times of the visits."""
    # A night shift, or a time in UTC, can lie up to half a day outside its date.
    is_off = rows.time_is_dated & ((rows.seconds - DAY * (rows.day + 0.5)).abs() > DAY)
    if is_off.any() and tense(log.columns["time"]) != PLANNED:
        log.notes.append(
            f"{log.heading('date')} and {log.heading('time')} give different days in "
            f"{log.name_rows(rows.index[is_off], 'date')}, so the times were followed. To go by the dates, assign "
            "them (`invroute data import --column date=HEADING`)."
        )
        rows["day"] = rows.day.mask(rows.time_is_dated, days)


def _refuse_bad_dates(log: Log, rows: Rows, bad: np.ndarray) -> None:
    """Once for each text in each route."""
    own = rows.loc[bad, ["route", "driver"]].assign(text=log.texts("date").filter(bad).to_pylist())
    order = f"{log.options.date_order} " * bool(log.options.date_order)
    log.fault_each(
        own.drop_duplicates().index,
        "date",
        lambda row: f"{shown(log.cell(row, 'date'))} is not a {order}date.",
        "Write it as 2024-03-31.",
    )
