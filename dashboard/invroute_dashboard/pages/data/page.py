"""Data: can I use my own routes?"""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from invroute.errors import InputError
from invroute_dashboard import state, widgets
from invroute_dashboard.pages.data.next_steps import show_next_steps
from invroute_dashboard.pages.data.overview import Overview, show_account, show_overview
from invroute_dashboard.pages.data.predictions import show_predictions
from invroute_dashboard.pages.data.public import show_public_data
from invroute_dashboard.pages.data.roads import show_roads
from invroute_dashboard.pages.data.stored import show_stored
from invroute_dashboard.pages.data.upload import last_added, show_upload
from invroute_dashboard.text import plain

_WIDTHS = (1, 1.7)


def show() -> None:
    widgets.header("Data", "Bring your own routes, check them on the map, and take predictions home.", depot=False)
    top = st.container()
    words, picture = st.columns(_WIDTHS, gap="large")
    if show_upload(words, picture):
        st.divider()
        show_stored()  # A taken name or a full quota is cured here.
        return
    with picture:
        _show_chosen(top)
        st.divider()
        show_stored()
    with words:
        st.divider()
        show_public_data()


def _show_chosen(top: DeltaGenerator) -> None:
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
    just_added = data.name == last_added()
    with top if just_added else st.container():
        show_next_steps(data, just_added=just_added)
    show_predictions(data)
