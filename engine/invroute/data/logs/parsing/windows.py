"""When each stop opens and closes, from two columns or from cells such as "08:00-12:00"."""

import numpy as np
import pyarrow.compute as pc

from invroute.arrays import BoolArray, FloatArray
from invroute.data.logs.log import DAY, Log
from invroute.data.tables.numbers import blanks
from invroute.data.tables.table import Texts, matches

_WINDOW = (
    r"(?i)^\[*(?P<start>.*?\d[^-–]*?)(?:\s+(?:-|–|to|bis|tot)\s+|–|;\s*|,\s*)(?P<end>[^\]]+)\]*$",
    r"^(?P<start>[^-/]+)-(?P<end>[^-/]+)$",
    r"^(?P<start>[^/]+)/(?P<end>[^/]+)$",
)
_CLOCK = r"\d\d?(?:[:.]\d\d){0,2} ?(?:[ap]\.?m\.?)?"
_SEVERAL_WINDOWS = rf"(?i)^({_CLOCK} ?[-–] ?{_CLOCK}) ?(?:[,;&/|+]|and|or) ?{_CLOCK} ?[-–].*$"
_HOUR_BEFORE_AM_OR_PM = r"(?i)^(\d\d?)( ?(?:-|–|to).*[ap]\.?m\.?)$"
_BARE_HOUR = r"^([1-9]|1[0-2])([:.]\d\d)?$"
"""An hour as a 12-hour clock shows it, with nothing to say which half of the day it is in."""
_LONGEST_LULL, _SHORTEST_REST = 3 * 3600, 8 * 3600
"""Windows are those of one night if they leave at most the first around midnight, and at least the second by day."""
_PM = r"\d ?p\.?m"


def split_windows(log: Log) -> list[Texts]:
    """The start and the end in each cell of the column `window`. A cell without two halves gets the end "?"."""
    texts = log.texts("window")
    if (several := matches(texts, _SEVERAL_WINDOWS)).any():
        where = log.name_rows(np.flatnonzero(several), "window")
        log.notes.append(f"{log.heading('window')} gives several windows in {where}. Only the first of them counts.")
        texts = pc.replace_substring_regex(texts, _SEVERAL_WINDOWS, r"\1")
    texts = pc.replace_substring_regex(texts, _HOUR_BEFORE_AM_OR_PM, r"\1:00\2")
    found = pc.coalesce(*(pc.extract_regex(texts, pattern) for pattern in _WINDOW))
    start, end = (pc.utf8_trim_whitespace(half) for half in found.flatten())
    return [start.fill_null(""), pc.if_else(pc.or_(found.is_valid(), blanks(texts)), end.fill_null(""), "?")]


def as_meant(opens: FloatArray, closes: FloatArray, starts: Texts, ends: Texts) -> tuple[FloatArray, FloatArray]:
    """Reads each end of a window in the light of the other. `starts` and `ends` are the cells that they came from."""
    half_day = DAY / 2
    bare_start, bare_end = matches(starts, _BARE_HOUR), matches(ends, _BARE_HOUR)
    opens = opens + half_day * (bare_start & matches(ends, _PM) & (opens + half_day < closes))  # As in "2-4 pm".
    closes = closes + half_day * (bare_start & bare_end & (closes < opens))  # As in "9-5".
    is_unset = (closes == 0) & ~(opens > 0)  # Many systems write zeros for a stop that has no window.
    closes = np.where(closes < opens, closes + DAY, closes)
    return np.where(is_unset, np.nan, opens), np.where(is_unset, np.nan, closes)


def next_mornings(opens: FloatArray, closes: FloatArray, days: FloatArray) -> BoolArray:
    """Which windows lie in the small hours of a night that began on their date, and so a day later than they say."""
    starts, ends = np.fmin(opens, closes), np.fmax(opens, closes)
    is_early, is_late = starts < DAY / 2, starts >= DAY / 2
    if not is_early.any() or not is_late.any():
        return np.zeros(len(opens), bool)
    lull, rest = starts[is_early].min() + DAY - ends[is_late].max(), starts[is_late].min() - ends[is_early].max()
    dates = np.nan_to_num(days)
    return is_early & np.isin(dates, dates[is_late]) & (lull <= _LONGEST_LULL and rest >= _SHORTEST_REST)
