"""Plans of one day on linked maps, coloured by vehicle."""

from collections.abc import Iterable, Mapping
from itertools import compress

import numpy as np
import pydeck

from invroute.arrays import FloatArray
from invroute.fleet import DayPlan
from invroute.fleet.results.comparison import Change
from invroute.fleet.vehicles import natural_order
from invroute.routes.dataset import Dataset
from invroute.routes.geography import metres_between
from invroute.wording import clock_time
from invroute_dashboard import theme
from invroute_dashboard.figures.fallbacks import fallback_marks
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.lanes import in_lanes
from invroute_dashboard.maps.parts import Key, Panel
from invroute_dashboard.maps.paths import RoutePath
from invroute_dashboard.maps.view import show_map
from invroute_dashboard.sections.streets import StreetLines

# Grey is kept for the orders that have no vehicle.
_COLOURS = (*theme.CATEGORIES[:6], "#66a83d", "#3fb6e8", "#a5683f", "#5b5bd6", "#c2408f", "#8f9a1c")
_MOST_KEYS = 16
_MOST_LABELS = 150
_LANE_PIXELS = 2.8


def vehicle_colours(plans: Iterable[DayPlan]) -> dict[str, str]:
    names = sorted({name for made in plans for name in made.vehicles}, key=natural_order)
    return {name: _COLOURS[place % len(_COLOURS)] for place, name in enumerate(names)}


def show_plans(
    data: Dataset, plans: Mapping[str, DayPlan], colours: dict[str, str], moved: Mapping[str, list[Change]]
) -> None:
    orders = next(iter(plans.values())).day.orders
    core = _core(orders.coordinates)
    legend = [Key(name, colour) for name, colour in colours.items()] if len(colours) <= _MOST_KEYS else []
    legend += [Key("Depot", theme.RED, "square")] * orders.has_depot
    legend += [Key("Changed vehicle", theme.INK, "ring")] * any(moved.values())
    legend += [Key("Not placed", theme.GREY, "dot")] * any(made.reasons for made in plans.values())
    streets = StreetLines(data, "plans")
    fallbacks = fallback_marks(orders, data.streets.fallbacks(orders), []) if data.streets else []
    show_map(
        [
            Panel([*fallbacks, *_marks(made, colours, moved.get(title, []), streets)], title)
            for title, made in plans.items()
        ],
        key=f"plans {len(plans)}",
        fit=core,
        wider=orders.coordinates if len(core) < len(orders.coordinates) else None,
        wider_label="All stops",
        synthetic=data.synthetic,
        schematic=data.schematic,
        legend=legend,
        height=430,
    )
    streets.show_switch()


def _core(points: FloatArray) -> FloatArray:
    """Without the few far stops that would squeeze all the others into a corner."""
    metres = metres_between(points, np.median(points, axis=0)[None])[:, 0]
    return points[metres <= 3 * np.quantile(metres, 0.75)]


def _marks(made: DayPlan, colours: dict[str, str], moved: list[Change], streets: StreetLines) -> list[pydeck.Layer]:
    day, orders = made.day, made.day.orders
    places = dict(zip(range(1, day.nodes), layers.positions(orders.coordinates[orders.drop_off_rows]), strict=True))
    was = {change.node: f"\nThe planner chose {', '.join(change.was)}" for change in moved}
    arrows, stops = [], []
    paths: layers.Rows = []
    for name, tour, clock, route in zip(made.vehicles, made.tours, made.timetables, made.routes, strict=True):
        assert route.sequence is not None
        colour, path = theme.rgb(colours[name]), RoutePath(route, route.sequence, streets.of(route, route.sequence))
        paths.append(
            {"path": layers.positions(path.between_drop_offs), "colour": colour, "width": 2.2, "tooltip": name}
        )
        paths += [
            {"path": layers.positions(leg), "colour": theme.rgb(colours[name], 0.6), "width": 1.3, "tooltip": name}
            for leg in compress(path.legs, path.at_depot)
        ]
        arrows.append(layers.arrows_along(list(compress(path.legs, ~path.at_depot)), colour, 11))
        for place, (node, start) in enumerate(zip(tour.tolist(), clock.starts.tolist(), strict=True), start=1):
            tip = f"{day.stop_id(node)}\n{name}, stop {place} of {len(tour)}, at {clock_time(start)}{was.get(node, '')}"
            stops.append({"position": places[node], "colour": colour, "tooltip": tip})
    stops += [
        {"position": places[node], "colour": theme.rgb(theme.GREY), "tooltip": f"{day.stop_id(node)}\n{reason}"}
        for node, reason in made.reasons.items()
    ]
    radius = 4.2 if day.nodes <= _MOST_LABELS else 2.6
    marks = [
        layers.lines(in_lanes(paths, [path["tooltip"] for path in paths], _LANE_PIXELS), "colour", "width"),
        *arrows,
        layers.dots([{"position": places[node]} for node in was], theme.INK, radius + 2.6, outlined=False),
        layers.dots(stops, "colour", radius),
    ]
    if orders.depot_point is not None:
        marks.append(layers.depot(orders.depot_point, day.depot))
    if made.schematic and day.nodes <= _MOST_LABELS:
        names = [{"position": place, "text": day.stop_id(node)} for node, place in places.items()]
        marks.append(layers.labels(names, 10, sparse=True, get_pixel_offset=[0, -13]))
    return marks
