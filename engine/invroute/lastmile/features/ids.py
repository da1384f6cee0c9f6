"""Zone ids as numbers, and what they say about a move.

In `W-x.yZ`, W is the sector, x the region's number, Z the area's letter and y the row within the area.
"""

import hashlib
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import kernel
from invroute.routes.zone_ids import ZoneScheme

Features = dict[str, NDArray]

_AMAZON_LEVELS = ("region", "region", "zone", "area")
_LETTERS = np.arange(ord("A"), ord("Z") + 1)
_OFTEN_SKIPPED = [ord(letter) for letter in "FINOR"]
_RARE = 0.02
_ENOUGH_TO_SEE_EVERY_LETTER = 500
_MOVES = (
    *("same_area", "same_region", "next_row", "next_letter", "next_letter_same_row"),
    *("next_region", "next_region_same_letter", "area_ends", "region_ends"),
)


class Ids(NamedTuple):
    """Some zones' ids, taken apart. An id that fits no pattern is alone in its area, region and sector.

    The first four hold a code for each name, since compiled code cannot compare texts quickly.
    """

    zones: IntArray
    areas: IntArray
    regions: IntArray
    sectors: IntArray
    patterned: IntArray
    """1 where the id fits the pattern, and otherwise 0."""
    sector_numbers: IntArray
    numbers: IntArray
    letters: IntArray
    rows: IntArray

    @classmethod
    def of(cls, zones: Sequence[str], scheme: ZoneScheme) -> "Ids":
        fields = np.frombuffer(b"".join([_take_apart(zone, scheme.template).fields for zone in zones]), np.int64)
        return cls(*fields.reshape(-1, len(cls._fields)).T.copy())


class _Id(NamedTuple):
    sector: str
    fields: bytes
    """One entry for each field of `Ids`."""


@dataclass(frozen=True, eq=False)
class Alphabet:
    """The letters and rows that a depot uses. Amazon's skip F, so there G comes straight after E."""

    skipped: IntArray
    letters: IntArray
    rows: IntArray

    @classmethod
    def of(cls, ids: Ids) -> "Alphabet":
        patterned = ids.patterned == 1
        letters = _common(ids.letters[patterned])
        gaps = _LETTERS if patterned.sum() >= _ENOUGH_TO_SEE_EVERY_LETTER else np.array(_OFTEN_SKIPPED)
        skipped = np.setdiff1d(gaps[gaps < letters.max(initial=0)], letters)
        return cls(skipped, letters, _common(ids.rows[patterned]))

    def ranks(self, letters: IntArray) -> IntArray:
        """Numbers that differ by 1 for neighbouring letters."""
        return letters - self.skipped.searchsorted(letters)


def id_features(ids: Ids, letters: IntArray) -> Features:
    """`letters` are the ranks of the ids' letters."""
    size = len(letters)
    moves, outer = np.zeros((len(_MOVES), size, size)), np.zeros((2, size))
    _compare_ids(ids, letters, moves, outer)
    return dict(zip(_MOVES, moves, strict=True), outer_row=outer[0], outer_letter=outer[1])


def rising_features(zones: Sequence[str], scheme: ZoneScheme, ids: Ids, letters: IntArray) -> Features:
    """Which moves lead to the next id in rising order, and which to the one before."""
    sectors = np.array([_take_apart(zone, scheme.template).sector for zone in zones])
    rising = np.lexsort((ids.rows, letters, ids.numbers, sectors))
    rising = rising[ids.patterned[rising] == 1]
    up = np.zeros((len(zones), len(zones)))
    up[rising[:-1], rising[1:]] = 1.0
    return {"id_up": up, "id_down": up.T}


@kernel
def _compare_ids(ids: Ids, letters: IntArray, moves: FloatArray, outer: FloatArray) -> None:
    """Fill in `_MOVES`, and whether each zone has an outer row of its area and an outer letter of its region."""
    same_area, same_region, next_row, next_letter, letter_only, next_region, region_only, area_ends, region_ends = moves
    areas, regions, sectors, numbers, rows = ids.areas, ids.regions, ids.sectors, ids.numbers, ids.rows
    size = len(letters)
    for i in range(size):
        lower_row = higher_row = lower_letter = higher_letter = False
        for j in range(size):
            in_area, in_region = areas[i] == areas[j], regions[i] == regions[j]
            lower_row |= in_area & (rows[j] < rows[i])
            higher_row |= in_area & (rows[j] > rows[i])
            lower_letter |= in_region & (letters[j] < letters[i])
            higher_letter |= in_region & (letters[j] > letters[i])
        outer[0, i] = ids.patterned[i] * (1 - (lower_row & higher_row))
        outer[1, i] = ids.patterned[i] * (1 - (lower_letter & higher_letter))
    for i in range(size):
        for j in range(size):
            same_area[i, j], same_region[i, j] = areas[i] == areas[j], regions[i] == regions[j]
            next_row[i, j] = same_area[i, j] * (abs(rows[i] - rows[j]) == 1)
            next_letter[i, j] = same_region[i, j] * (abs(letters[i] - letters[j]) == 1)
            letter_only[i, j] = next_letter[i, j] * (rows[i] == rows[j])
            next_region[i, j] = (sectors[i] == sectors[j]) & (abs(numbers[i] - numbers[j]) == 1)
            region_only[i, j] = next_region[i, j] * (letters[i] == letters[j])
            area_ends[i, j] = (1 - same_area[i, j]) * (outer[0, i] + outer[0, j]) / 2
            region_ends[i, j] = (1 - same_region[i, j]) * (outer[1, i] + outer[1, j]) / 2


@lru_cache(maxsize=65_536)
def _take_apart(zone: str, template: str | None) -> _Id:
    names, numbers = _names_and_numbers(zone, ZoneScheme(template))
    return _Id(names[-1], b"".join(map(_code, names)) + array("q", numbers).tobytes())


@lru_cache(maxsize=65_536)
def _code(name: str) -> bytes:
    """Unlike `hash`, this is the same in every process."""
    return hashlib.blake2b(name.encode(errors="replace"), digest_size=8).digest()


def _names_and_numbers(zone: str, scheme: ZoneScheme) -> tuple[tuple[str, ...], tuple[int, ...]]:
    address = scheme.address(zone)
    if address.parts is None:
        return (zone,) * 4, (0,) * 5
    levels = _AMAZON_LEVELS if scheme.template is None else re.findall(r"\{\s*([a-z]+)", scheme.template.lower())
    regions, areas, rows = (
        [part for level, part in zip(levels, address.parts, strict=False) if level == wanted]
        for wanted in ("region", "area", "zone")
    )
    if not regions:
        regions, areas = areas, []
    *sector, number = regions or [0]
    # A region that is named, not numbered, has no neighbours.
    sector_name = f"{sector} " if number else address.region
    numbers = (1, sum(sector), number, *(values[-1] if values else 0 for values in (areas, rows)))
    return (zone, address.area, address.region, sector_name), numbers


def _common(values: IntArray) -> IntArray:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts > _RARE * counts.max(initial=0)]
