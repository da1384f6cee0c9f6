"""The snake: the order 1A 2A 3A 3B 2B 1B in which drivers tend to work through a sector's ids.

Rows turn round with each area and letters with each region. So three signs fix a snake: the direction of the rows, of
the letters and of the regions. Each sector keeps its signs from day to day, so a few routes reveal them.
"""

from itertools import product

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.features.ids import Alphabet, Features, Ids

_SIGNS = np.array(list(product((1, -1), repeat=3)))
_LEVELS = ("rows", "letters", "regions")
# How the eight snakes are weighed against each other, in logarithms of odds.
_PER_LENGTH = 0.7
_PER_MISSING_ZONE = 0.3
_MOST_MISSING = 12
_PER_HABIT = np.array([2.0, 2.0, 1.0])


def headings(ids: Ids, alphabet: Alphabet) -> FloatArray:
    """For rows, letters and regions: 1 on the moves that go with a positive sign, and -1 on those against it."""
    letters = alphabet.ranks(ids.letters)
    rows_rise, letters_rise, regions_rise = (np.sign(v - v[:, None]) for v in (ids.rows, letters, ids.numbers))
    return np.array(
        [
            ids.same_area * rows_rise * (-1.0) ** (letters + ids.numbers),
            ids.same_region * letters_rise * (-1.0) ** ids.numbers,
            ids.same_sector * regions_rise,
        ]
    )


def snake_features(ids: Ids, alphabet: Alphabet, lengths: FloatArray, habits: dict[str, FloatArray]) -> Features:
    """`lengths` says how long each move is. `habits` holds each zone's three usual signs, at several ranges."""
    size = len(ids.zones)
    sector = ids.same_sector + np.eye(size)
    members = sector.sum(axis=1)
    keys = _keys(ids, alphabet)
    places = (sector * (keys[:, None, :] < keys[:, :, None])).sum(axis=2)
    steps = (places[:, None, :] - places[:, :, None]) * ids.same_sector
    missing = np.minimum(keys[:, None, :] - keys[:, :, None] - 1, _MOST_MISSING)

    # A likely snake is short, leaves out few ids between its ends, and runs the way that drivers went before.
    strain = ((steps == 1) * (_PER_LENGTH * lengths + _PER_MISSING_ZONE * missing)).sum(axis=2) @ sector
    usual = (habits["nearby"] + 1.5 * habits["sector"] + 0.5 * habits["region"] + 0.2 * habits["depot"]) / 3
    odds = _SIGNS @ (_PER_HABIT * (sector @ usual) / members[:, None]).T - strain
    chances = np.exp(odds - odds.max(axis=0))
    chances /= chances.sum(axis=0)

    def expected(values: np.ndarray) -> FloatArray:
        return (chances[:, :, None] * values).sum(axis=0)

    onward = expected(steps == 1)
    linked = onward + onward.T
    within = onward * ids.same_region
    share = ids.patterned * members / size
    found: Features = {
        "snake_next": onward,
        "snake_previous": onward.T,
        "snake_new_area": linked * ~ids.same_area,
        "snake_new_region": linked * ~ids.same_region,
        "snake_far": linked * (lengths - (onward * lengths).sum() / max(onward.sum(), 1.0)),
        "snake_ahead": expected(np.log1p(np.maximum(steps, 0))),
        "snake_behind": expected(np.log1p(np.maximum(-steps, 0))),
        "snake_head": share * (1 - onward.sum(axis=0)),
        "snake_tail": share * (1 - onward.sum(axis=1)),
        "snake_place": share * (2 * (chances * places).sum(axis=0) / np.maximum(members - 1, 1) - 1),
        "region_head": ids.patterned * (1 - within.sum(axis=0)),
        "region_tail": ids.patterned * (1 - within.sum(axis=1)),
    }
    moves = headings(ids, alphabet)
    for reach in ("region", "sector"):
        for level, heading, signs in zip(_LEVELS, moves, habits[reach].T, strict=True):
            found[f"{level}_in_{reach}"] = heading * (signs[:, None] + signs) / 2
    return found


def _keys(ids: Ids, alphabet: Alphabet) -> FloatArray:
    """Each zone's place along each of the eight snakes, counting the ids that this route lacks too."""
    letters = alphabet.ranks(ids.letters)
    known_letters = np.append(alphabet.ranks(alphabet.letters), letters[ids.patterned])
    known_rows = np.append(alphabet.rows, ids.rows[ids.patterned])
    if not ids.patterned.any():
        return np.zeros((len(_SIGNS), len(letters)))
    row_sign, letter_sign, region_sign = _SIGNS.T[:, :, None]
    letter = letter_sign * (-1.0) ** ids.numbers * (letters - (known_letters.min() + known_letters.max()) / 2)
    row = row_sign * (-1.0) ** (letters + ids.numbers) * (ids.rows - (known_rows.min() + known_rows.max()) / 2)
    return (region_sign * ids.numbers * (np.ptp(known_letters) + 1.0) + letter) * (np.ptp(known_rows) + 1.0) + row
