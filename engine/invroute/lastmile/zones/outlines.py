"""Outlines for zones, areas and regions, which the data gives only as the stops inside them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from invroute.arrays import FloatArray
from invroute.lastmile.zones.zoning import SAME_PLACE_DEGREES, zoning_of
from invroute.routes.route import Route
from invroute.routes.zone_ids import ZoneScheme

_MARGIN_DEGREES = (0.001, 0.005)


@dataclass(frozen=True, eq=False)
class Shape:
    """One piece of a zone, area or region. An id that is used in several places has several."""

    name: str
    region: str
    outline: FloatArray
    """Latitude and longitude."""


def zone_shapes(routes: Sequence[Route], scheme: ZoneScheme) -> list[Shape]:
    """A zone gets the ground around its stops that no other zone is nearer to, so none overlap."""
    places = _places(routes)
    if not places:
        return []
    flatten = np.array([1.0, np.cos(np.radians(routes[0].coordinates[0, 0]))])
    stops = [np.concatenate(visits) * flatten for _, visits in places]
    hulls = shapely.convex_hull([shapely.linestrings(own if len(own) > 1 else own[[0, 0]]) for own in stops])
    # Where stops are sparse, a zone reaches further beyond them.
    tiles = shapely.buffer(hulls, np.clip(shapely.length(hulls) / 8, *_MARGIN_DEGREES), quad_segs=2)
    # Zones can lie on the same spot, which a Voronoi diagram cannot take.
    sites = np.concatenate([_foci(own) for own in stops]) + np.random.default_rng(0).normal(
        0, 1e-6, (2 * len(stops), 2)
    )
    limits = shapely.box(*shapely.total_bounds(tiles))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=limits, ordered=True))
    cells = shapely.make_valid(cells)
    tiles = shapely.intersection(tiles, shapely.union(cells[::2], cells[1::2]))

    return [
        Shape(zone, scheme.address(zone).region, outline / flatten)
        for (zone, _), tile in zip(places, tiles, strict=True)
        for outline in _outlines(tile)
    ]


def merged_shapes(zones: Sequence[Shape], scheme: ZoneScheme, level: str) -> list[Shape]:
    """The shapes of each "area" or each "region", from those of their zones."""
    groups: dict[tuple[str, str], list[shapely.Geometry]] = defaultdict(list)
    for zone in zones:
        name = zone.region if level == "region" else scheme.address(zone.name).area
        groups[name, zone.region].append(shapely.polygons(zone.outline))
    return [
        Shape(name, region, outline)
        for (name, region), members in groups.items()
        # On a grid, so that neighbours join despite rounding.
        for outline in _outlines(shapely.union_all(shapely.make_valid(members), grid_size=1e-6))
    ]


def _outlines(shape: shapely.Geometry) -> list[FloatArray]:
    pieces = [shape] if isinstance(shape, shapely.Polygon) else shapely.get_parts(shape)
    return [shapely.get_coordinates(piece.exterior) for piece in pieces if piece.area]


def _foci(stops: FloatArray) -> FloatArray:
    """Two points along a zone's length. One centre would make a long zone round."""
    places = stops[:, 0] + 1j * stops[:, 1]
    centre = places.sum() / len(places)
    reach = np.sqrt(((places - centre) ** 2).sum() / len(places))
    return np.array([[focus.real, focus.imag] for focus in (centre - reach, centre + reach)])


def _places(routes: Sequence[Route]) -> list[tuple[str, list[FloatArray]]]:
    """Each zone id with its stops on each route, listed once for every place that the id is used for."""
    found: dict[str, list[tuple[complex, list[FloatArray]]]] = defaultdict(list)
    for route in routes:
        zoning = zoning_of(route)
        by_zone = route.coordinates[np.argsort(zoning.of_stops, kind="stable")]
        ends = zoning.sizes.cumsum().tolist()
        for zone, (lat, lng), start, end in zip(
            zoning.labels[1:], zoning.centres[1:].tolist(), ends, ends[1:], strict=False
        ):
            centre = complex(lat, lng)
            near = (visits for first, visits in found[zone] if abs(first - centre) <= 2 * SAME_PLACE_DEGREES)
            if (visits := next(near, None)) is None:
                found[zone].append((centre, visits := []))
            visits.append(by_zone[start:end])
    return [(zone, visits) for zone, uses in found.items() for _, visits in uses]
