"""Days that are not written as dates: a year, a month and a day in three columns, or a day's number or name."""

import datetime
import re
from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from invroute.data.logs.log import Log
from invroute.data.tables.columns import times_have_dates
from invroute.data.tables.headings import key
from invroute.data.tables.table import Texts, distinct, mapped
from invroute.data.tables.values import is_blank

_ID = "(id|no|nr|num|number|index)?"
_DAY = re.compile(rf"(delivery|route|work|service)?day{_ID}|dayof(month|year)")
_WEEKDAY = re.compile("weekday|dayof(the)?week|dow|dayname")
_WEEK = re.compile(f"week{_ID}")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_FIRST_MONDAY = datetime.date(2001, 1, 1)
_COUNT = re.compile(r"(?i)(?:day|week|d|w)? ?(\d{1,4})(?:\.0)?")


def write_days_as_dates(log: Log) -> None:
    """Replaces the cells of such a column. Without it, all of a driver's days would be taken for one route."""
    assigned = "date" in log.options.columns
    is_dated = "date" in log.columns or "date" in log.guess.ties or times_have_dates(log.table, log.columns)
    if is_dated and not assigned:
        return
    free = [heading for heading in log.table.headings if heading not in log.columns.values()]

    def find(pattern: re.Pattern[str] | str) -> str | None:
        return next((heading for heading in free if re.fullmatch(pattern, key(heading))), None)

    day = log.columns.get("date") if assigned else find(_DAY) or find(_WEEKDAY)
    cells = [text for text in log.table.sample(day) if not is_blank(text)] if day else []
    if not day or not cells or any(_count(text) is None and _weekday(text) is None for text in cells):
        return
    is_weekday = bool(_WEEKDAY.fullmatch(key(day))) or _weekday(cells[0]) is not None
    month, week = find("month"), find(_WEEK)
    if month and not is_weekday:
        _write(log, [day, month, find("year")], _from_parts, "together give the date.")
    elif assigned or _tells_routes_apart(log, day):
        counts_in_weeks = is_weekday or all((_count(text) or 0) <= 7 for text in cells)
        counted = "only count the days, which were given dates from 1 January 2001."
        _write(log, [day, week if counts_in_weeks else None], _from_counts, counted)


def _tells_routes_apart(log: Log, day: str) -> bool:
    """Where each route id has one day, made-up dates would add nothing."""
    if "route_id" not in log.columns:
        return True
    routes = log.texts("route_id")
    return len(distinct(_joined([routes, log.table.columns[day]]))[1]) > len(distinct(routes)[1])


def _write(log: Log, parts: list[str | None], as_date: Callable[..., str], meaning: str) -> None:
    headings = [heading for heading in parts if heading]
    cells = _joined([log.table.columns[heading] for heading in headings])
    dates = mapped(cells, lambda text: "" if is_blank(text.split("\n")[0]) else as_date(*text.split("\n")), object)
    log.table.columns[headings[0]], log.columns["date"] = pa.array(dates, pa.string()), headings[0]
    log.notes.append(f"The cells in {' and '.join(map(repr, headings))} {meaning}")


def _joined(columns: list[Texts]) -> Texts:
    return pc.binary_join_element_wise(*(pc.replace_substring(texts, "\n", " ") for texts in columns), "\n")


def _from_parts(day: str, month: str, year: str = "") -> str:
    """The month goes by its name, so that nobody is asked which number it is."""
    names = dict(enumerate(_MONTHS, 1))
    year = year.removesuffix(".0")
    return f"{day.removesuffix('.0')} {names.get(_count(month) or 0, month)} {'20' * (len(year) == 2)}{year}".strip()


def _from_counts(day: str, week: str = "1") -> str:
    """Cells that count nothing are handed back, to be refused as any bad date is."""
    days, weeks = _weekday(day) or _count(day), _count(week)
    if days is None or weeks is None:
        return f"day {day} of week {week}"
    return str(_FIRST_MONDAY + datetime.timedelta(days=days - 1, weeks=weeks - 1))


def _count(text: str) -> int | None:
    return int(match[1]) if (match := _COUNT.fullmatch(text)) else None


def _weekday(text: str) -> int | None:
    """Monday is 1."""
    name = text[:3].lower()
    return _WEEKDAYS.index(name) + 1 if name in _WEEKDAYS and text.isalpha() else None
