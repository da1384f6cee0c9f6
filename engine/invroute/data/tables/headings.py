"""Which row of a table is its header, and how well a heading fits each of our columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from invroute.data.tables import vocabulary as known

HEADER_SEARCH_ROWS = 50
ACTUAL, UNMARKED, PLANNED = range(3)

_LONGEST_HEADING = 8
"""In words."""
_PLAIN = {column: names.split() for column, names in known.PLAIN_NAMES.items()}
_NAMES = {column: [*_PLAIN.get(column, []), *names.split()] for column, names in known.MORE_NAMES.items()}
_NEVER_WITH_EXTRAS = frozenset(["x", "y", "order", "actual", "data", "timestamp", "datetime"])
_HAVE_A_PLAN = ("sequence", "time", "route_id", "driver")


class Fit(NamedTuple):
    """Lower is better."""

    tense: int
    """Whether the heading speaks of what happened or of a plan, for the columns in which that matters most."""
    looseness: int
    rank: int


def words(heading: str) -> list[str]:
    """As in "stopArrival_time (UTC)": stop, arrival, time, utc."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", heading[:100]) if not unicodedata.combining(c))
    return re.findall("[a-z0-9]+", re.sub("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain).casefold())


def key(heading: str) -> str:
    """The heading without its unit, its punctuation and its letter case."""
    return "".join(words(_without_unit(heading)))


def tense(heading: str) -> int:
    own = set(words(heading))
    return ACTUAL if own & known.ACTUAL else PLANNED if own & known.PLANNED else UNMARKED


def is_plain(column: str, heading: str) -> bool:
    return key(heading) in _PLAIN.get(column, ())


def records_a_visit(heading: str) -> bool:
    """Whether a column of times says that they were recorded, where "time" or "delivery time" might be a promise."""
    is_event = any(events.intersection(words(heading)) for events in known.VISIT_EVENTS[:2])
    return tense(heading) == ACTUAL or (is_event and tense(heading) != PLANNED)


def _without_unit(heading: str) -> str:
    heading = re.sub("(?i)stop ?#", "stop number", heading[:100])
    return re.sub(r"[(\[].*", "", heading) or heading[:100]


@lru_cache(maxsize=4096)
def fits(heading: str) -> dict[str, Fit]:
    """The columns that a heading could stand for."""
    own, when = words(_without_unit(heading)), tense(heading)
    if not 0 < len(own) <= _LONGEST_HEADING or heading.startswith("source_"):  # Our exports mark unused columns so.
        return {}
    found = {**_position_fits(own), **_time_fit(own, when)}
    for column, names in _NAMES.items():
        if (fit := _named_fit(own, names, known.EXTRA_WORDS.get(column, frozenset()))) is not None:
            found[column] = fit
    return {
        column: Fit(when, *fit) if column in _HAVE_A_PLAN else Fit(UNMARKED, fit[0], 3 * fit[1] + when)
        for column, fit in found.items()
    }


def _named_fit(own: list[str], names: list[str], extras: frozenset[str]) -> tuple[int, int] | None:
    """The best name that the heading holds, with nothing but extra words around it."""
    if "".join(own) in names:
        return 0, names.index("".join(own))
    spare = [word in extras or word in known.ACTUAL or word in known.PLANNED for word in own]
    ranks = [
        names.index(core)
        for start in range(len(own))
        for end in range(start + 1, len(own) + 1)
        if (core := "".join(own[start:end])) in names
        and all(spare[:start] + spare[end:])
        and (core not in _NEVER_WITH_EXTRAS or (core == "order" and {*own} - {core} <= (known.ACTUAL | known.PLANNED)))
    ]
    return (1, min(ranks)) if ranks else None


def _position_fits(own: list[str]) -> dict[str, tuple[int, int]]:
    """Any heading with the word latitude or longitude gives a position. Its other words tell whose."""
    has_lat, has_lng = (bool(axis.intersection(own)) for axis in (known.LATITUDE, known.LONGITUDE))
    rest = set(own) - known.LATITUDE - known.LONGITUDE
    column = "location" if has_lat == has_lng else "lat" if has_lat else "lng"
    if rest & known.OF_DEPOT and (has_lat or has_lng or rest & known.POSITION):
        return {f"depot_{column}": (1, int(bool(rest & {"origin", "start"})))}
    if not has_lat and not has_lng:
        return {}
    return {column: (2, 2 if rest & known.NOT_OF_STOP else 0 if rest <= known.OF_STOP else 1)}


def _time_fit(own: list[str], when: int) -> dict[str, tuple[int, int]]:
    present = set(own)
    if present & known.NOT_VISIT_TIME:
        return {}
    event = next((rank for rank, events in enumerate(known.VISIT_EVENTS) if events & present), None)
    has_time_word = bool(present & known.TIME_WORDS)
    rest = present - known.TIME_WORDS - known.TIME_EXTRAS - known.ACTUAL - known.PLANNED
    if event is not None and (has_time_word or len(rest) == 1):
        # A plain time says more of a delivery than the time of its pickup does.
        return {"time": (event if event < 3 else event + 1, len(own))}
    if (has_time_word and not rest) or (when == ACTUAL and rest and rest <= {"start", "end", "service"}):
        return {"time": (3, len(own))}
    return {}


def name_headings(cells: Sequence[str]) -> list[str]:
    """The header's cells, made fit to choose from: none is empty and no two are the same."""
    headings: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        heading = " ".join(cell.split()) or f"column {number}"
        while heading in headings:
            heading = f"{heading} (column {number})"
        headings[heading] = None
    return list(headings)


def candidates(
    headings: Sequence[str],
    assigned: Mapping[str, str],
    looks_right: Callable[[str, str], bool] = lambda column, heading: True,
) -> dict[str, list[str]]:
    """For each column that is there, the headings that fit it best. More than one is an ambiguity."""
    found = {}
    for column, wanted in assigned.items():
        loosely = [heading for heading in headings if heading.casefold().split() == wanted.casefold().split()]
        if matches := [wanted] if wanted in headings else loosely:
            found[column] = matches
    free = {heading: fits(heading) for heading in headings if not any(heading in own for own in found.values())}
    for column in _NAMES:
        able = {heading: own[column] for heading, own in free.items() if column in own and column not in assigned}
        able = {heading: fit for heading, fit in able.items() if looks_right(column, heading)}
        if able:
            found[column] = [heading for heading, fit in able.items() if fit == min(able.values())]
            # A timestamp gives both the date and the time.
            free = {h: own for h, own in free.items() if h not in found[column] or (column == "date" and "time" in own)}
    return found


def find_header(rows: Sequence[Sequence[str]], assigned: Mapping[str, str]) -> tuple[int, tuple[int, int]]:
    """The index of the row that is most like a header, and a measure of how much so, to compare tables by."""
    widths = [sum(map(bool, row)) for row in rows]
    usual = Counter(width for width in widths if width).most_common(1)[0][0] if any(widths) else 0

    def likeness(index: int) -> tuple[int, int]:
        # A row that holds several numbers is data, whatever words such as "Depot" and "delivered" stand beside them.
        is_data = sum(bool(re.fullmatch(r"[\d.,:/ +-]+", cell)) for cell in rows[index]) > max(1, widths[index] / 4)
        familiar = 0 if is_data else len(candidates(name_headings(rows[index]), assigned))
        # One familiar word may as well be a title or a value. Else the first full row wins; one heading may be empty.
        return (familiar if familiar > 1 else 0), min(widths[index] + 1, usual)

    best = max(range(len(rows)), key=likeness, default=0)
    return best, likeness(best) if rows else (0, 0)
