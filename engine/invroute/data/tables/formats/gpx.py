"""GPX: its routes, or else its tracks, or else its waypoints as one route."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any

from invroute.data.tables.cells import damage_named, table_of_records
from invroute.data.tables.table import Table
from invroute.errors import InputError

_LONGEST_TRACK = 300
"""A track of more points, mostly without names, records the road and not the stops."""


def gpx_table(path: Path, data: bytes) -> Table:
    """The caller has checked that the file defines no entities."""
    import gpxpy

    with damage_named(path, "GPX file"):
        declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", data)
        text = data.decode(declared[1].decode() if declared else json.detect_encoding(data))
        document = gpxpy.parse(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    routes: list[tuple[str | None, list[Any]]] = [(route.name, route.points) for route in document.routes]
    unrouted = {id(route.points): _ours(route.extensions, "unrouted") for route in document.routes}
    tracks = [(track.name, [p for segment in track.segments for p in segment.points]) for track in document.tracks]
    notes = []
    if not routes and tracks and not document.waypoints:
        if any(_is_trace(points) for _, points in tracks):
            raise InputError(
                f"{path} holds a GPS track, which records the road and not the stops. "
                "Export the stops as a GPX route or as waypoints."
            )
        routes = list(tracks)
        notes.append("The file has only tracks, so each point of a track was taken for a stop.")
    elif not routes:
        routes = [(None, document.waypoints)]
        if all(point.time for point in document.waypoints):
            document.waypoints.sort(key=lambda point: point.time.timestamp() if point.time else 0)
        notes.append("The file has no GPX route, so its waypoints were taken as one, by their times or else as listed.")
    seen: Counter[str] = Counter()
    records = []
    for name, points in routes:
        seen[name := name or path.stem] += 1
        route_id = name if seen[name] == 1 else f"{name} #{seen[name]}"
        records += [_record(route_id, position, point) for position, point in enumerate(points, 1)]
        records += [
            {"route_id": route_id, "stop_id": order.get("name"), "type": "Dropoff", **_columns(order)}
            for order in unrouted.get(id(points), ())
        ]
    if not records:
        raise InputError(f"{path} holds no route, track or waypoint. Check that it is the right file.")
    table = table_of_records(path, records)
    table.notes = notes
    return table


def _record(route_id: str, position: int, point: Any) -> dict[str, Any]:
    columns = _columns(point.extensions)
    record = {"route_id": route_id, "stop_id": point.name, "lat": point.latitude, "lng": point.longitude}
    record |= {"type": point.type, **(columns or {"time": point.time, "description": point.description})}
    # The order of the points counts, since an app may have changed it. An empty sequence marks a route to predict.
    return record | {"sequence": position if columns.get("sequence", True) else None}


def _columns(extensions: Iterable[Any]) -> dict[str, str | None]:
    """The stop table's other columns, which invroute's own GPX files carry as extensions."""
    return {column.get("name", ""): column.text for column in _ours(extensions, "column")}


def _ours(extensions: Iterable[Any], tag: str) -> list[Any]:
    return [element for element in extensions if element.tag == f"{{urn:invroute}}{tag}"]


def _is_trace(points: list[Any]) -> bool:
    if sum(bool(point.name) for point in points) > len(points) / 2:
        return False
    pauses = sorted(a.time_difference(b) or 0 for a, b in pairwise(points) if a.time and b.time)
    return len(points) > _LONGEST_TRACK or (bool(pauses) and pauses[len(pauses) // 2] <= 30)
