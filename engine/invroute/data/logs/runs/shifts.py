"""The working day of each row. A night shift is one day's work, and belongs to the date on which it began."""

import numpy as np
import pandas as pd

from invroute.data.logs.log import DAY, Rows, numbered

_HOUR = 3600
_LONGEST_PAUSE = 5 * _HOUR
"""Work that goes on after midnight with no longer a pause is still the evening's shift."""
_SHORTEST_REST = 8 * _HOUR
_LONGEST_SHIFT = 20 * _HOUR


def add_shifts(rows: Rows) -> Rows:
    """Sets `day` to the working day, dates `seconds`, and numbers in `shift` the shifts that begin on one day."""
    rows["shift"] = np.int16(0)
    timed = rows.loc[rows.seconds.notna(), ["route", "driver", "day", "seconds", "time_is_dated"]]
    if timed.empty:
        return _follow_numbers(rows)
    timed["worker"] = numbered(timed, ["route", "driver"])
    _date_the_clocks(timed)
    rows.loc[timed.index, "seconds"] = timed.seconds
    timed = timed[timed.day.notna() | timed.time_is_dated]
    timed["day"] = timed.day.fillna(timed.seconds // DAY)
    # A date column that does not change at midnight names the working day already.
    follows_the_clock = (timed.day == timed.seconds // DAY).groupby(timed.worker).transform("all")
    rows.loc[timed.index, "day"] = timed.day
    if follows_the_clock.any():
        own = timed[follows_the_clock].sort_values(["worker", "seconds"])
        rows.loc[own.index, "day"], rows.loc[own.index, "shift"] = _working_days(own)
    return rows


def _follow_numbers(rows: Rows) -> Rows:
    """With no times, a night shift shows where the numbers count on, row by row, from one date into the next."""
    own = rows[["route", "driver", "day", "number"]].dropna().sort_values(["route", "driver"], kind="stable")
    step = own.diff()
    goes_on = (step.route == 0) & (step.driver == 0) & step.day.isin([0, 1]) & step.number.between(step.day, 1)
    is_listed_in_order = (goes_on & (step.number == 1)).sum() > 2 * (step.number < 0).sum()  # Else it is chance.
    if is_listed_in_order and (goes_on & (step.day == 1)).any():
        streaks = own.groupby((~goes_on).cumsum())
        first, last = streaks.transform("min"), streaks.transform("max")
        rows.loc[own.index, "day"] = first.day.where((first.number <= 1) & (last.day - first.day == 1), own.day)
    return rows


def _date_the_clocks(timed: Rows) -> None:
    """Adds the date to times that have none. Where a date covers a whole night, its small hours are a day later."""
    bare = timed[~timed.time_is_dated]
    if bare.empty:
        return
    days = [bare.worker, bare.day.fillna(0)]
    is_early = bare.seconds < DAY / 2
    first, last = (bare.seconds.groupby(days).transform(how) for how in ("min", "max"))
    morning_ends = bare.seconds.where(is_early).groupby(days).transform("max")
    evening_starts = bare.seconds.where(~is_early).groupby(days).transform("min")
    wraps = (last < DAY) & (first + DAY - last < _LONGEST_PAUSE) & (evening_starts - morning_ends > _SHORTEST_REST)
    # The small hours could instead end a shift of the date before, if that date has an evening.
    evenings = pd.MultiIndex.from_arrays([bare.worker, bare.day + 1])[last > DAY - _LONGEST_PAUSE]
    has_eve = pd.MultiIndex.from_arrays([bare.worker, bare.day]).isin(evenings) & bare.day.notna()
    covers_night = (wraps & ~has_eve).groupby(bare.worker).transform("any")
    timed.loc[bare.index, "seconds"] += DAY * (bare.day.fillna(0) + (wraps & covers_night & is_early))


def _working_days(own: Rows) -> tuple[pd.Series, pd.Series]:
    """The rows are sorted by worker and time. A stint is work without a long pause."""
    pause = own.seconds.diff().where(own.worker.diff() == 0, np.inf)
    starts_stint = pause > _LONGEST_PAUSE
    stints = own.seconds.groupby(starts_stint.cumsum())
    start, end = stints.transform("min"), stints.transform("max")
    is_one_shift = end - start <= _LONGEST_SHIFT  # A vehicle that never rests is cut at midnight.
    day = (start // DAY).where(is_one_shift, own.day)
    is_night = is_one_shift & (end // DAY > day)
    after_rest = starts_stint & is_night & (pause >= _SHORTEST_REST) & (day.diff() == 0) & np.isfinite(pause)
    return day, after_rest.groupby([own.worker, day]).cumsum().astype(np.int16)
