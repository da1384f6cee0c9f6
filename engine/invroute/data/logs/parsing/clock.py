"""A column of moments in any usual spelling: dates, clock times, both, Unix times, or bare numbers."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from invroute.arrays import BoolArray, FloatArray
from invroute.data.logs.log import DAY, Log
from invroute.data.logs.parsing.dates import read_days
from invroute.data.tables.headings import words
from invroute.data.tables.numbers import blanks, numbers
from invroute.data.tables.table import Texts, distinct, equals, mapped, matches

UNIT_NAMES = {1: "seconds", 60: "minutes", 3600: "hours"}

_UNITS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 60),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600),
}
_MAY_NAME_HALF_DAY = r"[ap午오]"
_HALF_DAY_RESPELLINGS = (
    (r"(?i)(\d) ?([ap])\. m\.?", r"\1 \2m"),
    (r"(?i)(:\d\d) ?([ap])$", r"\1 \2m"),
    (r"(?i)(?:上午|午前|오전|\b(?-i:AM)) ?(\d\d?:[\d:]+)$", r" \1 am"),
    (r"(?i)(?:下午|午後|오후|\bpm) ?(\d\d?:[\d:]+)$", r" \1 pm"),
    (r"(?i)( \d\d?)\.(\d\d)\.(\d\d(?:\.\d+)? [ap]m)$", r"\1:\2:\3"),
)
_RESPELLINGS = (
    (r"^((?:19|20)\d{6})[T _]?(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"),
    (r"^((?:19|20)\d{6})[T _]?(\d\d)(\d\d)$", r"\1 \2:\3"),
    (r"^(\d+[-/.]\d+[-/.]\d+\.?[ T]\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3"),
    (r"^(\d+[-/.]\d+[-/.]\d+\.?[ T]\d\d?)\.(\d\d)$", r"\1:\2"),
    (r"(?i)(^|\s)(\d\d?) ?[hu] ?(\d\d)$", r"\1\2:\3"),
    (r"(?i)(^|\s)(\d\d?)\.(\d\d) ?([ap]\.?m\.?|uhr)$", r"\1\2:\3 \4"),
    (r"(?i)(^|\s)(\d\d?) ?([ap]\.?m\.?|h|uhr)$", r"\1\2:00 \3"),
    (r"(\d)Z$", r"\1 Z"),
)
_MOMENT = (
    r"(?i)^(?P<before>|.*?[T ,_:])(?P<hour>\d{1,3}):(?P<minute>[0-5]\d)(?::(?P<second>[0-6]\d(?:[.,]\d+)?))?\s*"
    r"(?P<half>[ap]\.?m\b\.?)?\s*(?:z|utc|gmt|uhr|h|hrs|[a-z]{1,3}[sde]t)?\b\s*(?P<offset>[+-]\d\d?(?::?\d\d)?)?"
    r"\s*(?:[(\[].*[)\]])?(?P<after>.*)$"
)
_SIX_DIGIT_CLOCK = r"^([01]?\d|2[0-3])[0-5]\d[0-5]\d$"
_CELLS_AT_ONCE = 50_000
_SPREADSHEET_DAYS_BEFORE_1970 = 25_569


@dataclass
class Moments:
    day: FloatArray
    """Days since 1970. NaN where the cell gives none, here and below."""
    clock: FloatArray
    """Seconds since midnight."""
    offset: FloatArray
    """Seconds ahead of UTC; 0 where the cell does not say."""
    bad: BoolArray
    """Whether the cell holds something else."""


def unit_of(heading: str) -> int | None:
    """The seconds in the unit that a heading names."""
    return next((_UNITS[word] for word in reversed(words(heading)) if word in _UNITS), None)


def read_moments(log: Log, column: str, texts: Texts, *, needs_days: bool, bare_numbers: bool = True) -> Moments:
    """Without `bare_numbers`, a number has to be a date. See `read_days` for `needs_days`."""
    codes, cells = distinct(texts)
    dates, clock, offset = _split_all(cells)
    values = np.where(np.isnan(clock) & ~matches(cells, r"^(19|20)\d{6}$"), numbers(cells), np.nan)
    counted_days, counted_clock = _from_numbers(log, column, values, cells, bare_numbers)
    is_number = ~np.isnan(counted_clock) | ~np.isnan(counted_days) | (values <= 0)
    dates = pc.if_else(is_number, "", dates)
    day = read_days(log, column, dates.take(codes), needed=needs_days)
    day = np.where(is_number[codes], counted_days[codes], day)
    is_placeholder = matches(cells, r"^(0000|0001|1900|1970|9999)-") & (clock == 0)
    clock = np.where(is_number, counted_clock, np.where(is_placeholder, np.nan, clock))[codes]
    bad = np.isinf(day) & ~blanks(texts)
    return Moments(np.where(np.isinf(day), np.nan, day), np.where(bad, np.nan, clock), offset[codes], bad)


def _split_all(cells: Texts) -> tuple[Texts, FloatArray, FloatArray]:
    """A slice at a time, since splitting takes many times the memory of the cells."""
    slices = (cells[start : start + _CELLS_AT_ONCE] for start in range(0, len(cells), _CELLS_AT_ONCE))
    dates, clocks, offsets = zip(*map(_split, slices), strict=True)
    return pa.concat_arrays(dates), np.concatenate(clocks), np.concatenate(offsets)


def _split(cells: Texts) -> tuple[Texts, FloatArray, FloatArray]:
    """The date's text, the clock time and the offset from UTC."""
    half_days = _HALF_DAY_RESPELLINGS if matches(cells, _MAY_NAME_HALF_DAY).any() else ()
    for pattern, respelling in (*half_days, *_RESPELLINGS):
        cells = pc.replace_substring_regex(cells, pattern, respelling)
    found = pc.extract_regex(cells, _MOMENT)
    before, hours, minutes, seconds, half, offset, after = (part.fill_null("") for part in found.flatten())
    hour = numbers(hours)
    hour = np.where(equals(half, "") | (hour > 12), hour, hour % 12 + 12 * matches(half, "^p"))
    clock = 3600 * hour + 60 * numbers(minutes) + np.nan_to_num(numbers(seconds))
    dates = pc.binary_join_element_wise(pc.replace_substring_regex(before, r"(\d)T$| at $", r"\1"), after, " ")
    dates = pc.if_else(found.is_valid(), pc.utf8_trim(dates, " ,_:-"), cells)
    return dates.cast(pa.string()), clock, mapped(offset, _offset_seconds, float)


def _offset_seconds(text: str) -> float:
    digits = text[1:].replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits or "0", "0")
    return (3600 * int(hours) + 60 * int(minutes)) * (-1 if text.startswith("-") else 1)


def _from_numbers(
    log: Log, column: str, values: FloatArray, cells: Texts, bare_numbers: bool
) -> tuple[FloatArray, FloatArray]:
    """The days and clock times that a column's numbers stand for. Their size tells their unit."""
    clock: FloatArray
    nothing = np.full(len(values), np.nan)
    filled = values[values > 0]
    if not len(filled):
        return nothing, np.where(bare_numbers & (values == 0), 0.0, np.nan)
    middle, unit = float(np.median(filled)), unit_of(log.columns[column])
    if middle > 5e8:  # Unix time, in seconds or in thousandths, millionths or billionths of one.
        seconds = values / 1000.0 ** np.floor(np.log10(np.maximum(values, 5e8) / 5e8) / 3)
        return np.divmod(np.where((seconds > 5e8) & (seconds < 5e9), seconds, np.nan), DAY)
    is_serial = (values > 20_000) & (values < 80_000)
    spans_years = np.ptp(filled) > 3_000
    if not bare_numbers or (not unit and is_serial[values > 0].all() and (filled % 1).any() and not spans_years):
        days, part = np.divmod(np.where(is_serial, values, np.nan), 1)
        return days - _SPREADSHEET_DAYS_BEFORE_1970, np.round(part * DAY)
    values = np.where(values >= 0, values, np.nan)
    if unit:
        return nothing, values * unit
    top, written = filled.max(), cells.filter(values > 0)
    is_written_as_clock = top > 1440 or matches(cells, r"^0\d{3}$").any()
    if is_written_as_clock and 600 <= middle <= top <= 2400 and ((filled % 100 < 60) & (filled % 1 == 0)).all():
        name, clock = "hours and minutes, such as 0830", values // 100 * 3600 + values % 100 * 60
    elif (top > DAY or matches(cells, r"^0\d{5}$").any()) and matches(written, _SIX_DIGIT_CLOCK).all():
        name = "hours, minutes and seconds, such as 083000"
        clock = values // 10_000 * 3600 + values // 100 % 100 * 60 + values % 100
    elif 1 < top <= 24 and matches(written, r"^\d\d?\.[0-5]\d$").all():
        name, clock = "hours and minutes, such as 8.30", values // 1 * 3600 + np.round(values % 1 * 100) * 60
    elif top <= 1:
        name, clock = "parts of a day", np.round(values * DAY)
    else:
        unit = 3600 if top <= 24 else 60 if top <= 1800 else 1
        name, clock = f"{UNIT_NAMES[unit]} after midnight", values * unit
    note_guessed_unit(log, column, name)
    return nothing, clock


def note_guessed_unit(log: Log, column: str, unit: str) -> None:
    log.notes.append(
        f"The numbers in {log.heading(column)} were read as {unit}. If they are not, put their unit in the "
        "heading: (s), (min) or (h)."
    )
