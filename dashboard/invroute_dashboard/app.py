"""The frame around every page."""

from pathlib import Path

import streamlit as st

from invroute.errors import InvrouteError
from invroute_dashboard import state, widgets
from invroute_dashboard.navigation import PAGES, page
from invroute_dashboard.text import plain
from invroute_dashboard.web import FOLDER

STATIC = Path(__file__).with_name("static")
_STYLE = FOLDER / "page.css"
_NOTICE = "notice about the link"


def main() -> None:
    shown = st.navigation([page(name) for name in PAGES], position="top")
    st.set_page_config(f"{shown.title} · invroute", str(STATIC / "icon.svg"), layout="wide")
    st.logo(str(STATIC / "logo.svg"), size="large")
    widgets.report_changes()
    if ignored := state.read_url():
        names = plain(", ".join(ignored))
        st.session_state[_NOTICE] = f"The link's {names} could not be used, so the default is shown."
    if notice := st.session_state.get(_NOTICE):
        st.toast(notice, duration="infinite")  # A timed one can be gone before the page has loaded.
    # After the toasts: a rerun drops an unsent style but keeps a toast, and the gap before it blanks the page.
    st.html(_STYLE)
    try:
        shown.run()
    except InvrouteError as error:
        st.error(plain(error), icon=":material/error:")
    state.write_url()
    st.session_state.pop(_NOTICE, None)  # Only now, since a run that is cut short may not get to show it.
