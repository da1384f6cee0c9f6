"""Maps of where depots deliver: their zones, areas, regions and routes."""

import zlib
from collections.abc import Collection, Mapping, Sequence
from itertools import compress

import numpy as np
import pydeck

from invroute.arrays import FloatArray
from invroute.lastmile.zones.hierarchy import Finishing
from invroute.lastmile.zones.outlines import Shape
from invroute.lastmile.zones.zoning import driver_order, zoning_of
from invroute.routes.route import Route
from invroute.wording import counted
from invroute_dashboard import theme
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.parts import Key
from invroute_dashboard.maps.paths import LegLines, RoutePath
from invroute_dashboard.pages.explore.figures import QUALITY_COLOURS, quality_of

_FINISHING_BANDS = (
    (0.9, "90% or more", theme.BLUE),
    (0.6, "60 to 90%", theme.CATEGORIES[4]),
    (0.0, "under 60%", theme.CATEGORIES[3]),
)
FINISHING_KEYS = [
    Key(f"Finished in one go: {label}" if low == 0.9 else label, colour, "square")
    for low, label, colour in _FINISHING_BANDS
]
_MOST_LABELS = 24
MOST_ROUTES_IN_FULL = 60
"""More than this are drawn through their zones' centres, which keeps the map quick and legible."""


def depot_layers(depots: Mapping[str, Sequence[Route]], chosen: str) -> list[pydeck.Layer]:
    """Each depot and the middle of each of its routes. Open routes have only a name. A click picks the depot."""
    marks, reach = [], []
    for name, routes in depots.items():
        colour = theme.RED if name == chosen else theme.GREY
        row = {"pick": name, "tooltip": f"{name}: {counted(len(routes), 'route')}"}
        home = next((route.depot_point for route in routes if route.has_depot), None)
        spot = routes[0].coordinates.mean(axis=0) if home is None else home
        marks.append({**row, "colour": theme.rgb(colour), "position": layers.positions(spot), "text": name})
        some = routes[:: len(routes) // 120 + 1]
        middles = layers.positions(np.array([route.coordinates.mean(axis=0) for route in some]))
        reach += [{**row, "position": middle, "colour": theme.rgb(colour, 0.35)} for middle in middles]
    # Depots of one city share a spot on a map of the country, so their names are stacked.
    spots = np.array([mark["position"] for mark in marks])
    crowded = np.linalg.norm(spots[:, None] - spots, axis=2) <= np.ptp(spots, axis=0).max() / 12
    for mark, earlier in zip(marks, np.tril(crowded, -1).sum(axis=1).tolist(), strict=True):
        mark["offset"] = [0, 17 * earlier if earlier else -16]
    marks.sort(key=lambda mark: mark["pick"] == chosen)
    homes = [mark for mark in marks if any(route.has_depot for route in depots[str(mark["pick"])])]
    return [
        layers.dots(reach, "colour", 2.5, outlined=False),
        layers.icons(homes, "square", "colour", 14),
        layers.labels(marks, 11, get_pixel_offset="offset"),
    ]


def shape_layers(
    shapes: Sequence[Shape],
    level: str,
    names: Collection[str],
    finished: Mapping[str, Finishing],
    by_habit: bool,
) -> list[pydeck.Layer]:
    """The zones, areas or regions of these names. Where there are few regions, they are labelled."""
    shown = [shape for shape in shapes if shape.name in names]
    regions = sorted({shape.region for shape in shapes})
    hues = {region: theme.CATEGORIES[place % len(theme.CATEGORIES)] for place, region in enumerate(regions)}
    rows = []
    for shape in shown:
        colour = theme.rgb(hues[shape.region], 0.34 + 0.08 * (zlib.crc32(shape.name.encode()) % 4))
        tooltip = f"{level.capitalize()} {shape.name}"
        if habit := finished.get(shape.name):
            tooltip += (
                f"\nOn {counted(habit.served, 'route')}\nFinished in one go on {habit.finished} ({habit.share:.0%})"
            )
        if by_habit:
            bands = (colour for low, _, colour in _FINISHING_BANDS if habit and habit.share >= low)
            colour = theme.rgb(next(bands, theme.GREY), 0.45)
        rows.append({"outline": layers.positions(shape.outline), "colour": colour, "tooltip": tooltip})
    marks = [layers.shapes(rows, "colour", theme.PAPER, get_line_width=0.9 if len(rows) < 500 else 0.4)]
    served = sorted({shape.region for shape in shown})
    if len(served) <= _MOST_LABELS:
        outlines = [np.concatenate([shape.outline for shape in shown if shape.region == region]) for region in served]
        tags = [
            {"position": layers.positions(np.median(outline, axis=0)), "text": region}
            for region, outline in zip(served, outlines, strict=True)
        ]
        marks.append(layers.labels(tags))
    return marks


def route_layer(routes: Sequence[Route], labels: Mapping[str, str]) -> pydeck.Layer:
    """The drivers' routes, without the drives from and to the depot. A click picks the route."""
    in_full = len(routes) <= MOST_ROUTES_IN_FULL
    rows = [
        {
            "path": layers.positions(_stops(route) if in_full else zoning_of(route).places(driver_order(route))),
            "colour": theme.rgb(QUALITY_COLOURS[quality_of(route)], 0.9 if in_full else 0.6),
            "tooltip": f"{labels[route.id]}\n{counted(route.drop_off_count, 'stop')}\nQuality: {quality_of(route)}",
            "pick": route.id,
        }
        for route in routes
        if route.sequence is not None
    ]
    return layers.lines(rows, "colour", 1.6)


def chosen_route_layers(route: Route, lines: LegLines | None = None) -> list[pydeck.Layer]:
    stops = _stops(route)
    dots = layers.dots([{"position": stop} for stop in layers.positions(stops)], theme.INK, 2.2, outlined=False)
    if route.sequence is None:
        return [dots]
    path = RoutePath(route, route.sequence, lines)
    line = layers.lines(layers.path_rows([path.between_drop_offs]), theme.INK, 1.8)
    return [line, dots, layers.arrows_along(list(compress(path.legs, ~path.at_depot)), theme.INK, 11)]


def _stops(route: Route) -> FloatArray:
    return route.coordinates[route.drop_off_rows if route.sequence is None else route.visits(route.sequence)]
