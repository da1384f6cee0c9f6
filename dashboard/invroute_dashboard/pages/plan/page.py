"""Plan: who should serve tomorrow's orders, as our planner would have it?"""

import streamlit as st

from invroute.data.demo import demo_wholesaler
from invroute.data.store.datasets import DEMO
from invroute.routes.dataset import Dataset
from invroute.routes.day import Day, past_days
from invroute_dashboard import state, widgets
from invroute_dashboard.navigation import NEW_ORDERS
from invroute_dashboard.pages.plan.new_orders import show_new_orders
from invroute_dashboard.pages.plan.past_day import show_past_day
from invroute_dashboard.pages.plan.work import Desk, as_timed, current_settings
from invroute_dashboard.text import plain

_PAST = "A past day"


def show() -> None:
    is_demo = state.choices().data == DEMO or state.dataset().name == DEMO
    widgets.header("Plan", "Who should serve the day's orders, as your planner would have it?", depot=not is_demo)
    data = demo_wholesaler() if is_demo else state.depot_data(zones=False)
    days = _days(data, data.fingerprint)
    if not days:
        st.info(
            f"Planning learns from whole days, and no past route of {plain(data.depots[0])} has a date. Add a date "
            "column to the log, or try the demo city's wholesaler.",
            icon=":material/info:",
        )
        return
    desk = Desk(as_timed(data), days, current_settings())
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    view = NEW_ORDERS
    if len(days) > 1:
        view = controls.segmented_control(
            "Plan",
            [_PAST, NEW_ORDERS],
            default=_PAST,
            required=True,
            key="view",
            bind="query-params",
            label_visibility="collapsed",
        )
    (show_past_day if view == _PAST else show_new_orders)(desk, controls)
    if is_demo:
        st.caption("These are the days of the demo city's wholesaler, whose customers and planner are made up.")


@st.cache_resource(max_entries=20, show_spinner="Gathering the days")
def _days(_data: Dataset, fingerprint: str) -> list[Day]:
    return next(iter(past_days((*_data.train, *_data.test)).values()), [])
