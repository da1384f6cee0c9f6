"""The frame around every page."""

from pathlib import Path

import streamlit as st

from invroute.errors import InvrouteError
from invroute_dashboard import state, widgets
from invroute_dashboard.navigation import PAGES, page
from invroute_dashboard.text import plain

STATIC = Path(__file__).with_name("static")
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding-inline: clamp(1rem, 2.5vw, 3rem); max-width: 1720px; }
.st-key-header > :first-child, .st-key-poor-fit > :first-child { min-width: min(22rem, 100%); }
.st-key-presets > :first-child { min-width: min(16rem, 100%); }
@media (max-width: 480px) { .st-key-header > :has([data-testid="stSelectbox"]) { flex: 1 1 40%; } }
.st-key-figures > * { flex: 1 1 8.5rem; min-width: 8.5rem; }
.st-key-figures [data-testid="stMetricLabel"] * { white-space: normal; }
h1 { padding-block: 0 1.1rem !important; }
</style>"""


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
