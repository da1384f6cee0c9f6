"""The tuning tool Sweep: one or two settings over a range of values."""

import math

import streamlit as st

from invroute.errors import InputError
from invroute.lastmile import Settings
from invroute.lastmile.effects import minutes_in_words
from invroute.tuning.sweeps import Sweep, parse_values, sweep, usual_values
from invroute.wording import counted
from invroute_dashboard import background, state, widgets
from invroute_dashboard.hosting import HOST
from invroute_dashboard.pages.what_if.desk import current_trial
from invroute_dashboard.pages.what_if.figures import sweep_figure
from invroute_dashboard.sections.controls import LABELS, has_effect
from invroute_dashboard.sections.measures import minutes_label
from invroute_dashboard.text import plain

_SLOT = "sweep"
_NOTHING = ""


def show_sweep() -> None:
    data, settings = state.depot_data(), state.choices().settings
    controls, results = st.columns([1, 2.3], gap="large")
    with controls:
        labels = {name: label for name, label in LABELS.items() if has_effect(name, settings)}
        usual = list(labels).index("step_size") if "step_size" in labels else 0
        first = widgets.pick("Setting", labels, index=usual, key="swept")
        texts = {first: _values_input(first, settings)}
        others = {_NOTHING: "None: draw a curve"} | {name: label for name, label in labels.items() if name != first}
        if second := widgets.pick("Second setting", others, key="swept too"):
            texts[second] = _values_input(second, settings)
        try:
            axes = {name: parse_values(name, text) for name, text in texts.items()}
            if max(axes.get("epochs", (0,))) > HOST.max_epochs:
                raise InputError(f"This server trains for at most {HOST.max_epochs} epochs.")
        except InputError as error:
            st.error(plain(error))
            return
        st.caption(f"That is {math.prod(map(len, axes.values()))} trainings, scored on validation routes only.")
        clicked = st.button("Run the sweep", type="primary", icon=":material/play_arrow:")
        # The tab opens with the first curve under way, and a sweep of another depot or model is not left on show.
        if clicked or st.session_state.get("sweep of") != (data.fingerprint, settings.model):
            key = (data.fingerprint, settings, tuple(axes.items()))
            background.start(_SLOT, key, lambda job: sweep(data, settings, axes, progress=job.report), long=True)
            st.session_state["sweep of"] = (data.fingerprint, settings.model)
    with results:
        if found := background.outcome(_SLOT, patience=0.1):
            _show(found)
        elif background.current(_SLOT) is None:
            st.write("Choose one setting for a curve, or two for a heat map, and run the sweep.")


def _values_input(name: str, settings: Settings) -> str:
    usual = ", ".join(f"{value:g}" for value in usual_values(name, settings))
    return st.text_area(f"{LABELS[name]}: values", usual, height="content", key=f"values of {name} {settings.model}")


def _show(found: Sweep) -> None:
    best = found.best
    values = " and ".join(f"{LABELS[name].lower()} **{getattr(best, name):g}**" for name in found.axes)
    data, (score, minutes, _) = state.depot_data(), found.figures[best]
    driving = minutes_in_words(minutes or 0.0, data.times_estimated)
    st.write(f"The best validation score is **{score:.4f}**, with {values}. A route then takes {driving}.")
    widgets.chart(sweep_figure(found, LABELS, minutes_label(data, "a route")), "sweep")
    in_use = best == state.choices().settings
    with st.container(horizontal=True):
        st.button("Use the best", type="primary", on_click=state.choices().adopt, args=(best,), disabled=in_use)
        widgets.download_table(found.rows(), state.depot(), "sweep")
    if in_use and (trial := current_trial()) and trial.test:
        st.metric(
            f"Every page now uses these settings. Their test score, on {counted(trial.test.routes, 'route')}",
            f"{trial.test.score:.4f}",
            f"{minutes_in_words(trial.test.minutes or 0.0, data.times_estimated)} a route",
            "off",
            delta_arrow="off",
            help="The sweep never saw these routes.",
            border=True,
        )
