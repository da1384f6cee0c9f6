"""The table's cells as numbers and codes, without the rows that hold units or totals."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from invroute.arrays import FloatArray, IntArray
from invroute.data.logs.log import DAY, Log, Rows
from invroute.data.logs.parsing.clock import read_moments
from invroute.data.logs.parsing.visit_times import visit_clocks
from invroute.data.reading.faults import BadRoute, shown
from invroute.data.reading.limits import MAX_ID_LENGTH
from invroute.data.reading.result import check_id
from invroute.data.tables.headings import PLANNED, key, tense
from invroute.data.tables.numbers import blanks, numbers, places
from invroute.data.tables.table import OVERFLOW, distinct, equals, matches
from invroute.data.tables.values import parse_degrees, parse_grouped
from invroute.routes.zone_ids import tidy_zone_id

_LARGEST_GRID_METRES = 11_000_000
"""Smaller numbers may be the northings and eastings of a national grid."""
_TOTAL = r"^(grand )?(totals?|sum|summe):?$"
_NO_DRIVER = frozenset(["-", "n/a", "#n/a", "nan", "null", "none", "unassigned", "not assigned", "\\n"])


def read_rows(log: Log) -> Rows:
    _drop_units_and_totals(log)
    rows = pd.DataFrame({"file": log.table.origin.file})
    rows["route"], rows["stop"] = _codes(log, "route", "route_id"), _codes(log, "stop", "stop_id")
    rows["driver"] = _codes(log, "driver", "driver", lambda name: "" if name.lower() in _NO_DRIVER else name)
    rows["zone"] = _codes(log, "zone", "zone_id", lambda zone: tidy_zone_id(zone) or "")
    rows["depot"] = _codes(log, "depot", "depot")
    for name in ("depot", "driver"):
        rows[name] = _in_one_spelling(rows[name].to_numpy(), log.words[name])
    rows["lat"], rows["lng"] = read_places(log, "").T
    log.decimal_mark = _decimal_mark(log)
    rows["number"] = _sequence_numbers(log)
    _add_moments(log, rows)
    if OVERFLOW in log.table.columns and (overflows := ~equals(log.table.columns[OVERFLOW], "")).any():
        problem = f"the row has more cells than the header's {len(log.table.headings)}."
        cure = "Put quotes round cells that hold the separator, such as numbers with a decimal comma."
        log.fault_each(np.flatnonzero(overflows), "", lambda row: problem, cure)
        rows["is_garbled"] = overflows
    return rows


def _drop_units_and_totals(log: Log) -> None:
    table = log.table
    kinds = {}
    if len(table) and table.origin.row[0] == table.header_row + 1 and not log.cell(0, "route_id"):
        lat, lng, number = (log.cell(0, column) for column in ("lat", "lng", "sequence"))
        if lat and lng and not re.search(r"\d", lat + lng + number):
            kinds[0] = "units"
    has_place = matches(log.texts("lat"), r"^-?[0-8]?\d([.,]|$)") & matches(log.texts("lng"), r"^-?1?\d?\d([.,]|$)")
    doubtful = np.flatnonzero(~has_place & equals(log.texts("location"), ""))
    says_total = np.any([matches(texts.take(doubtful), _TOTAL) for texts in table.columns.values()], axis=0)
    for row in doubtful[says_total].tolist():
        first = next(filter(None, (texts[row].as_py() for texts in table.columns.values())))
        if re.match(_TOTAL, first, re.IGNORECASE):
            kinds[row] = "totals"
    for kind in dict.fromkeys(kinds.values()):
        where = log.name_rows(row for row in kinds if kinds[row] == kind)
        log.account.left_out.append(f"Left out the {kind} in {where}.")
    if kinds:
        log.table = table.take(np.delete(np.arange(len(table)), list(kinds)))


def _codes(log: Log, name: str, column: str, tidy: Callable[[str], str] | None = None) -> IntArray:
    codes, cells = distinct(log.texts(column))
    words = cells.to_pylist()
    if tidy:
        tidied: dict[str, int] = {}
        codes = np.array([tidied.setdefault(tidy(word), len(tidied)) for word in words], np.int32)[codes]
        words = list(tidied)
    log.words[name] = words
    if (pc.max(pc.utf8_length(cells)).as_py() or 0) > MAX_ID_LENGTH:
        for row in np.flatnonzero(np.array([len(word) > MAX_ID_LENGTH for word in words])[codes]).tolist():
            try:
                check_id(column, words[codes[row]])
            except BadRoute as bad:
                log.fault(row, column, bad.problem, bad.cure)
    return codes


def _in_one_spelling(codes: IntArray, words: list[str]) -> IntArray:
    """Names that differ only in letter case, or as 7 and 7.0 do, are one, which takes the commonest spelling."""
    counts = Counter(dict(enumerate(np.bincount(codes, minlength=len(words)).tolist())))
    by_count = sorted(sorted(counts, key=words.__getitem__, reverse=True), key=counts.__getitem__)
    plain = [re.sub(r"^(\d+)\.0$", r"\1", word.casefold()) for word in words]
    commonest = {plain[code]: code for code in by_count}
    return np.array([commonest[word] for word in plain], np.int32)[codes]


def read_places(log: Log, prefix: str) -> FloatArray:
    """The latitude and longitude of each row, or NaN. With the `prefix` "depot_", those of its depot."""
    if f"{prefix}location" in log.columns:
        heading = log.columns[f"{prefix}location"]
        longitude_first = bool(re.search("(lng|lon|long|longitude)(lat)|xy$", key(heading.replace("(", ""))))
        found = places(log.texts(f"{prefix}location"), longitude_first=longitude_first)
        if (
            not longitude_first
            and "lat" not in key(heading)
            and any(text.startswith("[") for text in log.table.sample(heading))
        ):
            log.notes.append(
                f"The pairs in {heading!r} were read with the latitude first. If the longitude comes first, as it "
                "does in GeoJSON, call the column lng_lat."
            )
    else:
        lat = numbers(log.texts(f"{prefix}lat"), lambda text: parse_degrees(text, "NS"))
        found = np.column_stack([lat, numbers(log.texts(f"{prefix}lng"), lambda text: parse_degrees(text, "EW"))])
        found = _in_degrees(log, f"{prefix}lat", found)
    return np.where(np.isnan(found).any(axis=1, keepdims=True), np.nan, found)


def _in_degrees(log: Log, column: str, found: FloatArray) -> FloatArray:
    """Trackers and databases keep degrees as whole millionths or ten-millionths."""
    heading = key(log.columns.get(column, ""))
    if "lat" not in heading or not (np.abs(found) > _LARGEST_GRID_METRES).any() or (found % 1 > 0).any():
        return found
    usual = np.nanmedian(np.abs(found[(np.abs(found) > _LARGEST_GRID_METRES).any(axis=1)]), axis=0)
    parts = 10**7 if "e7" in heading or (usual > [90e6, 180e6]).any() else 10**6
    log.notes.append(f"The whole numbers in {log.heading(column)} and its longitude were divided by {parts:,}.")
    return found / parts


def _decimal_mark(log: Log) -> str:
    heading = log.columns.get("lat") or log.columns.get("location")
    cells = " ".join(log.table.sample(heading)) if heading else ""
    return next((mark for mark in ".," if mark in cells), "")


def _sequence_numbers(log: Log) -> FloatArray:
    texts = log.texts("sequence")
    is_whole = matches(texts, r"^\d+$").any()
    values = numbers(texts, parse_grouped, plain=r"^\d{1,19}$") if is_whole else numbers(texts)
    # Where the others count from 0 or 1, a negative number marks a stop that was never reached.
    is_marker = (values < 0) & (len(np.unique(values[values < 0])) == 1) & ((values == -1).sum() < (values == 1).sum())
    return np.where(is_marker, np.nan, values)


def _add_moments(log: Log, rows: Rows) -> None:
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


def has_text(log: Log, rows: Rows, column: str) -> pd.Series:
    """Whether each row's cell holds anything but a mark for "no value"."""
    return pd.Series(~blanks(log.texts(column))[rows.index], rows.index)
