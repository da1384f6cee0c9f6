"""What `invroute dashboard` points Streamlit at. Streamlit looks for `st.App` in the text of this file."""

import streamlit as st

from invroute_dashboard.launch.application import SCRIPT, app_options

app = st.App(SCRIPT, **app_options())
