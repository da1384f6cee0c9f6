"""A page with one map that can be drawn on, which lists the events that it gets. test_map_editing.py drives it."""

import time
from dataclasses import replace

import numpy as np
import streamlit as st

from invroute.routes.route import Route
from invroute_dashboard import theme
from invroute_dashboard.maps import events, layers
from invroute_dashboard.maps.editing import Editing, ShownShape
from invroute_dashboard.maps.parts import Panel
from invroute_dashboard.maps.paths import RoutePath
from invroute_dashboard.maps.view import show_map
from tests.browser.map_scene import CORNER, STOPS

query = st.query_params
route = Route("r", "d", None, tuple("ABCDEF"), STOPS, (None,) * 6, has_depot="open" not in query)
kept = st.session_state.setdefault("kept", {"events": [], "shapes": {}, "sequence": np.arange(6), "runs": 0})


def apply(event):
    kept["events"].append(event)
    match event:
        case events.ShapeDrawn(shape):
            name = f"rule {len(kept['events'])}"
            kept["shapes"][name] = ShownShape(name, shape, theme.RED, name)
        case events.ShapeEdited(name, shape) if "refuse" not in query:
            kept["shapes"][name] = replace(kept["shapes"][name], shape=shape)
        case events.ShapeRemoved(name):
            del kept["shapes"][name]
        case events.StopMoved():
            kept["sequence"] = event.applied_to(kept["sequence"])


st.title("Map")
st.button("Run again")
if kept["events"]:
    time.sleep(float(query.get("delay", 0)))
path = RoutePath(route, kept["sequence"], {(1, 2): CORNER[None]})
stops = [{"position": position, "stop": stop} for stop, position in enumerate(layers.positions(STOPS))]
blue = theme.rgb(theme.BLUE)
marks = [
    layers.lines(layers.path_rows(path.legs), blue, fades=True),
    layers.arrows_along(path.legs, blue),
    layers.trail(path, theme.rgb(theme.ORANGE)),
    layers.dots(stops, blue),
]
show_map(
    [Panel(marks, movable=path)] * int(query.get("panels", 1)),
    key="map",
    fit=STOPS,
    synthetic=False,
    editing=Editing(list(kept["shapes"].values())),
    on_event=apply,
    height=400,
)
kept["runs"] += 1
order = "".join(route.stop_ids[stop] for stop in kept["sequence"])
corners = [shown.shape.corners for shown in kept["shapes"].values()]
heard = [type(event).__name__ for event in kept["events"]]
st.code(repr({"heard": heard, "order": order, "corners": corners, "runs": kept["runs"]}), language=None)
