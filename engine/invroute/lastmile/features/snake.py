"""The snake: the order 1A 2A 3A 3B 2B 1B in which drivers tend to work through a sector's ids.

Rows turn round with each area and letters with each region. So three signs fix a snake: the direction of the rows, of
the letters and of the regions. Each sector keeps its signs from day to day, so a few routes reveal them.
"""

import math
from itertools import product

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import kernel, subroutine
from invroute.lastmile.features.ids import Alphabet, Features, Ids

REGION, NEARBY, SECTOR, DEPOT = REACHES = range(4)
"""The ever more distant routes from which a zone's usual signs are taken."""

_SIGNS = np.array(list(product((1, -1), repeat=3)))
_MOVES = tuple(f"snake_{name}" for name in ("next", "previous", "new_area", "new_region", "far", "ahead", "behind"))
_PROPERTIES = ("snake_head", "snake_tail", "snake_place", "region_head", "region_tail")
_HEADINGS = tuple(f"{level}_in_{reach}" for reach in ("region", "sector") for level in ("rows", "letters", "regions"))
# How the eight snakes are weighed against each other, in logarithms of odds.
_PER_LENGTH = 0.7
_PER_MISSING_ZONE = 0.3
_MOST_MISSING = 12
_PER_HABIT = np.array([2.0, 2.0, 1.0])
_PER_REACH = np.array([0.5, 1.0, 1.5, 0.2]) / 3


def snake_features(
    ids: Ids, letters: IntArray, alphabet: Alphabet, lengths: FloatArray, habits: FloatArray
) -> Features:
    """`lengths` says how long each move is. `habits` holds each zone's three usual signs, for each of `REACHES`."""
    size = len(letters)
    patterned = ids.patterned == 1
    known_letters = [*alphabet.ranks(alphabet.letters).tolist(), *letters[patterned].tolist()]
    known_rows = [*alphabet.rows.tolist(), *ids.rows[patterned].tolist()]
    places, chances = np.zeros((2, len(_SIGNS), size))
    _weigh_snakes(ids, letters, _extent(known_letters), _extent(known_rows), lengths, habits, places, chances)
    moves, properties = np.zeros((len(_MOVES), size, size)), np.zeros((len(_PROPERTIES), size))
    _follow_snakes(ids, lengths, places, chances, np.log1p(np.arange(size)), moves, properties)
    headings = np.zeros((len(_HEADINGS), size, size))
    _usual_headings(ids, letters, habits, headings)
    return dict(zip((*_MOVES, *_PROPERTIES, *_HEADINGS), (*moves, *properties, *headings), strict=True))


@subroutine
def heading(ids: Ids, letters: IntArray, level: int, origin: int, destination: int) -> int:
    """For rows, letters or regions (level 0, 1 or 2): 1 if the move goes with a positive sign, and -1 against it."""
    if level == 0:
        together, rise = ids.areas[origin] == ids.areas[destination], ids.rows[destination] - ids.rows[origin]
        turns = letters[destination] + ids.numbers[destination]
    elif level == 1:
        together, rise = ids.regions[origin] == ids.regions[destination], letters[destination] - letters[origin]
        turns = ids.numbers[destination]
    else:
        together, rise = ids.sectors[origin] == ids.sectors[destination], ids.numbers[destination] - ids.numbers[origin]
        turns = 0
    return together * (int(rise > 0) - int(rise < 0)) * alternating(turns)


@subroutine
def alternating(number: int) -> int:
    """1 for an even number, and -1 for an odd one."""
    return 1 - 2 * (number & 1)


def _extent(values: list[int]) -> tuple[float, float]:
    """The middle of the range of these values, and how many whole numbers it holds."""
    low, high = min(values, default=0), max(values, default=0)
    return (low + high) / 2, high - low + 1.0


@kernel
def _weigh_snakes(
    ids: Ids,
    letters: IntArray,
    letter_extent: tuple[float, float],
    row_extent: tuple[float, float],
    lengths: FloatArray,
    habits: FloatArray,
    places: FloatArray,
    chances: FloatArray,
) -> None:
    """For each snake and zone, fill in the zone's place in its sector, and the chance that the sector runs that way.

    A likely snake is short, leaves out few ids between its ends, and runs the way that drivers went before.
    """
    size, sectors, numbers = len(letters), ids.sectors, ids.numbers
    # A key is a zone's place along the snake, counting the ids that this route lacks too.
    keys, members = np.zeros(size), np.zeros(size)
    for snake in range(len(_SIGNS)):
        for i in range(size):
            letter = _SIGNS[snake, 1] * alternating(numbers[i]) * (letters[i] - letter_extent[0])
            row = _SIGNS[snake, 0] * alternating(letters[i] + numbers[i]) * (ids.rows[i] - row_extent[0])
            keys[i] = (_SIGNS[snake, 2] * numbers[i] * letter_extent[1] + letter) * row_extent[1] + row
        for i in range(size):
            members[i] = 0.0
            for j in range(size):
                members[i] += sectors[i] == sectors[j]
                places[snake, i] += (sectors[i] == sectors[j]) & (keys[j] < keys[i])
        for i in range(size):
            odds = 0.0
            for reach in range(len(_PER_REACH)):
                for level in range(3):
                    odds += _SIGNS[snake, level] * _PER_HABIT[level] * _PER_REACH[reach] * habits[reach, i, level]
            odds /= members[i]
            for j in range(size):
                if sectors[i] == sectors[j] and places[snake, j] == places[snake, i] + 1:
                    odds -= _PER_LENGTH * lengths[i, j] + _PER_MISSING_ZONE * min(keys[j] - keys[i] - 1, _MOST_MISSING)
            for j in range(size):
                chances[snake, j] += odds * (sectors[i] == sectors[j])
    for i in range(size):
        best, total = -np.inf, 0.0
        for snake in range(len(_SIGNS)):
            best = max(best, chances[snake, i])
        for snake in range(len(_SIGNS)):
            chances[snake, i] = math.exp(chances[snake, i] - best)
            total += chances[snake, i]
        for snake in range(len(_SIGNS)):
            chances[snake, i] /= total


@kernel
def _follow_snakes(
    ids: Ids,
    lengths: FloatArray,
    places: FloatArray,
    chances: FloatArray,
    logs: FloatArray,
    moves: FloatArray,
    properties: FloatArray,
) -> None:
    """Fill in `_MOVES` and `_PROPERTIES`, as means over the snakes. `logs[n]` is log(1 + n)."""
    onward, previous, new_area, new_region, far, ahead, behind = moves
    head, tail, place, region_head, region_tail = properties
    size, areas, regions, sectors = len(lengths), ids.areas, ids.regions, ids.sectors
    links = length = 0.0
    for i in range(size):
        for j in range(size):
            for snake in range(len(_SIGNS) if sectors[i] == sectors[j] else 0):
                steps, chance = int(places[snake, j] - places[snake, i]), chances[snake, i]
                onward[i, j] += chance * (steps == 1)
                ahead[i, j] += chance * logs[max(steps, 0)]
                behind[i, j] += chance * logs[max(-steps, 0)]
            links, length = links + onward[i, j], length + onward[i, j] * lengths[i, j]
    for i in range(size):
        members = entered = left = entered_within = left_within = expected_place = 0.0
        for j in range(size):
            previous[i, j], linked = onward[j, i], onward[i, j] + onward[j, i]
            new_area[i, j], new_region[i, j] = linked * (areas[i] != areas[j]), linked * (regions[i] != regions[j])
            far[i, j] = linked * (lengths[i, j] - length / max(links, 1.0))
            members += sectors[i] == sectors[j]
            entered, left = entered + onward[j, i], left + onward[i, j]
            entered_within += onward[j, i] * (regions[i] == regions[j])
            left_within += onward[i, j] * (regions[i] == regions[j])
        for snake in range(len(_SIGNS)):
            expected_place += chances[snake, i] * places[snake, i]
        share = ids.patterned[i] * members / size
        head[i], tail[i] = share * (1 - entered), share * (1 - left)
        place[i] = share * (2 * expected_place / max(members - 1, 1.0) - 1)
        region_head[i], region_tail[i] = ids.patterned[i] * (1 - entered_within), ids.patterned[i] * (1 - left_within)


@kernel
def _usual_headings(ids: Ids, letters: IntArray, habits: FloatArray, headings: FloatArray) -> None:
    """Fill in `_HEADINGS`: how far each move goes the way that is usual in its region, and in its sector."""
    for level in range(3):
        for i in range(len(letters)):
            for j in range(len(letters)):
                half = heading(ids, letters, level, i, j) / 2
                headings[level, i, j] = half * (habits[REGION, i, level] + habits[REGION, j, level])
                headings[3 + level, i, j] = half * (habits[SECTOR, i, level] + habits[SECTOR, j, level])
