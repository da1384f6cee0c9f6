"""The city's ground plan: a river, districts that each have their own street grid, and the roads between them.

Places are complex numbers, in metres east and north of the centre, so turning a grid is one multiplication.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from invroute.arrays import BoolArray, FloatArray, IntArray

Places = NDArray[np.complexfloating[Any, Any]]

COLUMNS, ROWS = 8, 6
"""Districts. The river runs between the middle rows, and the outer ring is suburbs that no depot serves."""
AVENUE, BRIDGE = -1, -2
"""What stands for the district of a road that belongs to none."""

_PITCH = 1750.0
_RIVER_HALF_WIDTH = 130.0
_EMBANKMENT = 70.0
_BRIDGES_AT = (-3700.0, -600.0, 900.0, 3900.0)
# In the open Atlantic, so that an exported route is never taken for a real one.
_CENTRE = (36.0, -42.0)
_METRES_A_DEGREE = 111_200.0


@dataclass(frozen=True, eq=False)
class District:
    shape: shapely.Polygon
    centre: complex
    heading: complex
    """The direction of its long streets, of length 1."""
    block: complex
    """A block's size: metres along the long streets, and across them as the imaginary part."""
    park: shapely.Polygon
    suburb: bool


@dataclass(frozen=True, eq=False)
class Plan:
    districts: tuple[District, ...]
    """Row by row from the south-west."""
    river: shapely.Polygon
    junctions: Places
    roads: IntArray
    """The two junctions of each stretch of road."""
    road_district: IntArray
    is_cross_street: BoolArray

    @property
    def midpoints(self) -> Places:
        return self.junctions[self.roads].mean(axis=1)


@lru_cache(maxsize=2)
def city_plan(seed: int) -> Plan:
    random = np.random.default_rng([seed, 0])
    east = np.arange(-11_000.0, 11_001.0, 125.0)
    phase = random.uniform(-0.5, 0.5, 2)
    course = east + 1j * (430 * np.sin(east / 1350 + phase[0]) + 150 * np.sin(east / 620 + 2 + phase[1]))
    centre_line = shapely.LineString(as_xy(course))
    valley = centre_line.buffer(_RIVER_HALF_WIDTH + _EMBANKMENT, quad_segs=2)
    districts = tuple(_district(shape, index, random) for index, shape in enumerate(_shapes(course, valley, random)))

    bridges = [_bridge(course, position) for position in _BRIDGES_AT]
    lines = [district.shape.exterior for district in districts] + bridges
    lines += [street_grid(district) for district in districts if not district.suburb]
    junctions, roads = _network(lines)
    middle = junctions[roads].mean(axis=1)
    direction = np.diff(junctions[roads])[:, 0]

    road_district = np.where(shapely.contains_xy(valley.buffer(-10), middle.real, middle.imag), BRIDGE, AVENUE)
    is_cross_street = np.zeros(len(roads), dtype=bool)
    keep = np.ones(len(roads), dtype=bool)
    for index, district in enumerate(districts):
        inside = np.flatnonzero(shapely.contains_xy(district.shape.buffer(-2), middle.real, middle.imag))
        road_district[inside] = index
        turned = direction[inside] / district.heading
        is_cross_street[inside] = abs(turned.imag) > abs(turned.real)
        # Only cross streets get gaps. Each long street still reaches an avenue, so no house is cut off.
        gap = is_cross_street[inside] & (random.random(len(inside)) < 0.14)
        in_park = shapely.contains_xy(district.park, middle[inside].real, middle[inside].imag)
        keep[inside] = ~(gap | in_park | district.suburb)
    river = centre_line.buffer(_RIVER_HALF_WIDTH, quad_segs=2)
    return Plan(districts, river, junctions, roads[keep], road_district[keep], is_cross_street[keep])


def as_xy(places: Places) -> FloatArray:
    return np.stack([places.real, places.imag], axis=-1)


def as_places(xy: FloatArray) -> Places:
    return xy[..., 0] + 1j * xy[..., 1]


def to_degrees(places: Places) -> FloatArray:
    """Latitude and longitude. The plan is bent a little on the way, since no real street is ruler-straight."""
    x, y = places.real, places.imag
    east = x + 130 * np.sin(y / 830 + 1) + 45 * np.sin((x + 2 * y) / 610)
    north = y + 110 * np.sin(x / 960) + 45 * np.sin((2 * x - y) / 670) + 0.09 * x
    latitude = _CENTRE[0] + north / _METRES_A_DEGREE
    longitude = _CENTRE[1] + east / (_METRES_A_DEGREE * np.cos(np.radians(_CENTRE[0])))
    return np.stack([latitude, longitude], axis=-1).round(6)


def _shapes(course: Places, valley: shapely.Polygon, random: np.random.Generator) -> list[shapely.Polygon]:
    """Each bank is shared out among its own districts, so that the river divides none."""
    row, column = np.divmod(np.arange(ROWS * COLUMNS), COLUMNS)
    east = (column - (COLUMNS - 1) / 2 + 0.22 * (-1.0) ** row) * _PITCH + random.uniform(-230, 230, len(row))
    north = (row - (ROWS - 1) / 2) * _PITCH + random.uniform(-230, 230, len(row))
    sites = shapely.points(east, north + 0.6 * np.interp(east, course.real, course.imag))
    limits = shapely.box(-4.2 * _PITCH, -3.1 * _PITCH, 4.2 * _PITCH, 3.1 * _PITCH)
    banks = sorted(limits.difference(valley).geoms, key=lambda bank: bank.centroid.y)
    shapes = []
    for bank, own_sites in zip(banks, np.split(sites, 2), strict=True):
        cells = shapely.voronoi_polygons(shapely.multipoints(own_sites), extend_to=limits, ordered=True)
        for cell in cells.geoms:
            shapes.append(max(shapely.get_parts(cell.intersection(bank)), key=lambda part: part.area))
    return shapes


def _district(shape: shapely.Polygon, index: int, random: np.random.Generator) -> District:
    row, column = divmod(index, COLUMNS)
    centre = complex(shape.centroid.x, shape.centroid.y)
    heading = np.exp(1j * (random.uniform(-0.5, 0.5) + random.integers(2) * np.pi / 2))
    corner = complex(*random.integers(-3, 2, 2))
    width, height = random.integers(1, 3), random.integers(2, 4)
    blocks = corner + np.array([0, width, width + 1j * height, 1j * height])
    # Blocks are smallest in the old centre.
    block = (175 + 112j) * (1 + abs(centre) / 14_000)
    outline = shapely.Polygon(as_xy(centre + heading * (blocks.real * block.real + 1j * blocks.imag * block.imag)))
    suburb = row in (0, ROWS - 1) or column in (0, COLUMNS - 1)
    return District(shape, centre, complex(heading), block, outline.intersection(shape).buffer(-14), suburb)


def street_grid(district: District) -> shapely.Geometry:
    along, across = district.block.real, district.block.imag
    steps = np.arange(-16, 17)[:, None]
    reach = np.array([-2500.0, 2500.0])
    lines = np.concatenate([reach + 1j * steps * across, steps * along + 1j * reach])
    grid = shapely.linestrings(as_xy(district.centre + district.heading * lines))
    # The streets overshoot the avenue by a little, so that rounding cannot leave them short of it.
    clipped = shapely.intersection(grid, district.shape.buffer(1.5, join_style="mitre"))
    return shapely.geometrycollections(clipped[shapely.length(clipped) > 120])


def _bridge(course: Places, east: float) -> shapely.LineString:
    index = int(np.searchsorted(course.real, east))
    flow = course[index + 1] - course[index - 1]
    span = 1j * flow / abs(flow) * (_RIVER_HALF_WIDTH + _EMBANKMENT + 4)
    return shapely.LineString(as_xy(course[index] + np.array([-span, span])))


def _network(lines: list[shapely.Geometry]) -> tuple[Places, IntArray]:
    """Junctions wherever lines meet, and the straight stretches between them, without the overshoots."""
    pieces = shapely.get_parts(shapely.union_all(lines, grid_size=0.25))
    xy, piece = shapely.get_coordinates(pieces, return_index=True)
    junctions, numbers = np.unique(as_places(xy), return_inverse=True)
    roads = np.stack([numbers[:-1], numbers[1:]], axis=1)[piece[:-1] == piece[1:]]
    dead_end = (np.bincount(roads.ravel())[roads] == 1).any(axis=1)
    return junctions, roads[~dead_end]
