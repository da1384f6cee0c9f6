"""A rule as the paper's M between stops: the legs that break it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from invroute.arrays import BoolArray, FloatArray, IntArray
from invroute.lastmile.rules.rule import FIRST, LAST, TOGETHER, Rule
from invroute.routes.route import Route

RoadLines = Mapping[tuple[int, int], FloatArray]
"""The latitudes and longitudes along a leg, by the stops at which it starts and ends."""


@dataclass(frozen=True, eq=False)
class Breaches:
    """How one rule bears on one route. Nodes are those of `Route.tour_matrix`."""

    rule: Rule
    number: int
    """The rule's place in its list, from 1."""
    legs: BoolArray
    """The legs that count against the rule."""
    inside: BoolArray | None = None
    """For an area, the nodes in it. The depot is never one of them."""

    @property
    def free(self) -> int:
        """How many of `legs` an order may drive: an area that is served in one go is entered once."""
        return int(self.rule.kind == TOGETHER)

    @property
    def title(self) -> str:
        return self.rule.title(self.number)

    def count(self, tour: IntArray) -> int:
        """How many times the tour breaks the rule."""
        return int(self.legs[tour, np.roll(tour, -1)].sum()) - self.free


def concerning(rules: Sequence[Rule], route: Route, roads: RoadLines | None = None) -> list[Breaches]:
    """The rules that are switched on and that bear on this route."""
    found = (breaches_of(rule, number, route, roads) for number, rule in enumerate(rules, start=1) if rule.enabled)
    return [rule for rule in found if rule]


def breaches_of(rule: Rule, number: int, route: Route, roads: RoadLines | None = None) -> Breaches | None:
    """None where the rule does not concern the route: its area holds no drop-off, or no leg could cross its line."""
    if not rule.is_area:
        crossing = route.tour_matrix(crossing_legs(rule, route.coordinates, roads).astype(np.float64)) > 0
        return Breaches(rule, number, crossing) if crossing.any() else None
    inside = np.zeros(route.drop_off_count + 1, bool)
    inside[1:] = shapely.intersects(rule.region, shapely.points(route.coordinates[route.drop_off_rows, ::-1]))
    if not inside.any():
        return None
    outside = ~inside
    outside[0] = rule.kind not in (FIRST, LAST)
    return Breaches(rule, number, np.outer(inside, outside) if rule.kind == LAST else np.outer(outside, inside), inside)


def crossing_legs(barrier: Rule, coordinates: FloatArray, roads: RoadLines | None = None) -> BoolArray:
    """Which legs between these stops cross the barrier. A leg is straight, unless `roads` has its line."""
    points = coordinates[:, ::-1]
    crossing = np.zeros((len(points), len(points)), bool)
    for line in shapely.get_parts(barrier.geometry):
        for start, end in pairwise(shapely.get_coordinates(line)):
            # A stop exactly on the line counts as lying to its right, so that it can still be reached.
            on_left = _turn(end - start, points - start) > 0
            left, right = points[on_left, None], points[~on_left]
            start_side, end_side = _turn(right - left, start - left), _turn(right - left, end - left)
            crossing[np.ix_(on_left, ~on_left)] |= np.sign(start_side) != np.sign(end_side)
    crossing |= crossing.T
    if drawn := {leg: road for leg, road in (roads or {}).items() if len(road) > 1}:
        numbers = np.repeat(np.arange(len(drawn)), [len(road) for road in drawn.values()])
        lines = shapely.linestrings(np.concatenate(list(drawn.values()))[:, ::-1], indices=numbers)
        crossing[tuple(np.array(list(drawn)).T)] = shapely.intersects(barrier.geometry, lines)
    return crossing


def _turn(heading: FloatArray, target: FloatArray) -> FloatArray:
    """Above 0 where the target lies to the left of the heading."""
    return heading[..., 0] * target[..., 1] - heading[..., 1] * target[..., 0]
