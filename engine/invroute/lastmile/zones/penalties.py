"""M: the fixed penalties on moving between zones."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.costs import total_cost
from invroute.lastmile.settings import Settings
from invroute.routes.zone_ids import ZoneAddress, ZoneScheme

AREA, REGION, DIFFERENCE, CHOSEN_MOVES = "Area penalty", "Region penalty", "Id difference penalty", "Chosen moves"
_NO_PARTS = (-1, -1, -1, -1)


def penalty_parts(zones: Sequence[str], scheme: ZoneScheme, settings: Settings) -> dict[str, FloatArray]:
    """The paper's three penalties between `zones`, of which the first is the depot and gets none."""
    addresses = numbered_addresses(zones[1:], scheme)
    parts = np.zeros((3, len(zones), len(zones)))
    parts[:, 1:, 1:] = penalties_between(addresses[:, :, None], addresses[:, None], settings)
    return dict(zip((AREA, REGION, DIFFERENCE), parts, strict=True))


def numbered_addresses(zones: Sequence[str], scheme: ZoneScheme) -> IntArray:
    """A column for each zone: a number for its area, one for its region, and its id's four parts, or else -1."""
    addresses = list(map(_addresses(scheme), zones))
    names: dict[str, int] = {}
    numbers = [
        (names.setdefault(at.area, len(names)), names.setdefault(at.region, len(names)), *(at.parts or _NO_PARTS))
        for at in addresses
    ]
    return np.fromiter(chain.from_iterable(numbers), np.int32, 6 * len(zones)).reshape(-1, 6).T.copy()


def penalties_between(origins: IntArray, destinations: IntArray, settings: Settings) -> list[FloatArray]:
    """The three penalties on moves between numbered addresses. δ is 0 where an id has no parts."""
    gaps = abs(origins[2:] - destinations[2:])
    difference = (gaps if settings.difference_rule == "sum" else gaps > 1).sum(axis=0, dtype=np.int32)
    return [
        float(settings.area_penalty) * (origins[0] != destinations[0]),
        float(settings.region_penalty) * (origins[1] != destinations[1]),
        float(settings.difference_penalty) * (difference * (np.minimum(origins[2], destinations[2]) >= 0)),
    ]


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


@lru_cache(maxsize=8)
def _addresses(scheme: ZoneScheme) -> Callable[[str], ZoneAddress]:
    return lru_cache(maxsize=65_536)(scheme.address)
