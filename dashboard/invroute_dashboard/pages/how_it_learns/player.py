"""What both views of How it learns share."""

from typing import Any

import streamlit as st

from invroute_dashboard import widgets
from invroute_dashboard.animation import standalone_html
from invroute_dashboard.text import file_name, plain

KEPT: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}
"""For a widget whose value stands in the URL, and outlasts a visit to another page."""


def offer_download(payload: dict[str, Any], *words: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        hint = "Point at or tap an edge for its numbers. After a click on the player, arrow keys step and Space plays."
        st.caption(f"{plain(payload['title'])}. {hint}")
        name = file_name(*words, suffix="html")
        widgets.download("Download to play offline", standalone_html(payload).encode(), name)
