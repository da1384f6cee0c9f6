"""Where to go with a data set: to the orders that wait for a vehicle, or to the drivers' routes."""

import streamlit as st

from invroute.routes.dataset import Dataset
from invroute.routes.day import waiting_days
from invroute_dashboard import state
from invroute_dashboard.navigation import NEW_ORDERS, page
from invroute_dashboard.text import plain


def show_next_steps(data: Dataset, *, just_added: bool) -> None:
    waiting = waiting_days(data.train, data.test)
    with st.container(horizontal=True, vertical_alignment="center", key="next-steps"):
        if just_added:
            st.success(f"Added **{plain(data.name)}**. Every page now shows it.", icon=":material/check:")
        if waiting and st.button("Plan the open orders", icon=":material/local_shipping:", type="primary"):
            state.choices().depot = waiting[0].depot
            st.switch_page(page("plan"), query_params={"view": NEW_ORDERS})
        if data.scorable and st.button(
            "Train and compare with drivers",
            icon=":material/compare:",
            type="primary" if just_added and not waiting else "secondary",
        ):
            st.switch_page(page("compare"))
