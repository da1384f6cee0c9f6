"""M: the fixed penalties on moving between zones."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import kernel
from invroute.lastmile.costs import total_cost
from invroute.lastmile.settings import Settings
from invroute.routes.zone_ids import ZoneAddress, ZoneScheme

AREA, REGION, DIFFERENCE, CHOSEN_MOVES = "Area penalty", "Region penalty", "Id difference penalty", "Chosen moves"
_NO_PARTS = (-1, -1, -1, -1)


def penalty_parts(zones: Sequence[str], scheme: ZoneScheme, settings: Settings) -> dict[str, FloatArray]:
    """The paper's three penalties between `zones`, of which the first is the depot and gets none."""
    names: dict[str, int] = {}
    rows = [
        (names.setdefault(at.area, len(names)), names.setdefault(at.region, len(names)), *(at.parts or _NO_PARTS))
        for at in (_address(scheme, zone) for zone in zones[1:])
    ]
    weights = np.array([settings.area_penalty, settings.region_penalty, settings.difference_penalty], np.float64)
    parts = np.zeros((3, len(zones), len(zones)))
    _fill_penalties(parts, np.array(rows, np.int64).reshape(-1, 6), weights, settings.difference_rule == "sum")
    return dict(zip((AREA, REGION, DIFFERENCE), parts, strict=True))


def with_chosen_moves(
    parts: dict[str, FloatArray], depot: str, zones: Sequence[str], settings: Settings
) -> dict[str, FloatArray]:
    """Add the analyst's penalties on single moves as one more part, where any of them lies on this route."""
    moves = [move for move in settings.moves if move.depot == depot and {move.origin, move.destination} <= set(zones)]
    if not moves:
        return parts
    chosen = np.zeros((len(zones), len(zones)))
    for move in moves:
        chosen[zones.index(move.origin), zones.index(move.destination)] += move.penalty or 0.0
    # Dearer than any detour, also with the learner's margins, yet small enough to leave solvers their precision.
    prohibitive = len(zones) * (np.ptp(total_cost(parts) + chosen) + 2 * settings.margin) + 1
    for move in moves:
        if move.penalty is None:
            chosen[zones.index(move.origin), zones.index(move.destination)] = prohibitive
    return {**parts, CHOSEN_MOVES: chosen}


@lru_cache(maxsize=65_536)
def _address(scheme: ZoneScheme, zone: str) -> ZoneAddress:
    return scheme.address(zone)


@kernel
def _fill_penalties(parts: FloatArray, addresses: IntArray, weights: FloatArray, sums: bool) -> None:
    """An address is a number for the area, one for the region, and the id's parts. δ is 0 where an id has none."""
    for i in range(len(addresses)):
        for j in range(len(addresses)):
            difference = 0
            if min(addresses[i, 2], addresses[j, 2]) >= 0:
                for part in range(2, 6):
                    gap = abs(addresses[i, part] - addresses[j, part])
                    difference += gap if sums else int(gap > 1)
            parts[0, i + 1, j + 1] = weights[0] * (addresses[i, 0] != addresses[j, 0])
            parts[1, i + 1, j + 1] = weights[1] * (addresses[i, 1] != addresses[j, 1])
            parts[2, i + 1, j + 1] = weights[2] * difference
