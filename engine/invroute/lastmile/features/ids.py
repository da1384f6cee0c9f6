"""Zone ids as numbers, and what they say about a move.

In `W-x.yZ`, W is the sector, x the region's number, Z the area's letter and y the row within the area.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from invroute.arrays import FloatArray, IntArray
from invroute.routes.zone_ids import ZoneScheme

Features = dict[str, NDArray]

_AMAZON_LEVELS = ("region", "region", "zone", "area")
_LETTERS = np.arange(ord("A"), ord("Z") + 1)
_OFTEN_SKIPPED = [ord(letter) for letter in "FINOR"]
_RARE = 0.02
_ENOUGH_TO_SEE_EVERY_LETTER = 500


@dataclass(frozen=True, eq=False)
class Ids:
    """Some zones' ids, taken apart. An id that fits no pattern is alone in its area, region and sector."""

    zones: NDArray[np.str_]
    areas: NDArray[np.str_]
    regions: NDArray[np.str_]
    sectors: NDArray[np.str_]
    patterned: NDArray[np.bool_]
    sector_numbers: IntArray
    numbers: IntArray
    letters: IntArray
    rows: IntArray

    @classmethod
    def of(cls, zones: Sequence[str], scheme: ZoneScheme) -> "Ids":
        fields = [_take_apart(zone, scheme) for zone in zones]
        names = np.array([entry[0] for entry in fields], dtype=np.str_).reshape(-1, 4).T
        numbers = np.array([entry[1] for entry in fields], dtype=np.int64).reshape(-1, 5).T
        return cls(names[0], names[1], names[2], names[3], numbers[0] == 1, *numbers[1:])

    @cached_property
    def same_area(self) -> NDArray[np.bool_]:
        return _shared(self.areas)

    @cached_property
    def same_region(self) -> NDArray[np.bool_]:
        return _shared(self.regions)

    @cached_property
    def same_sector(self) -> NDArray[np.bool_]:
        return _shared(self.sectors)


@dataclass(frozen=True, eq=False)
class Alphabet:
    """The letters and rows that a depot uses. Amazon's skip F, so there G comes straight after E."""

    skipped: IntArray
    letters: IntArray
    rows: IntArray

    @classmethod
    def of(cls, ids: Ids) -> "Alphabet":
        letters = _common(ids.letters[ids.patterned])
        gaps = _LETTERS if ids.patterned.sum() >= _ENOUGH_TO_SEE_EVERY_LETTER else np.array(_OFTEN_SKIPPED)
        skipped = np.setdiff1d(gaps[gaps < letters.max(initial=0)], letters)
        return cls(skipped, letters, _common(ids.rows[ids.patterned]))

    def ranks(self, letters: IntArray) -> IntArray:
        """Numbers that differ by 1 for neighbouring letters."""
        return letters - np.searchsorted(self.skipped, letters)


def id_features(ids: Ids, alphabet: Alphabet) -> Features:
    letters = alphabet.ranks(ids.letters)
    row_gap, letter_gap, region_gap = (abs(values[:, None] - values) for values in (ids.rows, letters, ids.numbers))
    outer_row = _outer(ids.rows, ids.same_area) * ids.patterned
    outer_letter = _outer(letters, ids.same_region) * ids.patterned
    next_letter = ids.same_region & (letter_gap == 1)
    next_region = ids.same_sector & (region_gap == 1)
    rising = np.lexsort((ids.rows, letters, ids.numbers, ids.sectors))
    rising = rising[ids.patterned[rising]]
    up = np.zeros(row_gap.shape)
    up[rising[:-1], rising[1:]] = 1.0
    return {
        "same_area": ids.same_area,
        "same_region": ids.same_region,
        "next_row": ids.same_area & (row_gap == 1),
        "next_letter": next_letter,
        "next_letter_same_row": next_letter & (row_gap == 0),
        "next_region": next_region,
        "next_region_same_letter": next_region & (letter_gap == 0),
        "area_ends": ~ids.same_area * (outer_row[:, None] + outer_row) / 2,
        "region_ends": ~ids.same_region * (outer_letter[:, None] + outer_letter) / 2,
        "id_up": up,
        "id_down": up.T,
        "outer_row": outer_row,
        "outer_letter": outer_letter,
    }


@lru_cache(maxsize=65_536)
def _take_apart(zone: str, scheme: ZoneScheme) -> tuple[tuple[str, ...], tuple[int, ...]]:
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


def _shared(names: NDArray[np.str_]) -> NDArray[np.bool_]:
    same = names[:, None] == names
    np.fill_diagonal(same, False)
    return same


def _outer(values: IntArray, together: NDArray[np.bool_]) -> FloatArray:
    """1 where none of the zones that lie together has a lower value, or none a higher."""
    lower = together & (values < values[:, None])
    return np.where(lower.any(axis=1) & lower.any(axis=0), 0.0, 1.0)


def _common(values: IntArray) -> IntArray:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts > _RARE * counts.max(initial=0)]
