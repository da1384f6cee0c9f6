"""Predictions as files: tables, maps, and the challenge's proposed_sequences.json."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from invroute.data.export.formats import FORMATS, routes_bytes
from invroute.data.export.geojson import Feature, line_feature
from invroute.data.files.json_files import read_json
from invroute.data.importing.orders import is_table, read_orders
from invroute.errors import InputError
from invroute.lastmile.prediction import Prediction
from invroute.routes.dataset import Dataset
from invroute.routes.stop_table import as_planned


def predictions_bytes(data: Dataset, predictions: Sequence[Prediction], ending: str) -> bytes:
    """Predictions for routes of `data` as a file with this ending. Any other than `FORMATS` is the challenge's JSON.

    GeoJSON also has a line for the driver's route, where that is known.
    """
    if ending not in FORMATS:
        return _challenge_json(predictions)
    planned = [as_planned(prediction.route, prediction.sequence) for prediction in predictions]
    return routes_bytes(data, planned, ending, _lines(predictions, data))


def _lines(predictions: Iterable[Prediction], data: Dataset) -> Iterator[Feature]:
    for prediction in predictions:
        for source, sequence in (("driver", prediction.route.sequence), ("model", prediction.sequence)):
            if sequence is not None:
                yield line_feature(prediction.route, sequence, data.streets, source=source, synthetic=data.synthetic)


def _challenge_json(predictions: Iterable[Prediction]) -> bytes:
    content: dict[str, dict[str, Any]] = {}
    for prediction in predictions:
        route = prediction.route
        content[route.id] = {"proposed": {stop: position for position, stop in enumerate(prediction.stop_ids)}}
        if route.unrouted:
            content[route.id]["unrouted"] = {order.stop_id: order.reason for order in route.unrouted}
    return json.dumps(content).encode()


def read_proposals(path: str | Path) -> dict[str, list[str] | None]:
    """Each route's stop ids in order; None where its positions make no sequence."""
    if is_table(Path(path)):
        return read_orders(Path(path))
    content = read_json(path)
    if not isinstance(content, dict) or not any(_positions(entry) is not None for entry in content.values()):
        raise InputError(
            f'{path} holds no proposals. It should read {{"route": {{"proposed": {{"stop": position}}}}}}, '
            "as `invroute predict` writes it."
        )
    return {route: _in_order(_positions(entry)) for route, entry in content.items()}


def _positions(entry: Any) -> Mapping[str, Any] | None:
    positions = entry.get("proposed") if isinstance(entry, dict) else None
    return positions if isinstance(positions, dict) else None


def _in_order(positions: Mapping[str, Any] | None) -> list[str] | None:
    if positions is None or not all(type(position) in (int, float) for position in positions.values()):
        return None
    if sorted(positions.values()) != list(range(len(positions))):
        return None
    return sorted(positions, key=positions.__getitem__)
