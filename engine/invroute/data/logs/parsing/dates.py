"""A column's dates as days since 1970: whether the day or the month comes first, and the year if none is given."""

import datetime
import re

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.logs.log import Log
from invroute.data.reading.faults import shown
from invroute.data.tables.table import Texts, distinct
from invroute.data.tables.values import NO_YEAR, date_readings, is_blank

EPOCH = datetime.date(1970, 1, 1)

_DOTTED_DATE = re.compile(r"\d\d?\. ?\d\d?(\.|$)")
_THREE_PAIRS = re.compile(r"\d\d[-/.]\d\d[-/.]\d\d")
_NO_DATE = re.compile(r"(0000-00-00|0001-01-01|1899-12-3[01]|1900-01-0[01]|1970-01-01|9999-12-31).*")
"""What databases and spreadsheets write for a date that is not known."""

Readings = dict[str, dict[str, datetime.date]]


def as_date(day: float) -> datetime.date | None:
    return None if np.isnan(day) else EPOCH + datetime.timedelta(int(day))


def read_days(log: Log, column: str, texts: Texts, *, needed: bool) -> FloatArray:
    """NaN for an empty cell, and infinity for one that is no date.

    Where the dates are not `needed`, those that would take a question or a guess are NaN.
    """
    codes, words = distinct(texts)
    cells: list[str] = words.to_pylist()
    filled = [text for text in cells if not is_blank(text) and not _NO_DATE.fullmatch(text)]
    century = "20" if not log.options.date_order and _has_short_year_first(filled) else ""
    if century:
        log.notes.append(f"The dates in {log.heading(column)}, such as {filled[0]}, were read with the year first.")
    readings = {text: date_readings(century + text) for text in filled}
    order = log.options.date_order or _proven_order(readings) or log.date_order
    if not order and any("" not in dates for dates in readings.values() if dates):
        if not needed:
            return np.full(len(texts), np.nan)
        order = _settle_order(log, column, readings, dict(zip(cells, _first_rows(codes, len(cells)), strict=True)))
    log.date_order = log.date_order or order
    dates = {text: own.get("") or own.get(order or next(iter(own), "")) for text, own in readings.items()}
    if no_year := {text: date for text, date in dates.items() if date and date.year == NO_YEAR}:
        if not needed:
            return np.full(len(texts), np.nan)
        dates |= _with_years(log, column, no_year)
    days = {text: (date - EPOCH).days if date else np.inf for text, date in dates.items()}
    return np.array([days.get(text, np.nan) for text in cells], float)[codes]


def _has_short_year_first(texts: list[str]) -> bool:
    """As in 25-03-13. A log has many days and few years, so the year is the end that hardly changes."""
    if not all(map(_THREE_PAIRS.fullmatch, texts)):
        return False
    firsts, lasts = {text[:2] for text in texts}, {text[-2:] for text in texts}
    return len(firsts) <= 2 and len(lasts) > 3


def _first_rows(codes: np.ndarray, count: int) -> list[int]:
    rows = np.zeros(count, int)
    rows[codes[::-1]] = np.arange(len(codes))[::-1]
    return rows.tolist()


def _proofs(readings: Readings) -> dict[str, str]:
    """For each order, a date that can be read in no other, such as 31/03/2024."""
    return {next(iter(dates)): text for text, dates in readings.items() if len(dates) == 1 and "" not in dates}


def _proven_order(readings: Readings) -> str | None:
    proofs = _proofs(readings)
    return next(iter(proofs)) if len(proofs) == 1 else None


def _settle_order(log: Log, column: str, readings: Readings, rows: dict[str, int]) -> str | None:
    doubtful = [text for text, dates in readings.items() if len(dates) == 2]
    if proofs := _proofs(readings):
        day, month = proofs["day-first"], proofs["month-first"]
        where = log.name_rows([rows[month]], column)
        problem = f"{shown(day)} has the day first, but {shown(month)} in {where} has the month first."
        log.fault(rows[day], column, problem, "Write all dates as 2024-03-31.", of_route=False)
    elif all(_DOTTED_DATE.match(text) for text in doubtful):
        log.notes.append(f"Dates with dots, such as {doubtful[0]}, were read with the day first.")
        return "day-first"
    else:
        one, other = (
            f"{date.day} {date:%B}" + f" {date.year}" * (date.year != NO_YEAR)
            for date in readings[doubtful[0]].values()
        )
        problem = f"{shown(doubtful[0])} reads both as {one} and as {other}."
        cure = "Write dates as 2024-03-31, or give their order (`invroute data import --date-order`)."
        log.fault(rows[doubtful[0]], column, problem, cure, of_route=False)
    return None


def _with_years(log: Log, column: str, dates: dict[str, datetime.date]) -> dict[str, datetime.date]:
    """The log starts after its longest pause, so that one from December to January stays in order."""
    days = sorted(set(dates.values()))
    pauses = [(day - before).days % 366 for before, day in zip([days[-1], *days], days, strict=False)]
    start = days[int(np.argmax(pauses))]
    leap_day = datetime.date(NO_YEAR, 2, 29)
    year = 2000 - (leap_day < start) if leap_day in days else 2001
    log.notes.append(
        f"The dates in {log.heading(column)} have no year, so they were put in {year}"
        f"{f' and {year + 1}' * (start != days[0])}. Their order holds, but their weekdays may not."
    )
    return {text: date.replace(year=year + (date < start)) for text, date in dates.items()}
