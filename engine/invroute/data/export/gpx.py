"""Routes as GPX 1.1, for navigation devices and apps."""

from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from invroute.data.export.lines import Line
from invroute.data.export.workbook import xml_text
from invroute.routes.route import Route
from invroute.routes.stop_table import REASON, stop_table, table_rows
from invroute.routes.streets import Streets
from invroute.wording import counted

_NAMESPACES = {"xmlns": "http://www.topografix.com/GPX/1/1", "xmlns:invroute": "urn:invroute"}
_HELD_BY_GPX = ("route_id", "stop_id", "lat", "lng", "type")


def gpx_bytes(routes: Sequence[Route], streets: Streets | None = None) -> bytes:
    """One <rte> for each route, which ends at its depot if it has one. With `streets`, a <trk> follows them too.

    GPX has no place for the stop table's other columns, so they are extensions, which other programs pass over.
    Unrouted orders have no position and so cannot be points: they are extensions too, and named in the description.
    """
    root = Element("gpx", {"version": "1.1", "creator": "invroute", **_NAMESPACES})
    for route in routes:
        rows = list(table_rows(stop_table([route])))
        stops, unrouted = rows[: len(route.stop_ids)], rows[len(route.stop_ids) :]
        element = SubElement(root, "rte")
        SubElement(element, "name").text = xml_text(route.id)
        if unrouted:
            orders = "; ".join(f"{row['stop_id']} ({row[REASON]})" for row in unrouted)
            SubElement(element, "desc").text = xml_text(f"Unrouted: {orders}")
            extensions = SubElement(element, "extensions")
            for row in unrouted:
                _add_columns(SubElement(extensions, "invroute:unrouted", name=xml_text(row["stop_id"])), row)
        for row in stops:
            _add_point(element, row)
        if route.has_depot and route.sequence is not None:
            _add_point(element, stops[0] | {"sequence": len(stops)} | dict.fromkeys(stops[0].keys() & {"time"}))
    for route in routes:  # The format wants all routes before any track.
        if streets and route.sequence is not None and len(route.stop_ids) > 1:
            _add_track(root, route.id, Line.of(streets, route, route.sequence))
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True)


def _add_track(root: Element, name: str, line: Line) -> None:
    track = SubElement(root, "trk")
    SubElement(track, "name").text = xml_text(name)
    if line.straight_legs:
        SubElement(track, "desc").text = f"No street is known for {counted(line.straight_legs, 'leg')}, drawn straight."
    segment = SubElement(track, "trkseg")
    for lat, lng in line.points.tolist():
        SubElement(segment, "trkpt", lat=f"{lat:.6f}", lon=f"{lng:.6f}")


def _add_point(route: Element, row: Mapping[str, Any]) -> None:
    lat, lng = (np.format_float_positional(row[name], trim="0") for name in ("lat", "lng"))
    point = SubElement(route, "rtept", lat=lat, lon=lng)
    SubElement(point, "name").text = xml_text(row["stop_id"])
    SubElement(point, "type").text = row["type"]
    _add_columns(SubElement(point, "extensions"), row)


def _add_columns(parent: Element, row: Mapping[str, Any]) -> None:
    for heading, value in row.items():
        if heading not in _HELD_BY_GPX:
            text = "" if value is None else xml_text(value)
            SubElement(parent, "invroute:column", name=xml_text(heading)).text = text
