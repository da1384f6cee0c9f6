"""What a map of the demo city shows in place of tiles."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from invroute.arrays import BoolArray, FloatArray
from invroute.data.demo.plan import AVENUE, BRIDGE, Plan, as_places, as_xy, city_plan, street_grid, to_degrees
from invroute.errors import require_number

_TOLERANCE = 4e-5
"""Degrees, about 4 m. Maps send the scenery to the browser, so it is kept small."""


@dataclass(frozen=True, eq=False)
class Scenery:
    """Each shape is an array of latitude and longitude, one row a point. Draw the fields in this order.

    Attributes:
        parks: The outline of each park.
        river: The outline of the river.
        streets: The lines of the small streets.
        avenues: The lines of the main roads.
        bridges: The lines that cross the river.
    """

    parks: tuple[FloatArray, ...]
    """Polygons."""
    river: tuple[FloatArray, ...]
    """Polygons."""
    streets: tuple[FloatArray, ...]
    avenues: tuple[FloatArray, ...]
    bridges: tuple[FloatArray, ...]


@lru_cache(maxsize=2)
def demo_scenery(seed: int = 0) -> Scenery:
    """The parks, river and roads of `demo_city(seed)`.

    Args:
        seed: The seed that the city was made with.

    Returns:
        The shapes to draw under the city's routes.

    Raises:
        InputError: The seed is not a whole number from 0 to 2**32 - 1.
    """
    require_number("The seed", seed, 0, 2**32 - 1, whole=True)
    plan = city_plan(seed)
    local = plan.road_district >= 0
    built_up = _built_up_area(plan)
    suburbs = [district for district in plan.districts if district.suburb]
    outer_streets = [
        line
        for district in suburbs
        for line in shapely.difference(
            shapely.intersection(shapely.get_parts(street_grid(district)), built_up), district.park
        )
    ]
    parks = [district.park for district in plan.districts if district.park.intersects(built_up)]
    return Scenery(
        parks=_in_degrees([park.buffer(-25).buffer(25, quad_segs=3).exterior for park in parks]),
        river=_in_degrees([plan.river.exterior]),
        streets=_in_degrees(
            [_joined(plan, local & plan.is_cross_street), _joined(plan, local & ~plan.is_cross_street), *outer_streets]
        ),
        avenues=_in_degrees([_joined(plan, plan.road_district == AVENUE).intersection(built_up.buffer(350))]),
        bridges=_in_degrees([_joined(plan, plan.road_district == BRIDGE)]),
    )


def _built_up_area(plan: Plan) -> shapely.Polygon:
    """The served districts and a fringe of uneven depth."""
    served = shapely.union_all([district.shape for district in plan.districts if not district.suburb])
    outline = served.buffer(700).buffer(-250).exterior.segmentize(150)
    places = as_places(shapely.get_coordinates(outline))
    angle = np.angle(places)
    swell = 260 + 200 * np.sin(7 * angle) + 130 * np.sin(12 * angle + 1)
    return shapely.Polygon(as_xy(places + swell * np.exp(1j * angle))).buffer(0)


def _joined(plan: Plan, chosen: BoolArray) -> shapely.Geometry:
    stretches = shapely.linestrings(as_xy(plan.junctions[plan.roads[chosen]]))
    return shapely.line_merge(shapely.multilinestrings(stretches))


def _in_degrees(shapes: list[shapely.Geometry]) -> tuple[FloatArray, ...]:
    lines = shapely.get_parts(shapes)
    lines = shapely.segmentize(lines[shapely.length(lines) > 30], 90)
    bent = shapely.simplify(shapely.transform(lines, lambda xy: to_degrees(as_places(xy))), _TOLERANCE)
    return tuple(shapely.get_coordinates(line).round(5) for line in bent)
