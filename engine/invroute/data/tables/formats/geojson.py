"""GeoJSON: a point for each stop, or else a line through each route's stops."""

from pathlib import Path
from typing import Any

from invroute.data.tables.cells import table_of_records
from invroute.data.tables.headings import candidates
from invroute.data.tables.table import Table
from invroute.errors import InputError
from invroute.wording import counted

_DEGREES = ("CRS84", "4326", "4258", "4269")


def geojson_table(path: Path, document: dict[str, Any]) -> Table:
    if (system := document.get("crs")) and not any(name in str(system) for name in _DEGREES):
        raise InputError(f"{path} gives its positions in a projected system. Export it in WGS 84 (EPSG:4326).")
    features = document["features"] if document["type"] == "FeatureCollection" else [document]
    kinds = [(feature.get("geometry") or {"type": "Point"})["type"] for feature in features]
    points = [feature for feature, kind in zip(features, kinds, strict=True) if kind == "Point"]
    lines = [feature for feature, kind in zip(features, kinds, strict=True) if kind in ("LineString", "MultiPoint")]
    if not points and not lines:
        raise InputError(f"{path} holds no points. Give a Point feature for each stop, with its route and order.")
    table = table_of_records(path, _point_records(points) if points else _line_records(lines))
    if not points:
        table.notes.append("The file has lines and no points, so each corner of a line was taken for a stop.")
    if others := len(features) - len(points) - len(lines):
        table.notes.append(f"Ignored {counted(others, 'feature')} of other shapes than points and lines.")
    return table


def _point_records(features: list[Any]) -> list[dict[str, Any]]:
    records = []
    for feature in features:
        lng, lat, *_ = (feature.get("geometry") or {}).get("coordinates") or (None, None)
        records.append({"id": feature.get("id"), **(feature.get("properties") or {}), "lat": lat, "lng": lng})
    return records


def _line_records(features: list[Any]) -> list[dict[str, Any]]:
    records = []
    for number, feature in enumerate(features, 1):
        facts = dict(feature.get("properties") or {})
        if not {"route_id", "driver"} & candidates(list(facts), {}).keys():
            facts["route_id"] = facts.pop("name", None) or feature.get("id") or f"{number}"
        for position, (lng, lat, *_) in enumerate(feature["geometry"]["coordinates"], 1):
            records.append({**facts, "sequence": position, "lat": lat, "lng": lng})
    return records
