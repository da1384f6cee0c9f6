"""Routes as GeoJSON: a line for each route, and a point for each stop with its row of the stop table."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from invroute.arrays import IntArray
from invroute.data.export.lines import Line
from invroute.routes.route import Route
from invroute.routes.stop_table import stop_table, table_rows
from invroute.routes.streets import Streets

Feature = dict[str, Any]


def line_feature(route: Route, sequence: IntArray, streets: Streets | None, **properties: Any) -> Feature:
    """The line returns to the depot only if there is one. A lone stop has no line."""
    line = Line.of(streets, route, sequence)
    positions = line.points[:, ::-1].tolist()
    if streets:
        properties["straight_legs"] = line.straight_legs
    stops = [route.stop_ids[stop] for stop in sequence.tolist()]
    return {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": positions} if len(positions) > 1 else None,
        "properties": {"route_id": route.id, "depot": route.depot, **properties, "stops": stops},
    }


def stop_features(routes: Iterable[Route]) -> Iterator[Feature]:
    """An unrouted order is a feature with no geometry."""
    for row in table_rows(stop_table(routes)):
        lat, lng = row.pop("lat"), row.pop("lng")
        point = None if lat is None else {"type": "Point", "coordinates": [lng, lat]}
        yield {"type": "Feature", "geometry": point, "properties": row}


def collection_bytes(lines: Iterable[Feature], stops: Iterable[Feature]) -> bytes:
    features = [*(line for line in lines if line["geometry"]), *stops]
    return json.dumps({"type": "FeatureCollection", "features": features}, default=str).encode()
