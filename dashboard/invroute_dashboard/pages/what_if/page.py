"""What if: is my setting really better, and on which routes?"""

import streamlit as st

from invroute_dashboard import widgets
from invroute_dashboard.pages.what_if.saved_runs import show_saved_runs
from invroute_dashboard.pages.what_if.sweep import show_sweep
from invroute_dashboard.pages.what_if.trial import show_trial

_TABS = {"Try a change": show_trial, "Sweep": show_sweep, "Saved runs": show_saved_runs}


def show() -> None:
    widgets.header("What if", "Change a setting and see whether it really helps, on routes set aside for tuning.")
    for tab, section in zip(st.tabs(list(_TABS), key="tab", bind="query-params"), _TABS.values(), strict=True):
        if tab.open:
            with tab:
                section()
