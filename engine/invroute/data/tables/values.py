"""Numbers and dates, in the spellings that people and spreadsheets give them."""

import datetime
import re
import unicodedata
import warnings
from collections.abc import Iterable
from contextlib import suppress

_NO_VALUE = frozenset(["", "-", "–", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\\n"])
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?", re.IGNORECASE)
_GROUPED = re.compile(r"\d{1,3}([., '’]\d{3})+")
_DEGREES = re.compile(r"([NSEW]?) ?([\d.,]+) ?°? ?(?:([\d.,]+) ?['′’] ?)?(?:([\d.,]+) ?(?:\"|′′|'') ?)?([NSEW]?)")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/._年] ?(\d\d?)[-/._月] ?(\d\d?)[日.]?|(\d\d)(\d\d))(?:[T ,].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:[T ,].*)?")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_LONGEST_VALUE = 60


def is_blank(text: str) -> bool:
    """For numbers and dates only: as an id, `NA` is as good as any."""
    return text.lower() in _NO_VALUE


def _plain(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")


def parse_number(text: str) -> float | None:
    text = _plain(text)
    return float(text.replace(",", ".")) if len(text) < _LONGEST_VALUE and _NUMBER.fullmatch(text) else None


def parse_degrees(text: str, hemispheres: str) -> float | None:
    """Decimal degrees, or a form such as 47°36'22"N. `hemispheres` is "NS" or "EW"."""
    if (number := parse_number(text.removesuffix("°"))) is not None:
        return number
    match = _DEGREES.fullmatch(_plain(text[:_LONGEST_VALUE]).upper())
    if not match or (side := match[1] + match[5]) not in ("", *hemispheres):
        return None
    degrees, minutes, seconds = (parse_number(part or "0") for part in match.group(2, 3, 4))
    if degrees is None or minutes is None or seconds is None:
        return None
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if side == hemispheres[1] else 1)


def parse_positions(texts: Iterable[str]) -> dict[str, float | None]:
    """A column's distinct texts as numbers. Among bare whole numbers, 1,000 and 1.000 are a thousand."""
    texts = set(texts)
    grouped = any(text.isdigit() for text in texts)
    return {
        text: parse_number(re.sub(r"\D", "", text) if grouped and _GROUPED.fullmatch(_plain(text)) else text)
        for text in texts
    }


def date_readings(text: str) -> dict[str, datetime.date]:
    """The dates that a text can mean: under "day-first" and "month-first" if the order matters, else under ""."""
    text = _plain(text[:_LONGEST_VALUE])
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
        return _dates({"": (year, month, day)})
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        year += 0 if len(match[4]) == 4 else 2000 if year < 70 else 1900
        if first == second:
            return _dates({"": (year, first, first)})
        return _dates({"day-first": (year, second, first), "month-first": (year, first, second)})
    if (number := parse_number(text)) is not None:
        if 20_000 < number < 80_000:
            return {"": _SPREADSHEET_EPOCH + datetime.timedelta(int(number))}
        seconds = number / 1000 if number > 1e11 else number
        return {"": datetime.date(1970, 1, 1) + datetime.timedelta(seconds // 86_400)} if 5e8 < seconds < 5e9 else {}
    return _date_in_words(text)


def _dates(readings: dict[str, tuple[int, int, int]]) -> dict[str, datetime.date]:
    dates = {}
    for order, parts in readings.items():
        with suppress(ValueError):
            dates[order] = datetime.date(*parts)
    return dates


def _date_in_words(text: str) -> dict[str, datetime.date]:
    from dateutil import parser

    # Two unlike attempts agree only if the text gives all of the date, and in one way.
    with suppress(ValueError, ArithmeticError), warnings.catch_warnings(action="ignore"):
        one = parser.parse(text, default=datetime.datetime(2000, 1, 1), ignoretz=True, dayfirst=True)
        other = parser.parse(text, default=datetime.datetime(2004, 3, 3), ignoretz=True)
        if one.date() == other.date():
            return {"": one.date()}
    return {}
