"""Loads and lengths of time. A cell such as 1,200 or 01:30 reads in two ways, so its column decides."""

import re

import numpy as np
import pyarrow.compute as pc

from invroute.arrays import FloatArray
from invroute.data.logs.log import Log
from invroute.data.logs.parsing.clock import UNIT_NAMES, note_guessed_unit, unit_of
from invroute.data.tables.numbers import numbers
from invroute.data.tables.table import Texts, mapped, matches
from invroute.data.tables.values import parse_grouped, parse_number

_WITH_UNIT = r"(?i)^([\d.,' ]*\d) ?[a-z]{1,8}[3³]?\.?$"
_GROUPED_WITH_DECIMALS = re.compile(r"\d{1,3}([, ']\d{3})+\.\d+|\d{1,3}([. ]\d{3})+,\d+")
_DURATION = re.compile(
    r"(?:PT)?(?:([\d.]+) ?h[a-z]* ?)?(?:([\d.]+) ?m[a-z]*\.? ?)?(?:([\d.]+) ?s[a-z]*)?", re.IGNORECASE
)
_TWO_PARTS = r"^\d{1,4}:\d\d$"
_LONGEST_SERVICE_MINUTES = 60


def read_quantities(log: Log, column: str) -> FloatArray:
    """Numbers of 0 or more, which may have a unit behind them; NaN for any other cell."""
    texts = pc.replace_substring_regex(log.texts(column), _WITH_UNIT, r"\1")
    separators = [mark for mark in ",." if _separates_thousands(log, column, texts, mark)]

    def parse(text: str) -> float | None:
        if _GROUPED_WITH_DECIMALS.fullmatch(text):
            return parse_number(re.sub(r"\D(?=.*\D)", "", text))
        is_grouped = any(mark in text for mark in separators) or parse_number(text) is None
        return parse_grouped(text) if is_grouped else parse_number(text)

    values = numbers(texts, parse, plain=r"^\d{1,19}$") if "." in separators else numbers(texts, parse)
    return np.where(values >= 0, values, np.nan)


def _separates_thousands(log: Log, column: str, texts: Texts, mark: str) -> bool:
    """Goes by the column's other cells, or else by how the table writes its coordinates."""

    def is_decimal(mark: str) -> bool:
        return bool(matches(texts, rf"^\d+[{mark}](\d\d?|\d{{4,}})$|^(0|\d{{4,}})[{mark}]\d+$").any())

    doubtful, other = texts.filter(matches(texts, rf"^\d{{1,3}}[{mark}]\d{{3}}$")), "." if mark == "," else ","
    if not len(doubtful) or is_decimal(mark):
        return False
    if is_decimal(other) or (mark == "," and matches(texts, r"^\d{3}$").any()):
        return True
    separates = log.decimal_mark == other
    if separates or mark == ",":
        example = doubtful[0].as_py()
        reading = example.replace(mark, "" if separates else ".")
        log.notes.append(f"In {log.heading(column)}, {example} was read as {float(reading):g}.")
    return separates


def read_durations(log: Log) -> FloatArray:
    """The service times in seconds; NaN where there is none."""
    texts = log.texts("service_time")
    bare = numbers(texts)
    unit = unit_of(log.columns["service_time"])
    if not unit and (bare > 0).any():
        unit = 60 if np.median(bare[bare > 0]) < _LONGEST_SERVICE_MINUTES else 1
        note_guessed_unit(log, "service_time", UNIT_NAMES[unit])
    values = bare * (unit or 1)
    values[np.isnan(bare)] = mapped(texts.filter(np.isnan(bare)), _duration, float)
    has_two_parts = matches(texts, _TWO_PARTS) & (values > 0)
    if has_two_parts.any():
        values[has_two_parts] *= _unit_of_second_part(log, values[has_two_parts])
    return np.where(values >= 0, values, np.nan)


def _unit_of_second_part(log: Log, counts: FloatArray) -> int:
    """Cells such as 00:45 are hours and minutes, unless the usual stop would then take more than an hour."""
    in_hours = counts.min() < 60 and np.median(counts) <= _LONGEST_SERVICE_MINUTES
    if counts.max() >= 60:
        parts = "hours and minutes" if in_hours else "minutes and seconds"
        log.notes.append(
            f"The times in {log.heading('service_time')} were read as {parts}. If they are not, write them as 0:05:00."
        )
    return 60 if in_hours else 1


def _duration(text: str) -> float | None:
    """Such as 0:05:00, 5 min or PT5M. Two parts count as minutes and seconds here."""
    if re.fullmatch(r"\d{1,4}(:\d\d){1,2}", text):
        return sum(int(part) * 60**power for power, part in enumerate(reversed(text.split(":"))))
    match = _DURATION.fullmatch(text[:40])
    if not match or not any(match.groups()):
        return None
    return sum(
        (parse_number(part or "0") or 0) * unit for part, unit in zip(match.groups(), (3600, 60, 1), strict=True)
    )
