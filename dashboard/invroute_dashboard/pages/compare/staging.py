"""Sending Compare in two stages, so that the map is drawn before the charts.

The libraries for charts and tables take seconds to load, on the server and in the browser alike. So a visitor's first
run ends after the map, and a second run adds the rest.
"""

import importlib
import time
from types import ModuleType

import streamlit as st

from invroute_dashboard import background

_SHOWN = "map shown"
# A browser that is sent the map and the charts together redraws the charts first.
_HEAD_START_SECONDS = 0.25


def is_first_stage() -> bool:
    return not st.session_state.get(_SHOWN)


def after_the_map(module: str) -> ModuleType | None:
    """Call this below the map. It returns the module that shows the rest; in the first stage, None."""
    if is_first_stage():
        st.session_state[_SHOWN] = True
        background.rerun_soon()
        return None
    loaded = importlib.import_module(module)
    time.sleep(_HEAD_START_SECONDS)
    return loaded
