"""What if: what does a habit, a rule or a penalty cost, and on which routes?"""

from collections.abc import Callable

import streamlit as st

from invroute_dashboard import state, widgets
from invroute_dashboard.pages.what_if.desk import Desk, open_desk
from invroute_dashboard.pages.what_if.habit import show_habit
from invroute_dashboard.pages.what_if.rules import show_rules
from invroute_dashboard.pages.what_if.saved_runs import show_saved_runs
from invroute_dashboard.pages.what_if.sweep import show_sweep
from invroute_dashboard.pages.what_if.teach import show_teaching
from invroute_dashboard.pages.what_if.trial import show_trial

_TUNING = "Tuning"
_TOOLS = {"Try a change": show_trial, "Sweep": show_sweep}


def show() -> None:
    widgets.header("What if", "See what a habit, a rule or a correction does to this depot's routes, in minutes.")
    sections = {
        "Habit": _at_desk(show_habit),
        # Without positions there is no map to draw on.
        **({} if state.dataset().schematic else {"Rules": _at_desk(show_rules)}),
        "Teach": _at_desk(show_teaching),
        _TUNING: _show_tuning,
        "Saved runs": show_saved_runs,
    }
    _follow_link_to_a_tool()
    for tab, section in zip(st.tabs(list(sections), key="tab", bind="query-params"), sections.values(), strict=True):
        if tab.open:
            with tab:
                section()


def _at_desk(section: Callable[[Desk], None]) -> Callable[[], None]:
    def show_section() -> None:
        if desk := open_desk():
            section(desk)

    return show_section


def _show_tuning() -> None:
    tool = st.segmented_control(
        "Change the model's own settings, and judge them on validation routes",
        list(_TOOLS),
        default=next(iter(_TOOLS)),
        required=True,
        key="tool",
        bind="query-params",
    )
    _TOOLS[tool]()


def _follow_link_to_a_tool() -> None:
    """A link may name a tool as its tab, or name no tab and only carry a change to try."""
    if "tab" in st.session_state:
        return
    chosen, tab = state.choices(), st.query_params.get("tab")
    if tab in _TOOLS:
        # The address is rewritten, and not only followed, so that a reload or a copy of it opens the same tool.
        st.query_params.update(tab=_TUNING, tool=tab)
        st.rerun()
    if tab is None and ("mode" in st.query_params or chosen.trial != chosen.settings):
        st.session_state["tab"] = _TUNING
