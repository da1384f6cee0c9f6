"""Times of visits that cannot mean what they say: a 12-hour clock with no AM or PM, and 00:00 for "unknown"."""

import re

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.logs.log import DAY, Log
from invroute.data.tables.headings import words

_QUIET_SECONDS = 3 * 3600
"""Midnight is a real time if any other visit comes this near to it."""
_UNAMBIGUOUS = re.compile(r"\d ?[ap]\.? ?m\b|\dT\d|:\d\d[.\d]* ?(Z|UTC|GMT|[+-]\d)", re.IGNORECASE)
"""AM or PM, or a sign of the 24-hour clock. In UTC, a working day in Asia runs from 01:00 to 12:00."""
_SHORTEST_NIGHT = 3
"""Between the last hour of work and the first, on the face of a 12-hour clock."""


def visit_clocks(log: Log, clock: FloatArray) -> FloatArray:
    """`clock` has each row's seconds since midnight, as the column `time` gives them."""
    cells = " ".join(log.table.sample(log.columns["time"]))
    if not re.search(r"\d:\d\d", cells):
        return clock
    clock = _without_false_midnights(clock)
    return clock if _UNAMBIGUOUS.search(cells) or "utc" in words(log.columns["time"]) else _with_afternoons(log, clock)


def _without_false_midnights(clock: FloatArray) -> FloatArray:
    others = clock[clock > 0]
    is_day_work = len(others) and others.min() > _QUIET_SECONDS and others.max() < DAY - _QUIET_SECONDS
    return np.where(clock == 0, np.nan, clock) if is_day_work else clock


def _with_afternoons(log: Log, clock: FloatArray) -> FloatArray:
    """On a 12-hour clock the hours run up to 12 and start again. The day begins after the longest gap in them."""
    hours = np.unique(clock[~np.isnan(clock)] // 3600)
    if not len(hours) or hours[0] not in (1, 2) or hours[-1] not in (11, 12):
        return clock
    gaps = np.diff(hours)
    if gaps.max() < _SHORTEST_NIGHT:
        log.notes.append(
            f"No hour in {log.heading('time')} is above 12, and all were taken for the morning. If some are in the "
            "afternoon, add AM and PM."
        )
        return clock
    morning = hours[gaps.argmax() + 1]
    log.notes.append(
        f"{log.heading('time')} was read as a 12-hour clock, on which the hours before {morning:.0f} are in the "
        "afternoon. If they are not, add AM and PM."
    )
    return np.where(clock < morning * 3600, clock + DAY / 2, clock)
