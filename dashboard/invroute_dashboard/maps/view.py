"""Shows pydeck layers in one or more linked panels.

Streamlit's own pydeck element has a single view, resets it on reruns and cannot animate. So the layers go to the
deck.gl that ships inside pydeck, through a small component: web/maps/map.js.
"""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import orjson
import pydeck
import streamlit as st
from pydeck.bindings.json_tools import default_serialize

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute_dashboard.maps.editing import Editing
from invroute_dashboard.maps.events import MapEvent
from invroute_dashboard.maps.files import SCRIPTS, loader
from invroute_dashboard.maps.inbox import Inbox
from invroute_dashboard.maps.layers import TRAIL, positions
from invroute_dashboard.maps.messages import read_event
from invroute_dashboard.maps.parts import Key, Panel, Strip
from invroute_dashboard.maps.paths import RoutePath
from invroute_dashboard.maps.scenery import scenery_layers

_OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
# Heights of a map's other parts, as map.css draws them.
_BORDER_AND_GAP_PIXELS, _PLAYBACK_PIXELS, _LEGEND_PIXELS, _STRIP_PIXELS, _TOOLBAR_PIXELS = 10, 30, 17, 100, 40
_NARROW_PANEL_PIXELS, _NARROW_CONTROLS_PIXELS = 340, 44


def show_map(
    panels: Sequence[Panel],
    *,
    key: str,
    fit: FloatArray,
    synthetic: bool,
    schematic: bool = False,
    wider: FloatArray | None = None,
    wider_label: str = "Depot",
    legend: Sequence[Key] = (),
    strip: Strip | None = None,
    editing: Editing | None = None,
    on_event: Callable[[MapEvent], None] | None = None,
    height: int = 480,
) -> None:
    """Draw the panels around the (latitude, longitude) points `fit`; the view moves only when those change.

    In a layer's rows, `tooltip` is shown as plain text, `zone` links the row to the strip, and `pick` or `stop` makes
    a click on it an event. A trail adds playback. `wider` adds a button that widens the view to include that point, or
    those points. A `schematic` is labelled as one, and has no street map under it.

    `on_event` gets each event once, before the page runs again, as a widget's callback does. Streamlit may stop it at
    any use of the session's state, and then it is called again. So it should fetch the state before changing it.
    """
    inbox: Inbox = st.session_state.setdefault(f"inbox of {key}", Inbox())

    def receive(message: object) -> None:
        try:
            event = read_event(message, panels, editing)
        except InputError as error:
            st.toast(str(error))
        else:
            if on_event:
                on_event(event)

    narrow_height = len(panels) * min(height, _NARROW_PANEL_PIXELS)
    content = {
        "panels": [_panel_spec(panel) for panel in panels],
        "scenery": _specs(scenery_layers()) if synthetic else [],
        "synthetic": synthetic,
        "schematic": schematic,
        "tiles": "" if synthetic or schematic else tile_address(),
        "bounds": _bounds(fit),
        "wideBounds": None if wider is None else _bounds(np.vstack([fit, wider])),
        "wideLabel": wider_label,
        "legend": [asdict(entry) for entry in legend],
        "strip": asdict(strip) if strip else None,
        "editing": editing.spec() if editing else None,
        "inbox": inbox.receipt() if on_event else None,
        "height": height,
        "narrowHeight": narrow_height,
    }
    around = _pixels_around(panels, legend, strip, editing)
    _hold_place(key, height + around, narrow_height + _NARROW_CONTROLS_PIXELS + around)
    style = (SCRIPTS / "maps" / "map.css").read_text(encoding="utf-8")

    def deliver_mail() -> None:
        inbox.deliver(st.session_state[key].get("mail"), receive)

    result = st.components.v2.component("invroute_map", js=loader(), css=style)(
        key=key,
        # As bytes, since Streamlit would search a dict for tables and convert them.
        data=orjson.dumps(content, default=str, option=orjson.OPT_SERIALIZE_NUMPY),
        on_mail_change=deliver_mail,
    )
    if inbox.deliver(result.get("mail"), receive):  # The callback was interrupted.
        st.rerun()


def _hold_place(key: str, pixels: int, narrow_pixels: int) -> None:
    """The map's script arrives late, and would push the rest of the page from under the visitor's pointer."""
    place = f".st-key-{key.replace(' ', '-')}"
    # As in map.css, the map's own width decides and not the window's, since a map may lie in a column.
    wide = f"{place} {{ container-type: inline-size; }} {place} > * {{ min-height: {pixels}px; }}"
    narrow = f"@container (width < 560px) {{ {place} > * {{ min-height: {narrow_pixels}px; }} }}"
    st.html(f"<style>{wide} {narrow}</style>")


def _pixels_around(panels: Sequence[Panel], legend: Sequence[Key], strip: Strip | None, editing: Editing | None) -> int:
    plays = any(layer.type == TRAIL for panel in panels for layer in panel.layers)
    row = _PLAYBACK_PIXELS if plays else _LEGEND_PIXELS if legend else 0
    toolbar = _TOOLBAR_PIXELS if editing or any(panel.movable for panel in panels) else 0
    return _BORDER_AND_GAP_PIXELS + toolbar + row + (_STRIP_PIXELS if strip and strip.orders[0] else 0)


def tile_address() -> str:
    """Where browsers fetch the street map from; empty for none."""
    return os.environ.get("INVROUTE_TILES", _OPEN_STREET_MAP)


def _panel_spec(panel: Panel) -> dict[str, Any]:
    return {**vars(panel), "layers": _specs(panel.layers), "movable": panel.movable and _path_spec(panel.movable)}


def _path_spec(path: RoutePath) -> dict[str, Any]:
    route, stops = path.route, path.sequence.tolist()
    return {
        "route": route.id,
        "hasDepot": route.has_depot,
        "stops": stops,
        "names": [route.stop_ids[stop] for stop in stops],
        "positions": positions(route.coordinates[stops]),
        "legs": [positions(leg) for leg in path.legs],
    }


def _specs(layers: Sequence[pydeck.Layer]) -> list[dict[str, Any]]:
    # pydeck gives each layer a random id, which would make every rerun look like a new map.
    return [{**default_serialize(layer), "id": str(place)} for place, layer in enumerate(layers)]


def _bounds(points: FloatArray) -> list[list[float]]:
    """South-west and north-east corners as (longitude, latitude), never of zero size."""
    return [(points.min(axis=0) - 2e-4)[::-1].tolist(), (points.max(axis=0) + 2e-4)[::-1].tolist()]
