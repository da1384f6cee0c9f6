"""The map of one route in two orders, as Compare and What if both show it."""

from invroute.data.routes import Dataset, Route
from invroute.wording import short_route_id
from invroute_dashboard.figures.routes import Order, RouteMaps
from invroute_dashboard.maps.view import show_map

LAYOUTS = ("Side by side", "Overlaid")


def show_route(data: Dataset, route: Route, first: Order, second: Order, layout: str, *, key: str, height: int) -> None:
    maps = RouteMaps(data, route, first, second)
    overlaid = layout == LAYOUTS[1]
    show_map(
        maps.overlay() if overlaid else maps.side_by_side(),
        key=key,
        fit=route.coordinates[1:] if len(route.coordinates) > 1 else route.coordinates,
        wider=route.coordinates[0],
        synthetic=data.synthetic,
        legend=maps.overlay_legend() if overlaid else (),
        strip=maps.strip(),
        height=height,
    )


def route_label(route: Route) -> str:
    name = short_route_id(route.id)
    return f"{name} · {route.date.day} {route.date:%b %Y}" if route.date else name
