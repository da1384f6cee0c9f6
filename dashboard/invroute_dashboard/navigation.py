"""The pages, in the order of the menu."""

import importlib
from collections.abc import Callable

import streamlit as st

PAGES = {
    "compare": "Compare",
    "explore": "Explore",
    "train": "Train",
    "how_it_learns": "How it learns",
    "what_if": "What if",
    "plan": "Plan",
    "studies": "Studies",
    "data": "Data",
}
WHOLE_DEPOT = "Whole depot"
"""The view of How it learns that Train links to."""
NEW_ORDERS = "New orders"
"""The view of Plan that Data links to."""


def page(name: str) -> st.Page:
    """For `st.switch_page` and `st.page_link`."""
    return st.Page(_runner(name), title=PAGES[name], url_path=name.replace("_", "-"), default=name == "compare")


def _runner(name: str) -> Callable[[], None]:
    def run() -> None:
        # Plotly fails on a pandas that another thread has half imported, and importing it here waits for that thread.
        # Compare imports it later, between its map and its charts.
        if name != "compare":
            importlib.import_module("pandas")
        # Imported on first visit, so that the first page does not wait for the others' libraries.
        importlib.import_module(f"invroute_dashboard.pages.{name}.page").show()

    return run
