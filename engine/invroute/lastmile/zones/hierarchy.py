"""What drivers do with the zone hierarchy: the evidence for the method's penalties."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from invroute.lastmile.zones.zoning import driver_order, zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.zone_ids import ZoneScheme

LEVELS = ("zone", "area", "region")


@dataclass(frozen=True, eq=False)
class RouteHabits:
    """How one driver went through the hierarchy."""

    route: Route
    entries: dict[str, Counter[str]]
    """For each level, how many times the driver entered each of its zones, areas or regions."""
    id_steps: list[int]
    """The difference δ between each zone's id and the next one's, where both fit the scheme."""

    def returns(self, level: str) -> int:
        """How many times the driver came back to one that they had left."""
        return self.entries[level].total() - len(self.entries[level])


@dataclass(frozen=True)
class Finishing:
    """Of the times that a zone, area or region was on a route, how many the driver finished it before leaving."""

    finished: int
    served: int

    @property
    def share(self) -> float:
        return self.finished / self.served if self.served else float("nan")


def route_habits(routes: Iterable[Route], scheme: ZoneScheme) -> list[RouteHabits]:
    """One entry for each route that has a driver's sequence."""
    address = cache(scheme.address)
    habits = []
    for route in routes:
        if route.sequence is None:
            continue
        zoning = zoning_of(route)
        visited = zoning.of_stops[route.visits(route.sequence)]
        zones = [zoning.labels[zone] for zone in visited[np.diff(visited, prepend=0) != 0].tolist()]
        paths = (zones, [address(zone).area for zone in zones], [address(zone).region for zone in zones])
        entries = {
            level: Counter(name for previous, name in pairwise([None, *path]) if name and name != previous)
            for level, path in zip(LEVELS, paths, strict=True)
        }
        parts = [address(zone).parts for zone in zoning.names(driver_order(route))]
        steps = [sum(abs(p - q) for p, q in zip(a, b, strict=True)) for a, b in pairwise(parts) if a and b]
        habits.append(RouteHabits(route, entries, steps))
    return habits


def names_served(routes: Iterable[Route], scheme: ZoneScheme) -> dict[str, set[str]]:
    """For each level, the zones, areas or regions that are on any of these routes."""
    zones = {zone for route in routes for zone in zoning_of(route).labels[1:]}
    addresses = [scheme.address(zone) for zone in zones]
    areas, regions = {address.area for address in addresses}, {address.region for address in addresses}
    return dict(zip(LEVELS, (zones, areas, regions), strict=True))


def zones_nest(data: Dataset) -> bool:
    """Whether any zone id fits the pattern. If none does, the paper's penalties cost every tour the same."""
    zones = {zone for route in (*data.train, *data.test) for zone in zoning_of(route).labels[1:]}
    return any(map(data.zone_scheme.fits, zones))


def finishing(habits: Iterable[RouteHabits], level: str) -> Finishing:
    counts = [count for habit in habits for count in habit.entries[level].values()]
    return Finishing(counts.count(1), len(counts))


def finishing_by_name(habits: Iterable[RouteHabits], level: str) -> dict[str, Finishing]:
    served: Counter[str] = Counter()
    finished: Counter[str] = Counter()
    for habit in habits:
        served.update(habit.entries[level].keys())
        finished.update(name for name, count in habit.entries[level].items() if count == 1)
    return {name: Finishing(finished[name], count) for name, count in served.items()}


def id_steps(habits: Iterable[RouteHabits], largest: int) -> list[int]:
    """How many moves between zones have a δ of 0, 1, 2... The last count is of `largest` or more."""
    counts = Counter(min(step, largest) for habit in habits for step in habit.id_steps)
    return [counts[step] for step in range(largest + 1)]
