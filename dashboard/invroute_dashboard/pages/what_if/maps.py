"""What if's maps: orders of one route among the rules, and the update that a correction caused."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pydeck
import shapely

from invroute.errors import InputError
from invroute.lastmile import Lesson, Rule
from invroute.lastmile.rules.rule import RULE_LABELS
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute_dashboard import theme
from invroute_dashboard.figures.routes import Order, RouteMaps
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.editing import Editing, Shape, ShapeKind, ShownShape
from invroute_dashboard.maps.events import MapEvent
from invroute_dashboard.maps.parts import Panel
from invroute_dashboard.maps.view import show_map
from invroute_dashboard.sections.streets import StreetLines

_HEIGHT = 470
_OTHER_STOPS = 3000
_AREA_COLOUR, _BARRIER_COLOUR = theme.CATEGORIES[3], theme.RED


def titled(name: str, minutes: float) -> str:
    return f"{name} · {minutes:.0f}\N{NO-BREAK SPACE}min"


def show_orders(
    data: Dataset,
    route: Route,
    *orders: Order,
    key: str,
    rules: Sequence[Rule] = (),
    tools: Mapping[ShapeKind, str] | None = None,
    others: Sequence[Route] = (),
    on_event: Callable[[MapEvent], None] | None = None,
    caption: str = "",
) -> None:
    """With `tools`, the rules can be drawn and edited. The stops of `others` show where else a rule would matter."""
    numbered = [(number, rule, _shape(rule) if tools is not None else None) for number, rule in enumerate(rules, 1)]
    editable = [_shown(number, rule, shape) for number, rule, shape in numbered if shape]
    fixed = [(number, rule) for number, rule, shape in numbered if not shape and rule.enabled]
    elsewhere = np.concatenate([other.drop_offs for other in others]) if others else None
    dots = [] if elsewhere is None else layers.positions(elsewhere[:: len(elsewhere) // _OTHER_STOPS + 1])
    faint = theme.rgb(theme.GREY, 0.55)
    extras = [
        layers.dots([{"position": dot} for dot in dots], faint, 1.6, outlined=False, backdrop=True),
        *_outlines(fixed),
    ]
    streets = StreetLines(data, key)
    maps = RouteMaps(data, route, *orders, lines=streets.of(route, *(order.sequence for order in orders)))
    panels = [replace(panel, layers=[*panel.layers, *extras]) for panel in maps.side_by_side()]
    if tools is not None:
        _pass_taps_through_stops(panels)
    show_map(
        panels,
        key=key,
        fit=route.drop_offs,
        wider=route.depot_point if elsewhere is None else elsewhere,
        wider_label="Depot" if elsewhere is None else "All routes",
        synthetic=data.synthetic,
        schematic=data.schematic,
        editing=None if tools is None else Editing(editable, tools),
        on_event=on_event,
        height=_HEIGHT,
    )
    streets.show_switch(caption)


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
        height=_HEIGHT,
    )
    streets.show_switch(
        f":green[**Green**] moves between {lesson.model.kind.noun}s are only yours, and get cheaper. "
        "Dashed :red[**red**] ones are only the model's, and get dearer."
    )


def geometry_of(shape: Shape) -> Any:
    """Rounded to about a metre, which keeps links short."""
    points = np.round(shape.corners, 5)[:, ::-1]
    return shapely.Polygon(points) if shape.kind == "polygon" else shapely.LineString(points)


def _pass_taps_through_stops(panels: Sequence[Panel]) -> None:
    """A stop that can be clicked takes the tap, and on a phone a finger always hits one before the shape under it."""
    for row in (row for panel in panels for layer in panel.layers for row in layer.data):
        row.pop("stop", None)


def _shape(rule: Rule) -> Shape | None:
    """None for a loaded shape that the map cannot edit: one in several parts, with a hole, or with many corners."""
    if len(_strokes(rule)) == 1:
        corners = tuple(map(tuple, _strokes(rule)[0].tolist()))
        with suppress(InputError):
            return Shape("polygon", corners[:-1]) if rule.is_area else Shape("line", corners)
    return None


def _strokes(rule: Rule) -> list[Any]:
    lines = rule.geometry.boundary if rule.is_area else rule.geometry
    return [shapely.get_coordinates(line)[:, ::-1] for line in shapely.get_parts(lines)]


def _colour(rule: Rule) -> str:
    return theme.GREY if not rule.enabled else _AREA_COLOUR if rule.is_area else _BARRIER_COLOUR


def _label(number: int, rule: Rule) -> str:
    return f"{number} · {RULE_LABELS[rule.kind]}{'' if rule.enabled else ' (off)'}"


def _shown(number: int, rule: Rule, shape: Shape) -> ShownShape:
    return ShownShape(str(number), shape, _colour(rule), _label(number, rule), dashed=not rule.is_firm)


def _outlines(rules: Sequence[tuple[int, Rule]]) -> list[pydeck.Layer]:
    lines = [
        row | {"colour": theme.rgb(_colour(rule))} for _, rule in rules for row in layers.path_rows(_strokes(rule))
    ]
    names = [{"position": layers.positions(_strokes(rule)[0][0]), "text": _label(at, rule)} for at, rule in rules]
    return [layers.lines(lines, "colour", 2.5), layers.labels(names)]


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
