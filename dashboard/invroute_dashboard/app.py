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


def main() -> None:
    shown = st.navigation([page(name) for name in PAGES], position="top")
    st.set_page_config(f"{shown.title} · invroute", str(STATIC / "icon.svg"), layout="wide")
    st.logo(str(STATIC / "logo.svg"), size="large")
    st.html(_STYLE)
    widgets.report_changes()
    if ignored := state.read_url():
        notice = f"The link's {plain(', '.join(ignored))} could not be used, so the default is shown."
        st.toast(notice, duration="infinite")  # A timed one can be gone before the page has loaded.
    try:
        shown.run()
    except InvrouteError as error:
        st.error(plain(error), icon=":material/error:")
    state.write_url()
