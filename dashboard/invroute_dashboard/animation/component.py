"""The player inside a Streamlit page."""

from collections.abc import Callable
from typing import Any

import orjson
import streamlit as st

from invroute.teaching.story import Trips
from invroute_dashboard.animation.standalone import HOST, SCRIPT, STYLE

_MOUNT = """
export default function ({ parentElement, data, setTriggerValue }) {
  const story = JSON.parse(new TextDecoder().decode(data));
  mount(parentElement, story, (trips) => setTriggerValue("expert", trips));
}
"""


def show_player(
    payload: dict[str, Any], *, key: str, tiles: str = "", on_expert: Callable[[Trips], None] | None = None
) -> None:
    """`tiles` is the address pattern of a street map. `on_expert` gets the trips that a visitor draws on a scene."""

    def drawn() -> None:
        if on_expert and (trips := st.session_state[key].expert):
            on_expert(trips)

    if tiles:
        payload = {**payload, "map": {**payload["map"], "tiles": tiles}}
    component = st.components.v2.component("invroute_player", html=HOST, css=STYLE, js=SCRIPT + _MOUNT)
    component(key=key, data=orjson.dumps(payload), on_expert_change=drawn)
