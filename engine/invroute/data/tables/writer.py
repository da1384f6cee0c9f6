"""Routes as a table with one row a stop, in the form that the reader takes."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from invroute.data.export import table_csv
from invroute.data.routes import Route, by_depot

_TEMPLATE_ROUTES = 12
_TEMPLATE_TO_PREDICT = 2


def stop_rows(route: Route, order: Iterable[int] | None) -> Iterator[dict[str, Any]]:
    """One route's rows. With no `order` only the depot gets a position, which makes it a route to predict."""
    for position, stop in enumerate(range(len(route.stop_ids)) if order is None else order):
        yield {
            "route_id": route.id,
            "depot": route.depot,
            "date": route.date,
            "stop_id": route.stop_ids[stop],
            "sequence": None if order is None and position else position,
            "lat": route.coordinates[stop, 0],
            "lng": route.coordinates[stop, 1],
            "zone_id": route.zone_ids[stop],
        }


def template_csv() -> bytes:
    """A table to copy from, which trains as it is: a few of the demo city's synthetic routes, and some to predict."""
    from invroute.data.demo import demo_city

    routes: Sequence[Route] = next(iter(by_depot(demo_city().train).values()))[:_TEMPLATE_ROUTES]
    driven = len(routes) - _TEMPLATE_TO_PREDICT
    return table_csv(
        row | {"route_id": f"synthetic-{index + 1:02}"}
        for index, route in enumerate(routes)
        for row in stop_rows(route, route.sequence if index < driven else None)
    )
