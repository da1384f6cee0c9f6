"""Shows pydeck layers in one or more linked panels.

Streamlit's own pydeck element has a single view, resets it on reruns and cannot animate. So the layers go to the
deck.gl that ships inside pydeck, through a small component: static/map.js.
"""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import orjson
import pydeck
import streamlit as st
from pydeck.bindings.json_tools import default_serialize

from invroute.arrays import FloatArray
from invroute_dashboard.maps.files import SCRIPTS, loader
from invroute_dashboard.maps.scenery import scenery_layers

_OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
# Heights of a map's other parts, as static/ draws them.
_BORDER_AND_GAP_PIXELS, _PLAYBACK_PIXELS, _LEGEND_PIXELS, _STRIP_PIXELS = 10, 30, 17, 100


@dataclass(frozen=True)
class Panel:
    layers: Sequence[pydeck.Layer]
    title: str = ""
    colour: str = ""
    """Of a swatch before the title."""


@dataclass(frozen=True)
class Key:
    """One entry of a map's legend."""

    label: str
    colour: str
    mark: str = "line"
    """line, dashed, dot or square."""


@dataclass(frozen=True)
class Strip:
    """Two orders of the same zones, drawn under the map. Pointing at a zone picks it out everywhere."""

    titles: tuple[str, str]
    orders: tuple[Sequence[str], Sequence[str]]
    colours: dict[str, list[int]]


def show_map(
    panels: Sequence[Panel],
    *,
    key: str,
    fit: FloatArray,
    synthetic: bool,
    wider: FloatArray | None = None,
    wider_label: str = "Depot",
    legend: Sequence[Key] = (),
    strip: Strip | None = None,
    height: int = 480,
) -> str | None:
    """Draw the panels around the (latitude, longitude) points `fit`; the view moves only when those change.

    In a layer's rows, `tooltip` is shown as plain text, `zone` links the row to the strip, and a click on a row
    returns its `pick`. A TripsLayer adds playback. `wider` adds a button that widens the view to include
    that point, or those points.
    """
    component = st.components.v2.component(
        "invroute_map", js=loader(), css=(SCRIPTS / "map.css").read_text(encoding="utf-8")
    )
    content = {
        "panels": [{**vars(panel), "layers": _specs(panel.layers)} for panel in panels],
        "scenery": _specs(scenery_layers()) if synthetic else [],
        "synthetic": synthetic,
        "tiles": "" if synthetic else tile_address(),
        "bounds": _bounds(fit),
        "wideBounds": None if wider is None else _bounds(np.vstack([fit, wider])),
        "wideLabel": wider_label,
        "legend": [asdict(entry) for entry in legend],
        "strip": asdict(strip) if strip else None,
        "height": height,
    }
    # As bytes, since Streamlit would search a dict for tables and convert them.
    encoded = orjson.dumps(content, default=str, option=orjson.OPT_SERIALIZE_NUMPY)
    _hold_place(key, height + _pixels_around(panels, legend, strip))
    return component(key=key, data=encoded, on_picked_change=lambda: None).picked


def _hold_place(key: str, pixels: int) -> None:
    """The map's script arrives late, and would push the rest of the page from under the visitor's pointer."""
    st.html(f"<style>.st-key-{key.replace(' ', '-')} {{ min-height: {pixels}px; }}</style>")


def _pixels_around(panels: Sequence[Panel], legend: Sequence[Key], strip: Strip | None) -> int:
    plays = any(layer.type == "TripsLayer" for panel in panels for layer in panel.layers)
    row = _PLAYBACK_PIXELS if plays else _LEGEND_PIXELS if legend else 0
    return _BORDER_AND_GAP_PIXELS + row + (_STRIP_PIXELS if strip and strip.orders[0] else 0)


def tile_address() -> str:
    """Where browsers fetch the street map from; empty for none."""
    return os.environ.get("INVROUTE_TILES", _OPEN_STREET_MAP)


def _specs(layers: Sequence[pydeck.Layer]) -> list[dict[str, Any]]:
    # pydeck gives each layer a random id, which would make every rerun look like a new map.
    return [{**default_serialize(layer), "id": str(place)} for place, layer in enumerate(layers)]


def _bounds(points: FloatArray) -> list[list[float]]:
    """South-west and north-east corners as (longitude, latitude), never of zero size."""
    return [(points.min(axis=0) - 2e-4)[::-1].tolist(), (points.max(axis=0) + 2e-4)[::-1].tolist()]
