"""The lines that vans follow along the demo city's own streets."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from invroute.arrays import FloatArray, IntArray
from invroute.data.demo.plan import Places, as_places, as_xy, to_degrees
from invroute.data.demo.traffic import Traffic
from invroute.routes.route import Route
from invroute.routes.streets import Fallbacks, Leg, Lines

_BEND_METRES = 90
"""The plan is bent on its way into degrees, so a long straight stretch needs a point this often."""
_TOLERANCE = 2e-5


@dataclass(frozen=True, eq=False)
class Addresses:
    """Where the stops of one depot lie: on which road, and what share of the way along it. Road -1 is the depot."""

    traffic: Traffic
    coordinates: FloatArray
    roads: IntArray
    shares: FloatArray

    @classmethod
    def of(cls, traffic: Traffic, depot: complex, houses: Places, roads: IntArray, shares: FloatArray) -> "Addresses":
        return cls(traffic, to_degrees(np.append(depot, houses)), np.append(-1, roads), np.append(0.0, shares))

    @cached_property
    def rows(self) -> dict[tuple[float, ...], int]:
        return {tuple(place): row for row, place in enumerate(self.coordinates.tolist())}


@dataclass(frozen=True, eq=False)
class CityStreets:
    """Stops are found by their places, so it serves any route that is made of one depot's stops."""

    by_depot: dict[str, Addresses]

    def known_lines(self, route: Route, legs: Sequence[Leg]) -> Lines:
        lines: Lines = dict.fromkeys(legs, np.empty((0, 2)))
        if (addresses := self.by_depot.get(route.depot)) is None:
            return lines
        rows = [addresses.rows.get(tuple(place), -1) for place in route.coordinates.tolist()]
        if not (served := [leg for leg in legs if min(rows[leg[0]], rows[leg[1]]) >= 0]):
            return lines
        ends = np.array(rows)[np.array(served)]
        corners = addresses.traffic.lines(addresses.roads[ends], addresses.shares[ends])
        numbers = np.repeat(np.arange(len(served)), [len(line) for line in corners])
        flat = shapely.linestrings(as_xy(np.concatenate(corners)), indices=numbers)
        long = shapely.length(flat) > _BEND_METRES
        flat[long] = shapely.segmentize(flat[long], _BEND_METRES)
        bent = shapely.simplify(shapely.transform(flat, lambda xy: to_degrees(as_places(xy))), _TOLERANCE)
        points = np.split(shapely.get_coordinates(bent), np.cumsum(shapely.get_num_coordinates(bent))[:-1])
        return lines | dict(zip(served, points, strict=True))

    def fetch_lines(self, route: Route, legs: Sequence[Leg]) -> Lines:
        return self.known_lines(route, legs)

    def fallbacks(self, route: Route) -> Fallbacks | None:
        return None
