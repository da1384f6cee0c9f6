"""How the demo's drivers choose: a customary order of zones, slips from it, and a short way through each zone."""

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.data.demo.plan import Places
from invroute.data.demo.territory import ZONES_AN_AREA

_BACKWARDS = 0.06
_PART_OF_AN_AREA = 0.1
_NO_PARCELS = 0.025
_SWAPS_A_ROUTE = 0.8
_ERRAND = 0.35
_PUT_OFF = 0.45
_LONGEST_REVERSAL = 10
_LONGEST_SHIFT = 6


def zone_order(zone_count: int, random: np.random.Generator) -> tuple[list[int], int]:
    """One day's zones, as places in the customary order, and how many slips from that order the driver made."""
    length = ZONES_AN_AREA * int(random.integers(5, 10))
    # Drawing beyond both ends keeps the first and last zones as busy as the others.
    first = ZONES_AN_AREA * int(random.integers(-2, (zone_count - length) // ZONES_AN_AREA + 3))
    first = min(max(first, 0), zone_count - length)
    start, end = (int(random.integers(1, ZONES_AN_AREA)) * (random.random() < _PART_OF_AN_AREA) for _ in range(2))
    zones = [zone for zone in range(first + start, first + length - end) if random.random() > _NO_PARCELS]

    slips = int(random.poisson(_SWAPS_A_ROUTE))
    for place in random.integers(len(zones) - 1, size=slips):
        zones[place], zones[place + 1] = zones[place + 1], zones[place]
    if random.random() < _ERRAND:
        # An urgent parcel: the driver starts a few zones in, and works back before going on.
        count = int(random.integers(3, 8))
        zones[:count] = zones[:count][::-1]
        slips += 1
    if random.random() < _PUT_OFF:
        # A school run or a market: the driver skips a few zones, and comes back for them.
        skipped, later = int(random.integers(2, 5)), int(random.integers(4, 10))
        place = int(random.integers(max(len(zones) - skipped - later, 0) + 1))
        stretch = zones[place : place + skipped + later]
        zones[place : place + len(stretch)] = stretch[skipped:] + stretch[:skipped][::-1]
        slips += 1
    if random.random() < _BACKWARDS:
        zones.reverse()
        slips += 1
    return zones, slips


def quality(slips: int) -> str:
    return "High" if slips <= 2 else "Medium" if slips <= 4 else "Low"


def stop_order(places: Places, headings: Places, visits: IntArray, onward: Places) -> IntArray:
    """A short way through each visit to a zone, for the stops of all routes in one row.

    `visits` ascends, and stops never leave their visit. Drivers judge distance by counting blocks in the direction
    of `headings`, and sweep each zone towards `onward`, so their routes are good but seldom the quickest.
    """
    order = np.lexsort(((places / onward).real, visits))
    places, turns = places.astype(np.complex64), headings.conj().astype(np.complex64)
    for _ in range(2):
        for size in range(_LONGEST_REVERSAL, 1, -1):
            window = np.arange(size)
            shifts = [np.roll(window, 1), np.roll(window, -1)] if 2 < size <= _LONGEST_SHIFT else []
            for move in (window[::-1], *shifts):
                _apply_where_shorter(move, order, places, turns, visits)
    return order


def _apply_where_shorter(move: IntArray, order: IntArray, places: Places, turns: Places, visits: IntArray) -> None:
    """Rearranges by `move` each run of stops that it shortens. Working on all at once needs no compiler."""
    size = len(move)
    starts = 1 + np.flatnonzero(visits[1:-size] == visits[size:-1])
    turn, row = turns[order[starts]], places[order]

    def length(legs: set[tuple[int, ...]]) -> FloatArray:
        steps = np.array([(row[starts + a] - row[starts + b]) * turn for a, b in sorted(legs)])
        return (abs(steps.real) + abs(steps.imag)).sum(axis=0)

    before, after = _legs(list(range(size))), _legs(move.tolist())
    starts = starts[length(after - before) < length(before - after) - 1]
    starts = starts[np.diff(starts, prepend=-size - 1) > size]
    order[starts[:, None] + np.arange(size)] = order[starts[:, None] + move]


def _legs(window: list[int]) -> set[tuple[int, ...]]:
    return {tuple(sorted(leg)) for leg in zip([-1, *window], [*window, len(window)], strict=True)}
