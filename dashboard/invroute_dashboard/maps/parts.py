"""The parts that a page puts together into a map."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import pydeck

from invroute_dashboard.maps.paths import RoutePath
from invroute_dashboard.theme import MapColour


@dataclass(frozen=True)
class Panel:
    layers: Sequence[pydeck.Layer]
    title: str = ""
    colour: str = ""
    """Of the panel's route, which is shown as a line before the title."""
    movable: RoutePath | None = None
    """The route whose stops can be dragged in this panel. The layers must draw it."""


@dataclass(frozen=True)
class Key:
    """One entry of a map's legend."""

    label: str
    colour: str | MapColour
    mark: Literal["line", "dashed", "dot", "ring", "square"] = "line"


@dataclass(frozen=True)
class Strip:
    """Two orders of the same zones or stops, drawn under the map. Pointing at one picks it out everywhere."""

    titles: tuple[str, str]
    orders: tuple[Sequence[str], Sequence[str]]
    colours: dict[str, list[int]]
    numbered: bool = False
    """Whether to show each one's place in its order even where its id would fit."""
