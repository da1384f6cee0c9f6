"""The update that a correction caused, on the map."""

from collections.abc import Callable

import numpy as np
import pydeck

from invroute.lastmile import Lesson
from invroute.routes.dataset import Dataset
from invroute_dashboard import theme
from invroute_dashboard.figures.routes import Order, RouteMaps
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.events import MapEvent
from invroute_dashboard.maps.parts import Panel
from invroute_dashboard.maps.view import show_map
from invroute_dashboard.pages.what_if.maps import HEIGHT
from invroute_dashboard.sections.streets import StreetLines


def show_lesson(data: Dataset, lesson: Lesson, order: Order, *, key: str, on_event: Callable[[MapEvent], None]) -> None:
    """Figure 2's third panel on the map, beside the new prediction."""
    route = lesson.prediction.route
    stops = [{"position": position} for position in layers.positions(route.drop_offs)]
    nodes = lesson.model.kind.nodes(route)
    visited = nodes.centres[nodes.visit_order(order.sequence)[1:]]
    marks = [
        layers.lines(layers.path_rows([visited]), theme.rgb(theme.GREY, 0.7), 1.4),
        layers.dots(stops, theme.rgb(theme.GREY, 0.6), 2.2, outlined=False),
        *_moves(lesson, 1, theme.FALLS, "cheaper"),
        *_moves(lesson, -1, theme.RISES, "dearer"),
    ]
    if route.depot_point is not None:
        marks.append(layers.icons([{"position": layers.positions(route.depot_point)}], "square", theme.INK, 18))
    streets = StreetLines(data, key)
    maps = RouteMaps(data, route, order, lines=streets.of(route, order.sequence))
    show_map(
        [Panel(marks, "The first update"), *maps.side_by_side()],
        key=key,
        fit=route.drop_offs,
        wider=route.depot_point,
        synthetic=data.synthetic,
        schematic=data.schematic,
        on_event=on_event,
        height=HEIGHT,
    )
    streets.show_switch(
        f":green[**Green**] moves between {lesson.model.kind.noun}s are only yours, and get cheaper. "
        "Dashed :red[**red**] ones are only the model's, and get dearer."
    )


def _moves(lesson: Lesson, sign: int, colour: str, change: str) -> list[pydeck.Layer]:
    nodes = lesson.nodes
    pairs = [pair for pair in np.argwhere(lesson.subgradient * sign > 0).tolist() if nodes.has_depot or all(pair)]
    # Each move keeps to its right, so that a move and its reverse both show.
    aside, legs = 0.006 * np.ptp(lesson.prediction.route.drop_offs, axis=0).max(), []
    for pair in pairs:
        north, east = np.diff(nodes.centres[pair], axis=0)[0]
        legs.append(nodes.centres[pair] + aside * np.array([-east, north]) / (np.hypot(north, east) or 1))
    rows = [
        row | {"tooltip": f"{nodes.labels[origin]} → {nodes.labels[destination]} gets {change}"}
        for row, (origin, destination) in zip(layers.path_rows(legs), pairs, strict=True)
    ]
    paint = theme.rgb(colour)
    return [layers.lines(rows, paint, 3.5, dashed=sign < 0), layers.arrows_along(legs, paint, 15)]
