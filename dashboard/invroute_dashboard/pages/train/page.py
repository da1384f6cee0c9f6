"""Train: what do step size, epochs and penalties do, and what was learned?"""

from typing import Any

import streamlit as st

from invroute.lastmile import Settings
from invroute.solvers import solver_statuses
from invroute.tuning.learning_curve import LearningCurve
from invroute.tuning.repeat_command import repeat_command
from invroute_dashboard import background, state, theme, training, widgets
from invroute_dashboard.hosting import HOST
from invroute_dashboard.navigation import page
from invroute_dashboard.pages.train.figures import epoch_curve
from invroute_dashboard.pages.train.learned import show_learned
from invroute_dashboard.sections.controls import LABELS, MODEL_LABELS, Controls
from invroute_dashboard.sections.exports import export_run
from invroute_dashboard.text import plain

PRESETS = {
    "The paper's tailored method": Settings(),
    "The paper's general baseline": Settings(model="general"),
    "The paper, on a fifth of the data": Settings(share=0.2),
    "The paper, for one epoch": Settings(epochs=1),
    "The paper, from a uniform start": Settings(start="uniform"),
    "The authors' code's id rule": Settings(difference_rule="count"),
    "Untrained": Settings(epochs=0),
    "Learned features (most accurate)": Settings(model="features"),
}
_MODEL_HELP = (
    "**Paper** learns a weight for each pair of zones, on top of three penalties. **General** is its baseline: no "
    "penalties, and routes drawn at random. **Features** learns how much each named feature of a move matters."
)


def show() -> None:
    widgets.header("Train", "Each past route nudges the costs until the driver's order looks the cheapest.")
    chosen = state.choices().settings
    if st.session_state.get("draft of") != chosen:
        st.session_state["draft of"] = st.session_state["draft"] = chosen
    settings, results = st.columns([1, 2.1], gap="large")
    with settings:
        _settings(st.session_state["draft"])
    with results:
        _results()


def _draft(settings: Settings) -> None:
    st.session_state["draft"] = settings


def _edit(name: str, value: Any) -> None:
    draft: Settings = st.session_state["draft"]
    # Step sizes and penalties mean something else in another model, so it starts from its own defaults.
    kept = {field: getattr(draft, field) for field in ("share", "solver", "stop_solver", "seed")}
    _draft(Settings(model=value, **kept) if name == "model" else draft.but(**{name: value}))


def _train() -> None:
    widgets.report_changes()
    job = background.current(training.SLOT)
    if job and job.state == "done":
        st.session_state["last trained"] = state.choices().settings
    if job and job.state == "failed":
        background.cancel(training.SLOT)
    state.choices().adopt(st.session_state["draft"])


def _go_back() -> None:
    """After a cancel the pages show the model from before, and the form keeps what was typed."""
    cancelled = state.choices().settings
    earlier = st.session_state.get("last trained", cancelled)
    state.choices().adopt(earlier if earlier != cancelled else cancelled.but(epochs=0))
    st.session_state["draft of"] = state.choices().settings
    st.toast("Training was cancelled.")


def _settings(draft: Settings) -> None:
    controls = Controls("train", draft, _edit)
    preset = next((name for name, settings in PRESETS.items() if settings == draft), None)
    with st.container(horizontal=True, vertical_alignment="bottom", key="presets"):
        choose = widgets.bound("preset", preset, lambda name: _draft(PRESETS.get(name, draft)))
        st.selectbox("Preset", list(PRESETS), None, placeholder="Your own settings", **choose)
        st.button("Train", type="primary", icon=":material/play_arrow:", on_click=_train)
    st.segmented_control(
        "Model",
        list(MODEL_LABELS),
        format_func=MODEL_LABELS.__getitem__,
        required=True,
        width="stretch",
        help=_MODEL_HELP,
        **controls.field("model"),
    )
    left, right = st.columns(2)
    with left:
        step_help = "How far one route moves a weight. For the paper's model it is in degrees: 0.0005 is about 50 m."
        step = Settings(model=draft.model).step_size / 5
        st.number_input("Step size", 0.0, 1e9, step=step, format="%g", help=step_help, **controls.field("step_size"))
        epochs_help = "Passes over the training routes. 0 is the untrained model."
        st.number_input("Epochs", 0, HOST.max_epochs, help=epochs_help, **controls.field("epochs"))
    with right:
        schedules = {"inverse": "÷ epoch", "inverse-sqrt": "÷ √epoch", "constant": "Constant"}
        controls.choice("schedule", "Schedule", schedules, "How the step size shrinks from epoch to epoch.")
        updates = {"standard": "Standard", "exponentiated": "Exponentiated", "adagrad": "AdaGrad"}
        update_help = (
            "Standard adds the step to a weight. Exponentiated multiplies, so it needs far larger steps: try 0.1. "
            "AdaGrad slows down on the weights that have moved most."
        )
        controls.choice("update", "Update rule", updates, update_help)
    controls.penalties()
    st.slider(LABELS["share"], min(0.05, draft.share), 1.0, step=0.05, format="percent", **controls.field("share"))
    starts = {"euclidean": "Straight-line distances", "uniform": "One value everywhere"}
    controls.choice("start", "Start", starts, "The weights before any training.")
    with st.expander("Solvers and more"):
        _more_settings(controls)
    with st.expander("The maths"):
        st.write("For each route, the solver looks for the strongest rival $x^*$ to the driver's tour $\\hat x$:")
        st.latex(r"x^* = \arg\min_x \langle \theta + M + 2\hat x - 1,\ x \rangle")
        st.write("$M$ holds the penalties. The weights $\\theta$ then step against the difference:")
        st.latex(r"\theta \leftarrow \max(0,\ \theta - \eta\,(\hat x - x^*))")
        st.page_link(page("how_it_learns"), label="See it step by step", icon=":material/animation:")


def _more_settings(controls: Controls) -> None:
    statuses = solver_statuses()
    solvers = {status.name: status.name + ("" if status.available else " (not installed)") for status in statuses}
    controls.choice("solver", "Solver for zones", solvers)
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
    st.number_input("Seed", 0, 2**32 - 1, **controls.field("seed"))


def _results() -> None:
    data, depot = state.depot_data(), state.depot()
    training.ensure_training()
    curve = background.outcome(training.SLOT, live=lambda so_far: _curves(so_far, "live"), on_cancel=_go_back)
    if curve is None:
        return
    with st.container():
        if st.session_state["draft"] != curve.model.settings:
            st.caption(":orange[:material/edit: The settings have changed. Press **Train** to see what they do.]")
        else:
            st.caption(
                f":material/check: Trained on this depot's {len(data.train)} earlier routes, with the settings shown."
            )
        for note in curve.model.costs.notes(data):
            st.info(plain(note), icon=":material/info:")
    _curves(curve, "final")
    with st.container(horizontal=True):
        if st.button("Compare with drivers", icon=":material/compare:"):
            st.switch_page(page("compare"))
        export_run(curve.model, repeat_command(data.name, depot, curve.model.settings), data.name, depot, key="model")
    show_learned(curve.model, data, depot)
    widgets.show_notes((curve.trained or curve.model).notes)


def _curves(curve: LearningCurve, key: str) -> None:
    epochs = curve.model.settings.epochs
    if curve.trained and curve.untrained:
        before, after = curve.untrained.score, curve.trained.score
        label = "Estimated test score" if state.depot_data().times_estimated else "Test score"
        change = f"{after / before - 1:+.0%}" if before and after != before else None
        with st.container(horizontal=True, border=True):
            st.metric(
                label, f"{after:.4f}", change, "inverse", delta_description="against untrained" if change else None
            )
            st.metric("Untrained", f"{before:.4f}")
            st.metric("Zone error", f"{curve.trained.zone_error:.0%}", help="Zones not at the driver's position.")
            st.metric("Epochs done", f"{len(curve.model.losses)} of {epochs}")
    loss, score = st.columns(2)
    with loss:
        st.markdown(
            "**Loss on training routes**",
            help="How far the driver's tour is from beating every rival with a margin. In the paper's model most of "
            "it is that margin and the penalties, which no small step can remove, so it falls only slightly.",
        )
        widgets.chart(
            epoch_curve(curve.model.losses, first_epoch=1, epochs=epochs, y="", colour=theme.BLUE), f"{key} loss"
        )
    with score:
        st.markdown(
            "**Score on test routes**",
            help="Lower is better. Picking settings by this curve flatters it: tune on What if, which uses "
            "validation routes.",
        )
        widgets.chart(epoch_curve(curve.scores, first_epoch=0, epochs=epochs, y="", colour=theme.MODEL), f"{key} score")
