"""The shapes that a visitor may draw and change on a map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import shapely

from invroute.errors import InputError

ShapeKind = Literal["polygon", "line"]
MOST_CORNERS = 200


@dataclass(frozen=True)
class Shape:
    """An area or a line on the ground. One that would be of no use raises InputError."""

    kind: ShapeKind
    corners: tuple[tuple[float, float], ...]
    """Each as (latitude, longitude). A polygon does not repeat its first."""

    def __post_init__(self) -> None:
        if len(self.corners) > MOST_CORNERS:
            raise InputError(f"A shape can have at most {MOST_CORNERS} points.")
        if not all(abs(latitude) <= 90 and abs(longitude) <= 180 for latitude, longitude in self.corners):
            raise InputError("A point of the shape is not on the globe.")
        if self.kind == "line" and len(set(self.corners)) < 2:
            raise InputError("A line needs two points.")
        if self.kind == "polygon" and (len(set(self.corners)) < 3 or not shapely.Polygon(self.corners).is_valid):
            raise InputError("An area needs three corners that are not in line, and its edges cannot cross.")


@dataclass(frozen=True)
class ShownShape:
    """A shape on the map. Events name it by its `id`."""

    id: str
    shape: Shape
    colour: str
    label: str = ""
    dashed: bool = False


@dataclass(frozen=True)
class Editing:
    shapes: Sequence[ShownShape] = ()
    tools: Mapping[ShapeKind, str] = field(default_factory=lambda: {"polygon": "Draw an area", "line": "Draw a line"})
    """The kinds of shape that can be drawn, each with the text of its button."""

    def spec(self) -> dict[str, Any]:
        """As web/maps/editing reads it."""
        return {
            "tools": [{"kind": kind, "label": label} for kind, label in self.tools.items()],
            "mostCorners": MOST_CORNERS,
            "shapes": [
                {
                    "id": shown.id,
                    "kind": shown.shape.kind,
                    "corners": [corner[::-1] for corner in shown.shape.corners],
                    "colour": shown.colour,
                    "label": shown.label,
                    "dashed": shown.dashed,
                }
                for shown in self.shapes
            ],
        }
