"""Data: can I use my own routes?"""

import streamlit as st

from invroute.errors import InputError
from invroute_dashboard import state, widgets
from invroute_dashboard.navigation import page
from invroute_dashboard.pages.data.overview import Overview, show_account, show_overview
from invroute_dashboard.pages.data.predictions import show_predictions
from invroute_dashboard.pages.data.public import show_public_data
from invroute_dashboard.pages.data.roads import show_roads
from invroute_dashboard.pages.data.stored import show_stored
from invroute_dashboard.pages.data.upload import show_upload
from invroute_dashboard.text import plain

_WIDTHS = (1, 1.7)


def show() -> None:
    widgets.header("Data", "Bring your own routes, check them on the map, and take predictions home.", depot=False)
    words, picture = st.columns(_WIDTHS, gap="large")
    if show_upload(words, picture):
        st.divider()
        show_stored()  # A taken name or a full quota is cured here.
        return
    with picture:
        _show_chosen()
        st.divider()
        show_stored()
    with words:
        st.divider()
        show_public_data()


def _show_chosen() -> None:
    try:
        data = state.dataset()
    except InputError as error:  # The list below must stay in reach, to delete it from.
        st.error(plain(error), icon=":material/error:")
        return
    overview = Overview.of(data.train, data.test, data.notes, data.account, data.schematic)
    show_overview(overview, data)
    show_roads(data)
    if data.account:
        with st.expander("How it was read"):
            show_account(data.account)
    if data.scorable:
        st.page_link(page("compare"), label="Train and compare with drivers", icon=":material/compare:")
    show_predictions(data)
