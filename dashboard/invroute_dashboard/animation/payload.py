"""A story as the JSON that the player reads."""

import hashlib
import math
from dataclasses import fields
from typing import Any

import numpy as np
import orjson
import shapely

from invroute.arrays import FloatArray, IntArray
from invroute.data.demo import Scenery
from invroute.routes.geography import EARTH_RADIUS_METRES
from invroute.teaching import Story

_WORLD_PIXELS = 256 * 2**16
_LAST_LATITUDE = 85.0


def story_payload(story: Story, scenery: Scenery | None = None) -> dict[str, Any]:
    """A story in the form that the player reads.

    Args:
        story: The steps of learning, from `invroute.teaching`.
        scenery: Streets and water to draw under the zones of a depot.

    Returns:
        Plain lists and dictionaries, ready for `standalone_html` or for JSON.
    """
    boards: list[dict[str, Any]] = [
        {"name": board.name, "labels": board.labels, "expert": board.expert, "demands": board.demands}
        for board in story.boards
    ]
    ground = None
    if story.on_map:
        depot = story.boards[0].points[0]
        origin = _pixels(depot)
        for entry, board in zip(boards, story.boards, strict=True):
            entry["points"] = (_pixels(board.points) - origin).tolist()
            entry["outlines"] = [_outline(_pixels(stops) - origin) for stops in board.stops[1:]]
            entry["open"] = not board.has_depot
        ground = {
            "origin": origin.tolist(),
            "metres": math.tau * EARTH_RADIUS_METRES * math.cos(math.radians(depot[0])) / _WORLD_PIXELS,
            "scenery": _paths(scenery, origin) if scenery else {},
        }
    else:
        boards[0]["points"] = (story.boards[0].points * (1, -1)).round(4).tolist()
    content = {
        "title": story.title,
        "boards": boards,
        "frames": story.frames,
        "map": ground,
        "trueWeights": story.true_weights,
        "inMetres": story.in_metres,
        "capacity": story.capacity,
        "noun": story.noun,
    }
    text = orjson.dumps(content, default=list)
    return {"id": hashlib.sha256(text).hexdigest()[:16], **orjson.loads(text)}


def _pixels(degrees: FloatArray) -> IntArray:
    """Web Mercator, as map tiles have it."""
    latitude = np.radians(np.clip(degrees[..., 0], -_LAST_LATITUDE, _LAST_LATITUDE))
    shares = np.stack([degrees[..., 1] / 360, -np.arcsinh(np.tan(latitude)) / math.tau], axis=-1)
    return np.round((shares + 0.5) * _WORLD_PIXELS).astype(np.int64)


def _outline(stops: IntArray) -> list[list[int]]:
    hull = shapely.linestrings(np.vstack([stops, stops[:1]])).convex_hull
    return shapely.get_coordinates(hull).astype(int).tolist()


def _paths(scenery: Scenery, origin: IntArray) -> dict[str, str]:
    def path(shape: FloatArray) -> str:
        return "M" + " ".join(map(str, (_pixels(shape) - origin).ravel().tolist()))

    return {field.name: "".join(map(path, getattr(scenery, field.name))) for field in fields(scenery)}
