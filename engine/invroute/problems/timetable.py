"""Travel times, service times and windows: whether a route keeps to them, and the same in whole ticks for PyVRP."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from invroute.arrays import FloatArray, IntArray

RESOLUTION = 100_000
"""A typical trip becomes about this many ticks."""
# PyVRP's sums may overflow on larger values.
_LATEST_TICK = 2**44
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Ticks:
    """A timetable in whole numbers from 0 up. Routes that keep to it keep to the real one too."""

    travel: IntArray
    service: IntArray
    opens: IntArray
    closes: IntArray
    unit: float
    """A number near `RESOLUTION`: the ticks of a typical trip, unless the clock had to be made coarser."""


@dataclass(frozen=True, eq=False)
class Timetable:
    """Only differences between times matter, so the clock may have any origin and any unit."""

    travel: FloatArray
    """An infinite time forbids the move."""
    service: FloatArray
    windows: FloatArray

    def fault(self, route: Sequence[int]) -> str | None:
        """Where a vehicle that drives this route is late, if it is."""
        # Time is counted from the last wait: added to a Unix time, it would lose its last digits.
        origin, elapsed = self.windows[0, 0], 0.0
        for previous, node in pairwise([0, *route, 0]):
            opens, closes = self.windows[node]
            elapsed += self.travel[previous, node]
            if elapsed < opens - origin:
                origin, elapsed = opens, 0.0
            if elapsed * (1 - _ROUNDING) > closes - origin + math.ulp(closes) + math.ulp(origin):
                return f"reaches node {node} at {origin + elapsed:.15g}, after its window closes at {closes:.15g}"
            elapsed += self.service[node]
        return None

    def in_ticks(self) -> Ticks:
        """Every time is rounded to the safe side."""
        travel = self.travel.copy()
        np.fill_diagonal(travel, 0.0)
        # Where service takes far longer than any trip, it sets the pace.
        pace = max(typical(travel), typical(self.service) / 100) or 1.0
        scale = 10.0 ** round(math.log10(RESOLUTION / pace))
        unit = pace * scale

        # A trip too long for the clock is a user's way of forbidding a move.
        travel[travel >= _LATEST_TICK / scale] = np.inf
        in_time = travel <= self.windows[:, 1] - self.windows[:, :1] + pace
        longest_route = np.where(in_time & np.isfinite(travel), travel, 0.0).max(axis=1).sum() + self.service.sum()
        # These trips are late in any case, and must stay so when the gaps between windows are resized.
        travel[~in_time & (travel > longest_route)] = np.inf
        stretches, offsets = _stretches(self.windows, longest_route + pace)
        spacing = offsets.max() + longest_route + pace
        scale = min(scale, 10.0 ** math.floor(math.log10(_LATEST_TICK / 2 / (spacing * (stretches.max() + 1)))))

        def ticks(times: FloatArray, rounding: np.ufunc) -> IntArray:
            return rounding((np.minimum(times, _LATEST_TICK / scale) * scale).round(4)).astype(np.int64)

        starts = stretches * math.ceil(spacing * scale + len(travel) * 2)
        closes = starts[:, 1] + ticks(offsets[:, 1], np.floor)
        opens = np.minimum(starts[:, 0] + ticks(offsets[:, 0], np.ceil), closes)
        # A trip that outlasts every window is forbidden already. More lateness could only overflow its penalty.
        durations = np.minimum(ticks(travel, np.ceil), closes.max() + round(10 * unit))
        return Ticks(durations, ticks(self.service, np.ceil), opens, closes, unit)


def typical(values: FloatArray) -> float:
    """The median of the finite values above 0, or 0 if there is none."""
    positive = values[(values > 0) & (values < np.inf)]
    return float(np.median(positive)) if positive.size else 0.0


def _stretches(times: FloatArray, longest_gap: float) -> tuple[IntArray, FloatArray]:
    """Cuts the time line at each longer gap. Gives the stretch that each time is in, and how far in.

    A gap that no route could fill can be resized without making any route late or punctual. That brings Unix times,
    and a 0 or a 1e18 that stands for "no limit" beside them, within reach of PyVRP's integers.
    """
    finite = np.clip(times, -1e300, 1e300)
    ordered = np.unique(finite)
    firsts = ordered[np.append(True, np.diff(ordered) > longest_gap)]
    stretches = np.searchsorted(firsts, finite, side="right") - 1
    return stretches, finite - firsts[stretches]
