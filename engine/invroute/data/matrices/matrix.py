"""Seconds between stops that are known by their ids."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from invroute.arrays import FloatArray, IntArray


@dataclass
class Matrix:
    """Holds only the pairs that were given, since from-to rows may cover few of the pairs of many stops."""

    ids: dict[str, int]
    pairs: IntArray
    """Sorted. The pair from stop a to stop b on route r is (r * stops + a) * stops + b."""
    seconds: FloatArray
    routes: dict[str, int] = field(default_factory=dict)
    """Empty if the values hold for all routes."""
    is_distance: bool = False
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        loose: dict[str, int] = {}
        for stop_id, index in self.ids.items():
            loose[_loosely(stop_id)] = -1 if _loosely(stop_id) in loose else index
        self._loose = loose

    def indices(self, stop_ids: Sequence[str]) -> IntArray:
        """-1 for an unknown id. One that differs only in letter case or leading zeros counts, if it is the only one."""
        ids, loose = self.ids, self._loose
        return np.array([ids[stop] if stop in ids else loose.get(_loosely(stop), -1) for stop in stop_ids], np.int64)

    def only_match(self, pattern: re.Pattern[str]) -> int:
        """The one stop whose id matches, or -1."""
        found = [index for stop_id, index in self.ids.items() if pattern.fullmatch(stop_id)]
        return found[0] if len(found) == 1 else -1

    def between(self, stops: IntArray, route_id: str) -> FloatArray:
        """From each of these stops to each other. A pair given one way only holds both ways; a missing one is NaN."""
        route = self.routes.get(route_id, self.routes.get(route_id.partition(" trip ")[0], -1)) if self.routes else 0
        wanted = (route * len(self.ids) + stops[:, None]) * len(self.ids) + stops
        at = np.minimum(np.searchsorted(self.pairs, wanted), len(self.pairs) - 1)
        is_known = (self.pairs[at] == wanted) & (stops >= 0) & (stops[:, None] >= 0)
        seconds = np.where(is_known, self.seconds[at], np.nan)
        seconds[(stops[:, None] == stops) & (stops >= 0)] = 0
        np.fill_diagonal(seconds, 0)
        return np.where(np.isnan(seconds), seconds.T, seconds)


def _loosely(stop_id: str) -> str:
    return unicodedata.normalize("NFC", stop_id).casefold().lstrip("0") or stop_id[:1]
