"""The map of one route, as Compare, What if and Data show it."""

from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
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
        fit=route.drop_offs,
        wider=route.depot_point,
        synthetic=data.synthetic,
        legend=maps.overlay_legend() if overlaid else (),
        strip=maps.strip(),
        height=height,
    )


def show_one_order(data: Dataset, route: Route, order: Order, *, key: str, height: int) -> None:
    panels = RouteMaps(data, route, order).side_by_side()
    show_map(panels, key=key, fit=route.drop_offs, wider=route.depot_point, synthetic=data.synthetic, height=height)


def route_label(route: Route) -> str:
    name = short_route_id(route.id)
    return f"{name} · {route.date.day} {route.date:%b %Y}" if route.date and str(route.date) not in name else name
