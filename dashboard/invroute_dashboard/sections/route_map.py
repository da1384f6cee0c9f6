"""The map of one route, as Compare, What if and Data show it."""

from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.wording import short_route_id
from invroute_dashboard.figures.routes import Order, RouteMaps
from invroute_dashboard.maps.view import show_map
from invroute_dashboard.sections.streets import StreetLines

LAYOUTS = ("Side by side", "Overlaid")


def show_route(
    data: Dataset, route: Route, first: Order, second: Order, layout: str, *, key: str, height: int, caption: str = ""
) -> None:
    streets = StreetLines(data, key)
    maps = RouteMaps(data, route, first, second, lines=streets.of(route, first.sequence, second.sequence))
    overlaid = layout == LAYOUTS[1]
    show_map(
        maps.overlay() if overlaid else maps.side_by_side(),
        key=key,
        fit=route.drop_offs,
        wider=route.depot_point,
        synthetic=data.synthetic,
        schematic=data.schematic,
        legend=maps.overlay_legend() if overlaid else (),
        strip=maps.strip(),
        height=height,
    )
    streets.show_switch(caption)


def show_one_order(data: Dataset, route: Route, order: Order, *, key: str, height: int) -> None:
    streets = StreetLines(data, key)
    panels = RouteMaps(data, route, order, lines=streets.of(route, order.sequence)).side_by_side()
    show_map(
        panels,
        key=key,
        fit=route.drop_offs,
        wider=route.depot_point,
        synthetic=data.synthetic,
        schematic=data.schematic,
        height=height,
    )
    streets.show_switch()


def route_label(route: Route) -> str:
    name = short_route_id(route.id)
    return f"{name} · {route.date.day} {route.date:%b %Y}" if route.date and str(route.date) not in name else name
