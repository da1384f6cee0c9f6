"""Maps of one route: orders of its stops, side by side or overlaid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pydeck
import shapely

from invroute.arrays import BoolArray, FloatArray, IntArray
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.wording import counted
from invroute_dashboard import theme
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.view import Key, Panel, Strip

_ZONE_MARGIN_DEGREES = 0.00025
_CONTEXT_STOPS = 2500


@dataclass(frozen=True, eq=False)
class Order:
    """One way through a route's stops."""

    title: str
    colour: str
    sequence: IntArray


class RouteMaps:
    """Zones take their colours from the first order, violet to red, and keep them. The overlay and strip need two."""

    def __init__(self, data: Dataset, route: Route, *orders: Order) -> None:
        self._data, self._route, self._orders = data, route, orders
        self._zoning = zoning_of(route)
        self._zone_orders = [self._zoning.visit_order(order.sequence) for order in self._orders]
        visited = self._zone_orders[0][1:].tolist()
        self._colours = dict(zip(visited, theme.ordered_colours(len(visited)), strict=True))

    def side_by_side(self) -> list[Panel]:
        ground = [*self._context(), self._zones()]
        stops = self._stops()
        every_leg = np.ones(len(self._route.stop_ids), dtype=bool)
        return [
            Panel(
                [
                    *ground,
                    *self._legs(order, every_leg, theme.INK, 1.6),
                    self._trail(order),
                    *stops,
                    self._zone_numbers(zone_order),
                    self._ends([order]),
                ],
                order.title,
                order.colour,
            )
            for order, zone_order in zip(self._orders, self._zone_orders, strict=True)
        ]

    def overlay(self) -> list[Panel]:
        first, second = self._orders
        first_only, second_only = (
            _legs_not_in(first.sequence, second.sequence),
            _legs_not_in(second.sequence, first.sequence),
        )
        marks = [
            *self._context(),
            self._zones(opacity=0.15),
            *self._legs(first, ~first_only, theme.rgb(theme.GREY), 1.4),
            *self._legs(first, first_only, theme.rgb(first.colour), 2.4),
            *self._legs(second, second_only, theme.rgb(second.colour), 2.4, dashed=True),
            *map(self._trail, self._orders),
            *self._stops(radius=2.6),
            self._ends(self._orders),
        ]
        return [Panel(marks)]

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
        return Strip((self._orders[0].title, self._orders[1].title), (first, second), colours)

    def _context(self) -> list[pydeck.Layer]:
        """Other days' stops nearby. They trace the streets where no map tiles can be had."""
        if self._data.synthetic or not self._data.train:
            return []
        here = self._route.drop_offs
        points = np.concatenate([route.coordinates[1:] for route in self._data.train])
        reach = 0.7 * np.ptp(here, axis=0).max() + 0.002
        points = points[(np.abs(points - (here.min(axis=0) + here.max(axis=0)) / 2) < reach).all(axis=1)]
        rows = [{"position": position} for position in layers.positions(points[:: len(points) // _CONTEXT_STOPS + 1])]
        return [layers.dots(rows, theme.rgb(theme.GREY, 0.3), 1.1, outlined=False, backdrop=True)]

    def _zones(self, opacity: float = 1.0) -> pydeck.Layer:
        places = [np.argsort(order) for order in self._zone_orders]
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
        return layers.shapes(rows, "fill", "edge", opacity=opacity)

    def _stops(self, radius: float = 3.4) -> list[pydeck.Layer]:
        places = [np.argsort(order.sequence) for order in self._orders]
        depot, *positions = layers.positions(self._route.coordinates)
        rows = []
        for stop, position in enumerate(positions, start=1):
            zone = int(self._zoning.of_stops[stop])
            name = self._zoning.labels[zone]
            tooltip = f"Stop {self._route.stop_ids[stop]}, zone {name}\n{self._places('stop', places, stop)}"
            rows.append({"position": position, "colour": self._colours[zone], "zone": name, "tooltip": tooltip})
        depot_row = {"position": depot, "tooltip": f"Depot {self._route.depot}"}
        return [layers.dots(rows, "colour", radius), layers.icons([depot_row], "square", theme.rgb(theme.RED), 18)]

    def _places(self, kind: str, places: Sequence[IntArray], item: int) -> str:
        return "\n".join(
            f"{order.title}: {kind} {place[item]} of {len(place) - 1}"
            for order, place in zip(self._orders, places, strict=True)
        )

    def _legs(
        self, order: Order, shown: BoolArray, colour: layers.Paint, width: float, *, dashed: bool = False
    ) -> list[pydeck.Layer]:
        """The long legs from and to the depot are drawn lighter, so that they do not cross out the rest."""
        points = self._closed(order)
        starts, ends = points[:-1], points[1:]
        at_depot = np.isin(np.arange(len(starts)), (0, len(starts) - 1))

        def rows(chosen: BoolArray) -> layers.Rows:
            return [{"path": path} for path in layers.positions(np.stack([starts[chosen], ends[chosen]], axis=1))]

        return [
            layers.lines(rows(shown & at_depot), colour, 1.2, dashed=True, opacity=0.3, fades=True),
            layers.lines(rows(shown & ~at_depot), colour, width, dashed=dashed, opacity=0.7, fades=True),
            layers.arrows(starts[shown], ends[shown], colour, 11, fades=True),
        ]

    def _trail(self, order: Order) -> pydeck.Layer:
        return layers.trail(self._closed(order), theme.rgb(order.colour))

    def _zone_numbers(self, zone_order: IntArray) -> pydeck.Layer:
        centres = layers.positions(self._zoning.centres[zone_order[1:]])
        rows = [{"position": centre, "text": str(place)} for place, centre in enumerate(centres, start=1)]
        return layers.labels(rows, 11, get_pixel_offset=[0, -11], sparse=True)

    def _ends(self, orders: Sequence[Order]) -> pydeck.Layer:
        rows = [
            {
                "position": layers.positions(self._route.coordinates[order.sequence[place]]),
                "text": text,
                "colour": theme.rgb(order.colour),
                "offset": [0, -15 if row else 15],
            }
            for row, order in enumerate(orders)
            for text, place in (("Start", min(1, len(order.sequence) - 1)), ("End", -1))
        ]
        return layers.labels(rows, 12, [255, 255, 255], get_background_color="colour", get_pixel_offset="offset")

    def _closed(self, order: Order) -> FloatArray:
        return self._route.coordinates[[*order.sequence, 0]]


def _legs_not_in(sequence: IntArray, other: IntArray) -> BoolArray:
    """For each leg of the closed route: whether the other drives it in neither direction."""
    places = np.argsort(other)[sequence]
    gaps = np.abs(np.roll(places, -1) - places)
    return (gaps != 1) & (gaps != len(sequence) - 1)
