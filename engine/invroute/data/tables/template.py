"""A table to copy from."""

from invroute.data.export.csv_table import table_csv
from invroute.routes.splits import by_depot

_DRIVEN, _TO_PREDICT = 10, 2


def template_csv() -> bytes:
    """Some of the demo city's synthetic routes, which train as they are. In the last, only the depot has a position."""
    from invroute.data.demo import demo_city

    routes = next(iter(by_depot(demo_city().train).values()))[: _DRIVEN + _TO_PREDICT]
    rows = []
    for number, route in enumerate(routes, 1):
        assert route.sequence is not None
        is_driven = number <= _DRIVEN
        for position, stop in enumerate(route.sequence if is_driven else sorted(route.sequence)):
            rows.append(
                {
                    "route_id": f"synthetic-{number:02}",
                    "depot": route.depot,
                    "date": route.date,
                    "stop_id": route.stop_ids[stop],
                    "sequence": position if is_driven or position == 0 else None,
                    "lat": route.coordinates[stop, 0],
                    "lng": route.coordinates[stop, 1],
                    "zone_id": route.zone_ids[stop],
                }
            )
    return table_csv(rows)
