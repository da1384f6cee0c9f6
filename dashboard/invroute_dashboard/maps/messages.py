"""Turns a browser's message into an event, if it is something that the map allowed."""

from collections.abc import Sequence
from typing import Any

from invroute.errors import InputError
from invroute_dashboard.maps import events
from invroute_dashboard.maps.editing import Editing, Shape, ShapeKind
from invroute_dashboard.maps.parts import Panel

_OUTDATED = "The map has changed since then. Please try again."


def read_event(message: object, panels: Sequence[Panel], editing: Editing | None) -> events.MapEvent:
    """Raises InputError for anything else, with a reason that the visitor can be shown."""
    tools = editing.tools if editing else {}
    kinds = {shown.id: shown.shape.kind for shown in editing.shapes} if editing else {}
    match message:
        case {"type": "picked", "pick": str(pick)} if _is_shown(panels, "pick", pick):
            return events.Picked(pick)
        case {"type": "stop clicked", "stop": stop} if type(stop) is int and _is_shown(panels, "stop", stop):
            return events.StopClicked(stop)
        case {"type": "stop moved", "route": route, "stop": stop, "after": after} if _can_move(
            panels, route, stop, after
        ):
            return events.StopMoved(stop, after)
        case {"type": "shape drawn", "kind": "polygon" | "line" as kind, "corners": list(corners)} if kind in tools:
            return events.ShapeDrawn(_shape(kind, corners))
        case {"type": "shape edited", "id": str(name), "corners": list(corners)} if name in kinds:
            return events.ShapeEdited(name, _shape(kinds[name], corners))
        case {"type": "shape clicked", "id": str(name)} if name in kinds:
            return events.ShapeClicked(name)
        case {"type": "shape removed", "id": str(name)} if name in kinds:
            return events.ShapeRemoved(name)
    raise InputError(_OUTDATED)


def _is_shown(panels: Sequence[Panel], field: str, value: object) -> bool:
    return any(row.get(field) == value for panel in panels for layer in panel.layers for row in layer.data)


def _can_move(panels: Sequence[Panel], route_id: object, stop: object, after: object) -> bool:
    route = next(
        (panel.movable.route for panel in panels if panel.movable and panel.movable.route.id == route_id), None
    )
    if route is None:
        return False
    stops = range(len(route.stop_ids))
    has_place = not route.has_depot if after is None else type(after) is int and after in stops
    return has_place and type(stop) is int and stop in stops and stop != after and not route.is_depot(stop)


def _shape(kind: ShapeKind, corners: list[Any]) -> Shape:
    """The browser gives longitude first."""
    for corner in corners:
        if not (isinstance(corner, list) and len(corner) == 2 and all(type(part) in (int, float) for part in corner)):
            raise InputError("A point of the shape is not a pair of numbers.")
    return Shape(kind, tuple((round(latitude, 6), round(longitude, 6)) for longitude, latitude in corners))
