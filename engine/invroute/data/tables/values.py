"""Single numbers, places and dates, in the spellings that people and spreadsheets give them."""

import datetime
import re
import unicodedata
import warnings
from contextlib import suppress

NO_VALUE = frozenset(["", "-", "–", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\\n"])
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?", re.IGNORECASE)
_GROUPED = re.compile(r"\d{1,3}([., '’]\d{3})+")
_DEGREES = re.compile(r"([NSEW]?) ?([\d.,]+) ?°? ?(?:([\d.,]+) ?['′’] ?)?(?:([\d.,]+) ?(?:\"|′′|'') ?)?([NSEW]?)")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/._年] ?(\d\d?)[-/._月] ?(\d\d?)[日.]?|(\d\d)(\d\d))(?:[T ,].*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:[T ,].*)?")
_NO_YEAR = re.compile(r"(\d\d?)[-/.月] ?(\d\d?)[.日]?(?:[T ,]+\d\d?:.*)?")
_POINT = re.compile(r"(?:\bpoint ?z?m? ?\(|coordinates\W+\[)([^)\]]*)", re.IGNORECASE)
_NAMED_LATITUDE = re.compile(r"lat[a-z]*[\"':= ]+(-?[\d.]+)", re.IGNORECASE)
_NAMED_LONGITUDE = re.compile(r"(?:lng|lon)[a-z]*[\"':= ]+(-?[\d.]+)", re.IGNORECASE)
_PLACE_GAPS = (r"[;|/]", r", +", r",", r"(?<=\d[NSEW]|[ °\"][NSEW]) +", r" +")
_FLAGS = {
    **dict.fromkeys(["1", "true", "t", "yes", "y", "x", "ja", "oui", "si", "wahr"], True),
    **dict.fromkeys(["0", "false", "f", "no", "n", "nein", "nee", "non", "falsch"], False),
}
NO_YEAR = 4
"""The year of a date that names none. It is a leap year, so that 29 February can be read."""
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_LONGEST_VALUE = 60


def is_blank(text: str) -> bool:
    """For numbers and dates only: as an id, `NA` is as good as any."""
    return text.lower() in NO_VALUE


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


def parse_grouped(text: str) -> float | None:
    """A number in a column of whole numbers, where 1,000 and 1.000 are a thousand."""
    return parse_number(re.sub(r"\D", "", text) if _GROUPED.fullmatch(_plain(text)) else text)


def parse_flag(text: str) -> bool | None:
    return _FLAGS.get(text.casefold().removesuffix(".0"))


def parse_place(text: str, *, longitude_first: bool = False) -> tuple[float, float] | None:
    """The latitude and longitude in one cell: a pair of numbers, a WKT or GeoJSON point, or numbers with names."""
    text = _plain(text[: 3 * _LONGEST_VALUE])
    if point := _POINT.search(text):
        parts, longitude_first = point[1].replace(",", " ").split()[:2], True
    elif (lat := _NAMED_LATITUDE.search(text)) and (lng := _NAMED_LONGITUDE.search(text)):
        parts, longitude_first = [lat[1], lng[1]], False
    else:
        text = text.removeprefix("geo:").strip("()[] ")
        splits = (re.split(gap, text) for gap in _PLACE_GAPS)
        parts = next((parts for parts in splits if len(parts) == 2), [])
        if re.fullmatch(r"-?\d+,\d+", text) and text != "0,0":
            return None  # One number with a decimal comma.
        if parts and re.search("[NSEW]", text):
            longitude_first = bool(re.search("[EW]", parts[0]))
    if len(parts) != 2:
        return None
    latitude = parse_degrees(parts[longitude_first].strip(), "NS")
    longitude = parse_degrees(parts[not longitude_first].strip(), "EW")
    return None if latitude is None or longitude is None else (latitude, longitude)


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
    if match := _NO_YEAR.fullmatch(text):
        first, second = int(match[1]), int(match[2])
        if first == second or "月" in text:
            return _dates({"": (NO_YEAR, first, second)})
        return _dates({"day-first": (NO_YEAR, second, first), "month-first": (NO_YEAR, first, second)})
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
        if (one.month, one.day, one.year, other.year) == (other.month, other.day, 2000, 2004):
            return {"": one.date().replace(year=NO_YEAR)}
    return {}
