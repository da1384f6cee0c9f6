"""Maps of one route: orders of its stops, side by side or overlaid."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pydeck
import shapely

from invroute.arrays import BoolArray, IntArray
from invroute.lastmile.nodes import stop_nodes
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.wording import counted
from invroute_dashboard import theme
from invroute_dashboard.figures.fallbacks import fallback_marks
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.parts import Key, Panel, Strip
from invroute_dashboard.maps.paths import LegLines, RoutePath

_ZONE_MARGIN_DEGREES = 0.00025
_CONTEXT_STOPS = 2500
_MOST_NUMBERS = 30


@dataclass(frozen=True, eq=False)
class Order:
    """One way through a route's stops."""

    title: str
    colour: str
    sequence: IntArray
    movable: bool = False
    """Whether a visitor may drag its stops."""
    by_stop: bool = False
    """Whether it was made stop by stop, so that zones would explain nothing about it."""


class RouteMaps:
    """Zones take their colours from the first order, violet to red, and keep them. The overlay and strip need two.

    Single stops take the place of zones if the route has none, or if an order was made stop by stop.
    """

    def __init__(self, data: Dataset, route: Route, *orders: Order, lines: LegLines | None = None) -> None:
        self._data, self._route, self._orders = data, route, orders
        self._paths = {order: RoutePath(route, order.sequence, lines) for order in orders}
        self._on_streets = bool(lines)
        self._fallbacks = data.streets.fallbacks(route) if data.streets else None
        self._by_stop = any(order.by_stop for order in orders) or not any(route.zone_ids)
        self._zoning = stop_nodes(route) if self._by_stop else zoning_of(route)
        self._zone_orders = [self._zoning.visit_order(order.sequence) for order in self._orders]
        visited = self._zone_orders[0][1:].tolist()
        self._colours = dict(zip(visited, theme.ordered_colours(len(visited)), strict=True))

    def side_by_side(self) -> list[Panel]:
        ground = [*self._context(), *self._zones()]
        stops = self._stops()
        return [
            Panel(
                [
                    *ground,
                    *self._legs(order, theme.rgb(order.colour), 2),
                    self._trail(order),
                    *fallback_marks(self._route, self._fallbacks, [order.sequence]),
                    *stops,
                    self._zone_numbers(zone_order),
                    self._ends([order]),
                ],
                order.title,
                order.colour,
                self._movable([order]),
            )
            for order, zone_order in zip(self._orders, self._zone_orders, strict=True)
        ]

    def overlay(self) -> list[Panel]:
        first, second = self._orders
        first_only = self._paths[first].legs_not_in(self._paths[second])
        second_only = self._paths[second].legs_not_in(self._paths[first])
        # Different legs often take the same street, where a band still shows on both sides of the other line.
        banded = list(compress(self._paths[first].legs, first_only & ~self._paths[first].at_depot & self._on_streets))
        marks = [
            *self._context(),
            *self._zones(opacity=0.15),
            layers.lines(layers.path_rows(banded), theme.rgb(first.colour, 0.3), 7, fades=True),
            *self._legs(first, theme.rgb(theme.GREY), 1.4, shown=~first_only),
            *self._legs(first, theme.rgb(first.colour), 1.4 if self._on_streets else 2.4, shown=first_only),
            *self._legs(second, theme.rgb(second.colour), 2.4, shown=second_only, dashed=True),
            *map(self._trail, self._orders),
            *fallback_marks(self._route, self._fallbacks, [first.sequence, second.sequence]),
            *self._stops(radius=2.6),
            self._ends(self._orders),
        ]
        return [Panel(marks, movable=self._movable(self._orders))]

    def overlay_legend(self) -> list[Key]:
        first, second = self._orders
        return [
            Key("Both, in either direction", theme.GREY),
            Key(f"{first.title} only", first.colour),
            Key(f"{second.title} only", second.colour, "dashed"),
        ]

    def strip(self) -> Strip:
        first, second = (self._zoning.names(order) for order in self._zone_orders)
        colours = {self._zoning.labels[zone]: colour for zone, colour in self._colours.items()}
        return Strip((self._orders[0].title, self._orders[1].title), (first, second), colours, self._by_stop)

    def _context(self) -> list[pydeck.Layer]:
        """Other days' stops nearby."""
        if self._data.synthetic or not self._data.train:
            return []
        here = self._route.drop_offs
        points = np.concatenate([route.drop_offs for route in self._data.train])
        reach = 0.7 * np.ptp(here, axis=0).max() + 0.002
        points = points[(np.abs(points - (here.min(axis=0) + here.max(axis=0)) / 2) < reach).all(axis=1)]
        return [layers.specks(points, _CONTEXT_STOPS)]

    def _zones(self, opacity: float = 1.0) -> list[pydeck.Layer]:
        if self._by_stop:
            return []
        places = [_numbered(order[1:]) for order in self._zone_orders]
        rows = []
        for zone, colour in self._colours.items():
            points = self._route.coordinates[self._zoning.stops_in(zone)]
            outline = shapely.multipoints(points).convex_hull.buffer(_ZONE_MARGIN_DEGREES, quad_segs=3).exterior
            name = self._zoning.labels[zone]
            rows.append(
                {
                    "outline": layers.positions(np.array(outline.coords)),
                    "fill": [*colour, 48],
                    "edge": [*colour, 170],
                    "zone": name,
                    "tooltip": f"Zone {name}, {counted(len(points), 'stop')}\n{self._places('zone', places, zone)}",
                }
            )
        return [layers.shapes(rows, "fill", "edge", opacity=opacity)]

    def _stops(self, radius: float = 3.4) -> list[pydeck.Layer]:
        route = self._route
        places = [_numbered(route.visits(order.sequence)) for order in self._orders]
        rows = []
        for stop, position in list(enumerate(layers.positions(route.coordinates)))[route.drop_off_rows]:
            zone = int(self._zoning.of_stops[stop])
            name = self._zoning.labels[zone]
            within = "" if self._by_stop else f", zone {name}"
            tooltip = f"Stop {route.stop_ids[stop]}{within}\n{self._places('stop', places, stop)}"
            colour = self._colours[zone]
            rows.append({"position": position, "colour": colour, "zone": name, "stop": stop, "tooltip": tooltip})
        dots = layers.dots(rows, "colour", radius + self._by_stop, grows=self._by_stop)
        if route.depot_point is None:
            return [dots]
        return [dots, layers.depot(route.depot_point, route.depot)]

    def _places(self, kind: str, places: Sequence[dict[int, int]], item: int) -> str:
        return "\n".join(
            f"{order.title}: {kind} {place[item]} of {len(place)}"
            for order, place in zip(self._orders, places, strict=True)
        )

    def _legs(
        self, order: Order, colour: layers.Paint, width: float, *, shown: BoolArray | bool = True, dashed: bool = False
    ) -> list[pydeck.Layer]:
        """The long legs from and to the depot are drawn lighter, so that they do not cross out the rest."""
        legs, at_depot = self._paths[order].legs, self._paths[order].at_depot
        long, short = (list(compress(legs, shown & part)) for part in (at_depot, ~at_depot))
        return [
            layers.lines(layers.path_rows(long), colour, 1.2, dashed=True, opacity=0.4, fades=True),
            layers.lines(layers.path_rows(short), colour, width, dashed=dashed, fades=True),
            layers.arrows_along(long + short, colour, 11, fades=True),
        ]

    def _movable(self, orders: Sequence[Order]) -> RoutePath | None:
        return next((self._paths[order] for order in orders if order.movable), None)

    def _trail(self, order: Order) -> pydeck.Layer:
        return layers.trail(self._paths[order], theme.rgb(order.colour))

    def _zone_numbers(self, zone_order: IntArray) -> pydeck.Layer:
        centres = layers.positions(self._zoning.centres[zone_order[1:]])
        rows = [{"position": centre, "text": str(place)} for place, centre in enumerate(centres, start=1)]
        if self._by_stop:  # A number on each of a hundred stops would hide the route.
            every = 1 if len(rows) <= _MOST_NUMBERS else 5 * -(-len(rows) // (5 * _MOST_NUMBERS))
            rows = rows[every - 1 :: every]
        return layers.labels(rows, 11, get_pixel_offset=[0, -11], sparse=True)

    def _ends(self, orders: Sequence[Order]) -> pydeck.Layer:
        rows = [
            {
                "position": layers.positions(self._route.coordinates[stop]),
                "text": text,
                "colour": theme.rgb(order.colour),
                "offset": [aside, -15 if row else 15],
            }
            for row, order in enumerate(orders)
            for ends in [self._first_and_last(order)]
            for text, stop, aside in zip(("Start", "End"), ends, self._steps_aside(ends), strict=False)
        ]
        return layers.labels(rows, 12, [255, 255, 255], get_background_color="colour", get_pixel_offset="offset")

    def _steps_aside(self, ends: list[int]) -> tuple[int, int]:
        """Pixels to the right for each label. A round often ends near its start, where one would hide the other."""
        if len(ends) < 2:
            return 0, 0
        first, last = self._route.coordinates[ends]
        if np.abs(first - last).max() > np.ptp(self._route.drop_offs, axis=0).max() / 6:
            return 0, 0
        return (-18, 18) if first[1] <= last[1] else (18, -18)

    def _first_and_last(self, order: Order) -> list[int]:
        visits = self._route.visits(order.sequence).tolist()
        return visits[:1] + visits[1:][-1:]


def _numbered(items: IntArray) -> dict[int, int]:
    return {item: place for place, item in enumerate(items.tolist(), start=1)}
