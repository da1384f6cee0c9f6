"""What if's map: orders of one route among the rules."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from invroute.lastmile import Rule
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute_dashboard.figures.routes import Order, RouteMaps
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.editing import Editing, ShapeKind
from invroute_dashboard.maps.events import MapEvent
from invroute_dashboard.maps.parts import Panel
from invroute_dashboard.maps.view import show_map
from invroute_dashboard.pages.what_if.rule_shapes import rule_marks
from invroute_dashboard.sections.streets import StreetLines

HEIGHT = 470
_OTHER_STOPS = 3000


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
    editable, extras = rule_marks(rules, editable=tools is not None)
    elsewhere = np.concatenate([other.drop_offs for other in others]) if others else None
    if elsewhere is not None:
        extras.append(layers.specks(elsewhere, _OTHER_STOPS, 0.55, 1.6))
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
        height=HEIGHT,
    )
    streets.show_switch(caption)


def _pass_taps_through_stops(panels: Sequence[Panel]) -> None:
    """A stop that can be clicked takes the tap, and on a phone a finger always hits one before the shape under it."""
    for row in (row for panel in panels for layer in panel.layers for row in layer.data):
        row.pop("stop", None)
