"""Data: can I use my own routes?"""

import streamlit as st

from invroute.errors import InputError
from invroute_dashboard import state, widgets
from invroute_dashboard.navigation import page
from invroute_dashboard.pages.data.overview import Overview, show_overview
from invroute_dashboard.pages.data.predictions import show_predictions
from invroute_dashboard.pages.data.public import show_public_data
from invroute_dashboard.pages.data.stored import show_stored
from invroute_dashboard.pages.data.upload import show_upload
from invroute_dashboard.text import plain

_WIDTHS = (1, 1.7)


def show() -> None:
    widgets.header("Data", "Bring your own routes, check them on the map, and take predictions home.", depot=False)
    form, picture = st.columns(_WIDTHS, gap="large")
    if not show_upload(form, picture):
        try:
            data = state.dataset()
        except InputError as error:  # The list below must stay in reach, to delete it from.
            picture.error(plain(error), icon=":material/error:")
        else:
            with picture:
                show_overview(Overview.of(data.train, data.test, data.notes), synthetic=data.synthetic)
                if data.scorable:
                    st.page_link(page("compare"), label="Train and compare with drivers", icon=":material/compare:")
                show_predictions(data)
    st.divider()
    public, stored = st.columns(_WIDTHS, gap="large")
    with stored:
        show_stored()
    with public:
        show_public_data()
