"""Each depot's zones, and the order in which its drivers are used to visiting them."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import IntArray
from invroute.data.demo.plan import AVENUE, COLUMNS, Places, Plan

AREA_LETTERS = "ABCDEG"
ZONES_AN_AREA = 3

# The letter of its zone ids, where it stands, and its districts as (row, column) in the order of their numbers.
_DEPOTS = {
    "Northgate": ("C", 1500 + 4300j, ((4, 3), (4, 4), (4, 5), (4, 6), (3, 6), (3, 5), (3, 4), (3, 3))),
    "Southfield": ("H", 3000 - 4300j, ((2, 3), (2, 4), (2, 5), (2, 6), (1, 6), (1, 5), (1, 4), (1, 3))),
    "Westbank": ("M", -6000 + 1200j, ((4, 1), (3, 1), (2, 1), (1, 1), (1, 2), (2, 2), (3, 2), (4, 2))),
}


@dataclass(frozen=True, eq=False)
class Territory:
    """Zones are listed in the customary order. Each three in a row are an area, and each district is a region."""

    depot: str
    junction: int
    """Where the depot stands."""
    zone_ids: tuple[str, ...]
    zone_roads: tuple[IntArray, ...]
    zone_centres: Places


def territories(plan: Plan, random: np.random.Generator) -> list[Territory]:
    on_avenues = np.unique(plan.roads[plan.road_district == AVENUE])
    midpoints = plan.midpoints
    length = abs(np.diff(plan.junctions[plan.roads])[:, 0])
    found = []
    for depot, (letter, site, cells) in _DEPOTS.items():
        chain = [row * COLUMNS + column for row, column in cells]
        centres = [plan.districts[index].centre for index in chain]
        zones: dict[str, IntArray] = {}
        for place, index in enumerate(chain):
            onward = centres[min(place + 1, len(chain) - 1)] - centres[max(place - 1, 0)]
            axes = plan.districts[index].heading * 1j ** np.arange(4)
            roads = np.flatnonzero((plan.road_district == index) & (length > 50))
            turned = midpoints[roads] / axes[np.argmax((onward / axes).real)]
            # As in Amazon's ids, the letters run up through one region and down through the next.
            letters = AREA_LETTERS[:: (-1) ** place]
            for name, members in _snake(turned, letters, side=random.choice([-1, 1])):
                zones[f"{letter}-{place + 1}.{name}"] = roads[members]
        junction = int(on_avenues[np.argmin(abs(plan.junctions[on_avenues] - site))])
        zone_centres = np.array([midpoints[roads].mean() for roads in zones.values()])
        found.append(Territory(depot, junction, tuple(zones), tuple(zones.values()), zone_centres))
    return found


def _snake(midpoints: Places, letters: str, side: int) -> list[tuple[str, IntArray]]:
    """Cuts a district into strips, and each strip into zones. Drivers go up one strip and down the next.

    The side on which they start is pure habit: neither the ids nor the distances give it away.
    """
    zones: list[tuple[str, IntArray]] = []
    strips = np.array_split(np.argsort(midpoints.real + 0.02 * midpoints.imag), len(letters))
    for turn, (letter, strip) in enumerate(zip(letters, strips, strict=True)):
        thirds = np.array_split(strip[np.argsort(side * midpoints[strip].imag)], ZONES_AN_AREA)
        zones += [(f"{number}{letter}", third) for number, third in enumerate(thirds, start=1)][:: (-1) ** turn]
    return zones
