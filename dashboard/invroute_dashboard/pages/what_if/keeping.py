"""Keeping what the tabs Habit, Rules and Teach show: as a saved run, a model, a command or the routes themselves."""

import streamlit as st

from invroute.lastmile import Evaluation
from invroute.tuning.repeat_command import command_for
from invroute.tuning.trials import reweigh_trial
from invroute.wording import counted
from invroute_dashboard import state
from invroute_dashboard.pages.what_if.desk import Desk
from invroute_dashboard.pages.what_if.saving import export_what_if, save_form
from invroute_dashboard.sections.exports import export_routes


def show_keeping(desk: Desk, figures: Evaluation | None = None) -> None:
    chosen, data, trial = state.choices(), desk.data, desk.trial
    model = trial.model.but(habit=chosen.habit, rules=chosen.rules)
    parts = [
        f"habit {chosen.habit:g}",
        *[counted(len(chosen.rules), "rule")] * bool(chosen.rules),
        *[counted(len(desk.notebook.lessons), "correction")] * bool(desk.notebook.lessons),
    ]
    with st.expander("Save or download", icon=":material/save:", key="keeping"):
        st.caption(f"This is the {model.kind.label} model with {' and '.join(parts)}.")
        save_form(lambda: reweigh_trial(data, trial, model.settings))
        with st.container(horizontal=True):
            command = command_for(data.name, state.depot(), trial.trained_with, model)
            export_what_if(model, command, state.depot(), key="what-if model")
            if figures:
                predictions = [result.prediction for result in figures.results.values()]
                export_routes(data, predictions, state.depot(), "what-if")
