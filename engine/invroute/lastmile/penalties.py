"""M: the fixed penalties on moving between zones."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.zone_ids import ZoneAddress, ZoneScheme
from invroute.lastmile.settings import Settings

AREA, REGION, DIFFERENCE, CHOSEN_MOVES = "Area penalty", "Region penalty", "Id difference penalty", "Chosen moves"


def penalty_parts(zones: Sequence[str], scheme: ZoneScheme, settings: Settings) -> dict[str, FloatArray]:
    """The paper's three penalties between `zones`, of which the first is the depot and gets none."""
    addresses = [_address(scheme, zone) for zone in zones[1:]]
    parts = np.zeros((3, len(zones), len(zones)))
    if settings.area_penalty:
        parts[0, 1:, 1:] = settings.area_penalty * _differ([address.area for address in addresses])
    if settings.region_penalty:
        parts[1, 1:, 1:] = settings.region_penalty * _differ([address.region for address in addresses])
    if settings.difference_penalty:
        parts[2, 1:, 1:] = settings.difference_penalty * _id_differences(addresses, settings.difference_rule)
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


def total_cost(parts: dict[str, FloatArray]) -> FloatArray:
    return np.sum(list(parts.values()), axis=0)


@lru_cache(maxsize=65_536)
def _address(scheme: ZoneScheme, zone: str) -> ZoneAddress:
    return scheme.address(zone)


def _differ(names: list[str]) -> FloatArray:
    codes = np.array([names.index(name) for name in names])
    return (codes[:, None] != codes).astype(np.float64)


def _id_differences(addresses: list[ZoneAddress], rule: str) -> FloatArray:
    """δ, which is 0 to and from an id that fits no pattern."""
    differences = np.zeros((len(addresses), len(addresses)))
    patterned = [place for place, address in enumerate(addresses) if address.parts]
    if patterned:
        parts = np.array([addresses[place].parts for place in patterned], dtype=np.float64)
        gaps = np.abs(parts[:, None] - parts)
        differences[np.ix_(patterned, patterned)] = (gaps if rule == "sum" else gaps > 1).sum(axis=2)
    return differences
