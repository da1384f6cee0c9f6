"""Saving a run under a name, and downloading its model and rules."""

from collections.abc import Callable

import streamlit as st

from invroute.errors import InputError
from invroute.lastmile import Model
from invroute.lastmile.rules.geojson import rules_bytes
from invroute.tuning.repeat_command import RULES_FILE
from invroute.tuning.saved_runs import MAX_NAME_LENGTH, SavedRuns
from invroute.tuning.trials import Trial
from invroute_dashboard import state, widgets
from invroute_dashboard.sections.exports import export_run
from invroute_dashboard.text import plain

_SHARED_MAX_RUNS = 50


def save_form(trial: Callable[[], Trial]) -> None:
    """`trial` is only worked out when the visitor saves."""
    with st.form("save run", border=False, clear_on_submit=True):
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            name = st.text_input("Keep this run", max_chars=MAX_NAME_LENGTH, placeholder="A name for it")
            submitted = st.form_submit_button("Save", icon=":material/save:")
        if submitted:
            runs = SavedRuns(state.visitor_store())
            try:
                if state.is_shared() and len(runs.files()) >= _SHARED_MAX_RUNS:
                    raise InputError(f"This shared server keeps {_SHARED_MAX_RUNS} runs a visitor. Delete one first.")
                # Unclustered, so that runs of models with and without zones are known to share their routes.
                with st.spinner("Scoring the run"):
                    runs.save(name, state.depot_data(zones=False), trial())
                st.success(f"Saved “{plain(name)}”. It is under Saved runs.")
            except InputError as error:
                st.error(plain(error))


def export_what_if(model: Model, command: str, name: str, *, key: str) -> None:
    """The files download under the names by which the command reads them."""
    export_run(model, command, *(() if model.corrected else (name,)), key=key)
    if model.settings.rules:
        widgets.download("Rules", rules_bytes(model.settings.rules), RULES_FILE, key=f"{key} rules")
    if model.corrected or model.settings.rules:
        st.caption(f"The command reads the download **{'Model' if model.corrected else 'Rules'}** from its folder.")
