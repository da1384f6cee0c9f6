"""For `streamlit run dashboard/app.py`, which is how hosting services start an app.

Nothing tells it who can reach it, so it runs in the classroom mode. On your own machine, run `invroute` instead.
"""

import sys
from pathlib import Path

import streamlit as st

# Streamlit puts this checkout's dashboard first on the path. Its engine must match, whatever copy is installed.
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "engine"))

from invroute_dashboard.hosting import HOST
from invroute_dashboard.launch.application import SCRIPT, app_options

HOST.shared = True
app = st.App(SCRIPT, **app_options())
