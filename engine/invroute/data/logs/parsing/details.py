"""What else a log may say of each stop: its demand, its time window, its service time, and the vehicle's capacity."""

import re

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from invroute.arrays import BoolArray, FloatArray
from invroute.data.logs.log import DAY, Log, Rows
from invroute.data.logs.parsing.clock import UNIT_NAMES, read_moments, unit_of
from invroute.data.reading.faults import shown
from invroute.data.reading.options import COLUMN_LABELS
from invroute.data.tables.cells import concatenated
from invroute.data.tables.numbers import blanks, numbers
from invroute.data.tables.table import Texts, mapped, matches
from invroute.data.tables.values import parse_grouped, parse_number

_QUANTITY = re.compile(r"([\d.,' ]*\d) ?([a-z]{1,8}[3³]?\.?)?", re.IGNORECASE)
_DURATION = re.compile(
    r"(?:PT)?(?:([\d.]+) ?h[a-z]* ?)?(?:([\d.]+) ?m[a-z]*\.? ?)?(?:([\d.]+) ?s[a-z]*)?", re.IGNORECASE
)
_WINDOW = (
    r"(?i)^\[*(?P<start>.*?\d[^-–]*?)(?:\s+(?:-|–|to|bis|tot)\s+|–|;\s*|,\s*)(?P<end>[^\]]+)\]*$",
    r"^(?P<start>[^-/]+)-(?P<end>[^-/]+)$",
    r"^(?P<start>[^/]+)/(?P<end>[^/]+)$",
)
_LONGEST_SERVICE_MINUTES = 60


def read_details(log: Log, rows: Rows, head: pd.Series) -> pd.DataFrame:
    """By the row that stands for each stop. `head` gives that row for each of the `rows`."""
    values: dict[str, FloatArray | None] = {}
    for column in ("demand", "capacity"):
        if column in log.columns:
            values[column] = _checked(log, rows, column, _quantities(log.texts(column)))
    if "service_time" in log.columns:
        values["service"] = _checked(log, rows, "service_time", _durations(log))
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


def _quantities(texts: Texts) -> FloatArray:
    """1,200 is a thousand and more if other cells have decimal points, or if all the others are whole hundreds."""
    has_points = matches(texts, r"^\d+\.(\d\d?|\d{4,})$").any()
    is_grouped = has_points or (matches(texts, r"^\d{3}$").any() and not matches(texts, r",(\d\d?|\d{4,})$|^0,").any())

    def parse(text: str) -> float | None:
        digits = match[1] if (match := _QUANTITY.fullmatch(text)) else text
        if re.fullmatch(r"\d{1,3}([, ']\d{3})+\.\d+|\d{1,3}([. ]\d{3})+,\d+", digits):
            return parse_number(re.sub(r"\D(?=.*\D)", "", digits))
        return parse_grouped(digits) if is_grouped or parse_number(digits) is None else parse_number(digits)

    values = numbers(texts, parse)
    return np.where(values >= 0, values, np.nan)


def _durations(log: Log) -> FloatArray:
    texts = log.texts("service_time")
    bare = numbers(texts)
    unit = unit_of(log.columns["service_time"])
    if not unit and (bare > 0).any():
        unit = 60 if np.median(bare[bare > 0]) < _LONGEST_SERVICE_MINUTES else 1
        log.notes.append(
            f"The numbers in {log.heading('service_time')} were read as {UNIT_NAMES[unit]}. If they are not, put "
            "their unit in the heading: (s), (min) or (h)."
        )
    values = bare * (unit or 1)
    values[np.isnan(bare)] = mapped(texts.filter(np.isnan(bare)), _duration, float)
    return np.where(values >= 0, values, np.nan)


def _duration(text: str) -> float | None:
    """Such as 0:05:00, 5 min or PT5M. Of two parts, the first is hours only if it is 0."""
    if re.fullmatch(r"\d{1,4}(:\d\d){1,2}", text):
        parts = [int(part) for part in text.split(":")]
        return sum(part * 60**power for power, part in enumerate(reversed(parts), len(parts) == 2 and not parts[0]))
    match = _DURATION.fullmatch(text[:40])
    if not match or not any(match.groups()):
        return None
    return sum(
        (parse_number(part or "0") or 0) * unit for part, unit in zip(match.groups(), (3600, 60, 1), strict=True)
    )


def _windows(log: Log, rows: Rows) -> dict[str, FloatArray | None]:
    columns = ("window_start", "window_end")
    if any(column in log.columns for column in columns):
        log.columns.pop("window", None)
        texts = [log.texts(column) for column in columns]
    elif "window" in log.columns:
        columns, texts = ("window", "window"), _halves(log.texts("window"))
    else:
        return {}
    named = next(column for column in columns if column in log.columns)
    count, ends = len(log.table), []
    # Both ends are read together, so that bare numbers get one unit.
    moments = read_moments(log, named, concatenated(texts), needs_days=False)
    midnight = np.full(count, np.nan)
    midnight[rows.index] = rows.day
    for half, column in zip((slice(count), slice(count, None)), columns, strict=True):
        seconds = moments.clock[half] + DAY * np.nan_to_num(moments.day[half] - midnight)
        own = _checked(log, rows, column, seconds, moments.bad[half]) if column in log.columns else None
        ends.append(np.full(len(rows), np.nan) if own is None else own)
    opens, closes = ends
    if np.isnan(ends).all():
        return {}
    return {"opens": opens, "closes": np.where(closes < opens, closes + DAY, closes)}


def _halves(texts: Texts) -> list[Texts]:
    """The start and the end in cells such as "08:00-12:00". A cell without two halves gets the end "?"."""
    found = pc.coalesce(*(pc.extract_regex(texts, pattern) for pattern in _WINDOW))
    start, end = (pc.utf8_trim_whitespace(half) for half in found.flatten())
    return [start.fill_null(""), pc.if_else(pc.or_(found.is_valid(), blanks(texts)), end.fill_null(""), "?")]
