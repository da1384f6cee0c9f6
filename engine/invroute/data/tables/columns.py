"""Guessing which heading stands for which of our columns, from the headings and a look at their cells."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache

from invroute.data.tables import vocabulary as known
from invroute.data.tables.headings import PLANNED, candidates, fits, is_plain, key, records_a_visit, tense, words
from invroute.data.tables.table import UNSAVED_FORMULA, Table, distinct
from invroute.data.tables.values import date_readings, is_blank, parse_degrees, parse_flag, parse_number, parse_place
from invroute.routes.stop_table import FIXED_HEADINGS

_CLOCK = re.compile(r"\d[:h]\d\d|\d ?[ap]\.?m|\dT\d{4}|[ T]\d\d?\.\d\d", re.IGNORECASE)


@dataclass
class Guess:
    columns: dict[str, str] = field(default_factory=dict)
    """Our column -> the heading."""
    ties: dict[str, list[str]] = field(default_factory=dict)
    """The columns that several headings fit equally well."""
    ids_name_orders: bool = False
    """Whether `stop_id` is really an order's or a parcel's id, of which one stop may have several."""
    is_own: bool = False
    """Whether the table has the headings that invroute writes."""


def is_clock(text: str) -> bool:
    return bool(_CLOCK.search(text))


def times_have_dates(table: Table, columns: Mapping[str, str]) -> bool:
    """A whole number of up to five digits counts from midnight, and 8.30 is a time of day."""
    cells = table.sample(columns["time"]) if "time" in columns else []
    return any(date_readings(text) and not re.fullmatch(r"\d{1,5}|\d\d?\.\d\d?", text) for text in cells)


def _is_time(text: str) -> bool:
    return is_clock(text) or (parse_number(text) is not None and not re.fullmatch(r"(19|20)\d{6}", text))


_LOOKS: dict[str, Callable[[str], bool]] = {
    **dict.fromkeys(("lat", "depot_lat"), lambda text: parse_degrees(text, "NS") is not None),
    **dict.fromkeys(("lng", "depot_lng"), lambda text: parse_degrees(text, "EW") is not None),
    **dict.fromkeys(("location", "depot_location"), lambda text: parse_place(text) is not None),
    **dict.fromkeys(("sequence", "demand", "capacity"), lambda text: bool(re.match(r"[\d.,+-]", text))),
    **dict.fromkeys(("time", "window_start", "window_end"), _is_time),
    **dict.fromkeys(("window", "service_time"), lambda text: bool(re.search(r"\d", text))),
    "date": lambda text: bool(date_readings(text)),
    "depot_flag": lambda text: parse_flag(text) is not None,
}


def guess_columns(table: Table, assigned: Mapping[str, str]) -> Guess:
    """Never refuses: what is missing or unclear is the business of whoever needs the column."""

    @cache
    def sample(heading: str) -> list[str]:
        return [text for text in table.sample(heading) if not is_blank(text)]

    def mostly(looks: Callable[[str], bool], heading: str) -> bool:
        return sum(text == UNSAVED_FORMULA or looks(text) for text in sample(heading)) > len(sample(heading)) / 2

    def looks_right(column: str, heading: str) -> bool:
        if column == "sequence" and key(heading) == "order" and sample(heading):
            return mostly(_LOOKS[column], heading)  # It may as well hold the orders' ids.
        if is_plain(column, heading) or (column == "sequence" and not sample(heading)):
            return True
        if column == "time" and not sample(heading):
            return not any("time" in fits(other) and sample(other) for other in table.headings)
        if column == "time" and key(heading) in ("delivered", "completed", "visited", "served", "done", "attempt"):
            return mostly(lambda text: _is_time(text) and len(text) > 2, heading)  # It may as well be a flag.
        if column == "driver" and mostly(lambda text: key(text) in known.KINDS_OF_VEHICLE, heading):
            return False
        if column == "status" and mostly(is_clock, heading):
            return False
        return mostly(_LOOKS.get(column, bool), heading)

    is_own = set(FIXED_HEADINGS) <= set(table.headings)
    own: dict[str, str] = {name: name for name in ("time", "demand", "capacity") if is_own and name in table.columns}
    own = {column: heading for column, heading in own.items() if heading not in assigned.values()}
    found = candidates(table.headings, {**own, **assigned}, looks_right)
    guess = Guess(
        {column: headings[0] for column, headings in found.items() if len(headings) == 1},
        {column: headings for column, headings in found.items() if len(headings) > 1},
        is_own=is_own,
    )
    _settle_positions(guess, assigned)
    _settle_driver(guess, table, assigned)
    _pass_over_durations(guess, table, assigned)
    _settle_order(guess, assigned, lambda heading: mostly(is_clock, heading))
    _match_units(guess, table, assigned)
    _add_stand_ins(guess, table, assigned)
    return guess


def _settle_positions(guess: Guess, assigned: Mapping[str, str]) -> None:
    """A position comes from two columns or from one, never from both."""
    for prefix in ("", "depot_"):
        pair, single = (f"{prefix}lat", f"{prefix}lng"), f"{prefix}location"
        has_pair = all(column in guess.columns for column in pair)
        is_remote = has_pair and not prefix and fits(guess.columns["lat"]).get("lat", (0, 0, 0))[1:] >= (2, 6)
        use_single = single in guess.columns and (assigned.get(single) or not has_pair or is_remote)
        for column in pair if use_single else (single,):
            guess.columns.pop(column, None)
            guess.ties.pop(column, None)


def _settle_driver(guess: Guess, table: Table, assigned: Mapping[str, str]) -> None:
    """A name serves as well as an id, unless two drivers share it. One "courier" throughout may be the company."""
    best = guess.ties.get("driver") or [guess.columns.get("driver", "")]
    if "driver" in assigned or not best[0] or len(set(map(key, best))) < len(best):
        return

    def drivers(heading: str) -> int:
        return len(distinct(table.columns[heading])[1]) - 1

    chosen, is_one = fits(best[0])["driver"], drivers(best[0]) == 1
    rivals = [
        heading
        for heading in table.headings
        if (fit := fits(heading).get("driver")) and heading not in guess.columns.values() and fit.tense == chosen.tense
        if fit.rank == chosen.rank or (is_one and fit.rank < chosen.rank)
    ]
    guess.ties.pop("driver", None)
    guess.columns["driver"] = max([*best, *rivals], key=lambda h: (drivers(h), h in best, "name" in words(h)))


def _pass_over_durations(guess: Guess, table: Table, assigned: Mapping[str, str]) -> None:
    """A "delivery time" of 25 says how long a delivery took, if a timestamp says when it was."""
    time = guess.columns.get("time")
    if not time or "time" in assigned or guess.is_own or records_a_visit(time):
        return
    if (cells := table.sample(time)) and all(re.fullmatch(r"\d{1,4}([.,]\d+)?", text) for text in cells):
        others = [h for h in table.headings if "time" in fits(h) and tense(h) != PLANNED and h not in assigned.values()]
        stamps = [h for h in others if len({text.partition(":")[2] for text in table.sample(h)}) > 3]
        guess.columns["time"] = min(stamps, key=lambda heading: fits(heading)["time"], default=time)


def _settle_order(guess: Guess, assigned: Mapping[str, str], holds_clocks: Callable[[str], bool]) -> None:
    """A plan gives way to any record of what happened, and a column that the user chose to any guess."""
    columns = guess.columns
    if "sequence" in columns and not assigned.get("time") and holds_clocks(columns["sequence"]):
        columns["time"] = columns.pop("sequence")
    planned = {c for c in ("sequence", "time") if c in columns and c not in assigned and tense(columns[c]) == PLANNED}
    if "time" in planned and "sequence" in columns:
        del columns["time"]
    elif "sequence" in planned and "time" in columns:
        del columns["sequence"]


def _match_units(guess: Guess, table: Table, assigned: Mapping[str, str]) -> None:
    """Of a weight and a volume, the demand is the one that the capacity is given in."""
    if "demand" in assigned or "capacity" not in guess.columns or key(guess.columns.get("demand", "")) == "demand":
        return
    for unit in ("kg|weight|lb", "m3|m³|volume|cbm", "pallet"):
        if re.search(unit, guess.columns["capacity"], re.IGNORECASE):
            alike = [h for h in table.headings if "demand" in fits(h) and re.search(unit, h, re.IGNORECASE)]
            if len(alike) == 1:
                guess.columns["demand"] = alike[0]


def _add_stand_ins(guess: Guess, table: Table, assigned: Mapping[str, str]) -> None:
    """A log of parcels has orders in place of stops, and may have regions in place of depots."""
    columns = guess.columns
    free = {key(heading): heading for heading in reversed(table.headings) if heading not in columns.values()}

    def is_open(column: str) -> bool:
        return column not in columns and column not in assigned and column not in guess.ties

    numbers_its_stops = "route_id" in columns and "sequence" in columns
    has_no_places = not {"lat", "location"} & columns.keys()
    names = [*(("location", "address") if has_no_places else ()), *known.ORDER_IDS]
    name = next((name for name in names if name in free), None)
    if is_open("stop_id") and name and (has_no_places or not numbers_its_stops):
        columns["stop_id"], guess.ids_name_orders = free[name], not has_no_places
    elif "stop_id" in columns and key(columns["stop_id"]) in known.ORDER_IDS[:-2]:
        guess.ids_name_orders = True
    region = next((free[name] for name in known.REGIONS if name in free), None)
    if is_open("depot") and region and "route_id" not in columns and "driver" in columns:
        columns["depot"] = region
