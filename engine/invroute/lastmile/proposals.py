"""Predictions as files: the challenge's proposed_sequences.json, GeoJSON and table rows."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from invroute.data.files.disk import write_atomically
from invroute.data.files.json_files import read_json
from invroute.errors import InputError
from invroute.lastmile.prediction import Prediction
from invroute.lastmile.zones.zoning import zoning_of


def proposals_bytes(predictions: Iterable[Prediction]) -> bytes:
    content = {
        prediction.route.id: {"proposed": {stop: position for position, stop in enumerate(prediction.stop_ids)}}
        for prediction in predictions
    }
    return json.dumps(content).encode()


def write_proposals(predictions: Iterable[Prediction], path: str | Path) -> None:
    write_atomically(path, proposals_bytes(predictions))


def read_proposals(path: str | Path) -> dict[str, list[str] | None]:
    """Each route's stop ids in order; None where its positions make no sequence."""
    content = read_json(path)
    if not isinstance(content, dict) or not any(_positions(entry) is not None for entry in content.values()):
        raise InputError(
            f'{path} holds no proposals. It should read {{"route": {{"proposed": {{"stop": position}}}}}}, '
            "as `invroute predict` writes it."
        )
    return {route: _in_order(_positions(entry)) for route, entry in content.items()}


def stop_rows(predictions: Iterable[Prediction]) -> list[dict[str, Any]]:
    """One row a stop, in the predicted order, under the column names that the table reader takes."""
    rows = []
    for prediction in predictions:
        route, zoning = prediction.route, zoning_of(prediction.route)
        for position, stop in enumerate(prediction.sequence.tolist()):
            rows.append(
                {
                    "route_id": route.id,
                    "depot": route.depot,
                    "date": route.date,
                    "stop_id": route.stop_ids[stop],
                    "sequence": position,
                    "lat": float(route.coordinates[stop, 0]),
                    "lng": float(route.coordinates[stop, 1]),
                    "zone_id": zoning.zones[zoning.stop_zones[stop]] if stop else "",
                }
            )
    return rows


def geojson_bytes(predictions: Iterable[Prediction], *, synthetic: bool = False) -> bytes:
    """A closed line for each predicted route, and one for its driver's where that is known."""
    features = []
    for prediction in predictions:
        route = prediction.route
        for source, sequence in (("driver", route.sequence), ("model", prediction.sequence)):
            if sequence is not None:
                properties = {"route_id": route.id, "depot": route.depot, "source": source, "synthetic": synthetic}
                stops = [route.stop_ids[stop] for stop in sequence]
                line = {"type": "LineString", "coordinates": route.coordinates[[*sequence, 0], ::-1].tolist()}
                features.append({"type": "Feature", "geometry": line, "properties": {**properties, "stops": stops}})
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def _positions(entry: Any) -> Mapping[str, Any] | None:
    positions = entry.get("proposed") if isinstance(entry, dict) else None
    return positions if isinstance(positions, dict) else None


def _in_order(positions: Mapping[str, Any] | None) -> list[str] | None:
    if positions is None or not all(type(position) in (int, float) for position in positions.values()):
        return None
    if sorted(positions.values()) != list(range(len(positions))):
        return None
    return sorted(positions, key=positions.__getitem__)
