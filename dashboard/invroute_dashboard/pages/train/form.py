"""Train's form: presets, and a control for each setting that applies to the chosen model."""

import streamlit as st

from invroute.lastmile import Settings
from invroute.lastmile.kinds import KINDS
from invroute.lastmile.settings import PENALTY_FIELDS
from invroute.solvers import solver_statuses
from invroute_dashboard import widgets
from invroute_dashboard.hosting import HOST
from invroute_dashboard.navigation import page
from invroute_dashboard.pages.train.draft import Draft, train_draft
from invroute_dashboard.sections.controls import LABELS, Controls
from invroute_dashboard.text import cost, plain

_NAMED_PRESETS = {
    "The paper's tailored method": Settings(),
    "The paper's general baseline": Settings(model="general"),
    "The paper, on a fifth of the data": Settings(share=0.2),
    "The paper, for one epoch": Settings(epochs=1),
    "The paper, from a uniform start": Settings(start="uniform"),
    "The authors' code's id rule": Settings(difference_rule="count"),
    "Untrained": Settings(epochs=0),
    "Learned features (best with zones)": Settings(model="features"),
    "Places (best without zones)": Settings(model="places"),
}


def presets() -> dict[str, Settings]:
    """Every kind of model has at least one."""
    covered = {settings.model for settings in _NAMED_PRESETS.values()}
    return _NAMED_PRESETS | {kind.label: Settings(model=name) for name, kind in KINDS.items() if name not in covered}


def show_form(draft: Draft) -> None:
    settings = draft.settings
    controls = Controls("train", settings, draft.edit)
    _presets(draft)
    widgets.model_switch(width="stretch", **controls.field("model"))
    _steps(controls, settings)
    has_penalties = any(map(controls.kind.applies, PENALTY_FIELDS))
    with st.container(key="folded-settings"):
        if has_penalties:
            with st.expander("Penalties"):
                controls.penalties()
        with st.expander("Update rule, start and share"):
            _learning(controls, settings)
        with st.expander("Solvers and more"):
            _more_settings(controls)
        with st.expander("The maths"):
            _maths(settings, penalties=has_penalties)


def _presets(draft: Draft) -> None:
    offered = presets()

    def choose(name: str) -> None:
        draft.settings = offered.get(name, draft.settings)

    preset = next((name for name, settings in offered.items() if settings == draft.settings), None)
    with st.container(horizontal=True, vertical_alignment="bottom", key="presets"):
        tie = widgets.bound("preset", preset, choose)
        st.selectbox("Preset", list(offered), None, placeholder="Your own settings", **tie)
        st.button("Train", type="primary", icon=":material/play_arrow:", on_click=train_draft)


def _steps(controls: Controls, settings: Settings) -> None:
    kind, usual = controls.kind, Settings(model=settings.model).step_size
    with st.container(horizontal=True, wrap=False):
        if kind.applies("step_size"):
            hint = "How far one route moves a weight."
            if kind.unit.metres:
                hint += f" It is in {kind.unit.name}: {usual:g} is about {cost(usual, kind.unit)}."
            st.number_input(
                "Step size", 0.0, 1e9, step=usual / 5, format="%g", help=hint, **controls.field("step_size")
            )
        if kind.applies("epochs"):
            hint = "Passes over the training routes. 0 is the untrained model."
            st.number_input("Epochs", 0, HOST.max_epochs, help=hint, **controls.field("epochs"))


def _learning(controls: Controls, settings: Settings) -> None:
    updates = {"standard": "Standard", "exponentiated": "Exponentiated", "adagrad": "AdaGrad"}
    update_help = (
        "Standard adds the step to a weight. Exponentiated multiplies, so it needs far larger steps: try 0.1. "
        "AdaGrad slows down on the weights that have moved most."
    )
    controls.choice("update", "Update rule", updates, update_help)
    schedules = {"inverse": "Step size ÷ epoch", "inverse-sqrt": "Step size ÷ √epoch", "constant": "Constant"}
    controls.choice("schedule", "Schedule", schedules, "How the step size shrinks from epoch to epoch.")
    starts = {"euclidean": "Straight-line distances", "uniform": "One value everywhere"}
    controls.choice("start", "Start", starts, "The weights before any training.")
    if controls.kind.applies("share"):
        least = min(0.05, settings.share)
        st.slider(LABELS["share"], least, 1.0, step=0.05, format="percent", **controls.field("share"))


def _maths(settings: Settings, *, penalties: bool) -> None:
    st.write("For each route, the solver looks for the strongest rival $x^*$ to the driver's tour $\\hat x$:")
    st.latex(rf"x^* = \arg\min_x \langle \theta {'+ M' * penalties} + 2\hat x - 1,\ x \rangle")
    st.write("$M$ holds the penalties. " * penalties + "The weights $\\theta$ then step against the difference:")
    stepped = r"\theta - \eta\,(\hat x - x^*)"
    st.latex(r"\theta \leftarrow " + (rf"\max(0,\ {stepped})" if settings.nonnegative else stepped))
    st.page_link(page("how_it_learns"), label="See it step by step", icon=":material/animation:")


def _more_settings(controls: Controls) -> None:
    statuses = solver_statuses()
    solvers = {status.name: status.name + ("" if status.available else " (not installed)") for status in statuses}
    controls.choice("solver", f"Solver for {controls.kind.noun}s", solvers)
    controls.choice("stop_solver", "Solver for stops", solvers)
    st.caption(
        "  \n".join(
            f"**{status.name}**: {plain(status.description)} {'' if status.available else plain(status.how_to_get)}"
            for status in statuses
        )
    )
    orders = {"reshuffled": "Reshuffled each epoch", "sampled": "Drawn at random (SAMD)", "given": "Oldest first"}
    controls.choice("order", "Order of routes", orders)
    averages = {
        "weighted": "Mean, later epochs counting more",
        "mean": "Mean of the epochs",
        "last": "The last epoch's",
    }
    controls.choice("average", "Weights kept", averages)
    rules = {"sum": "Sum of the parts' differences", "count": "Parts more than 1 apart"}
    controls.choice("difference_rule", "Id difference", rules, "The paper sums. Its authors' code counts.")
    if controls.kind.applies("seed"):
        st.number_input("Seed", 0, 2**32 - 1, **controls.field("seed"))
