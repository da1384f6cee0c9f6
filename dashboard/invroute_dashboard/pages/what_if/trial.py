"""The tuning tool Try a change: one change, judged on validation routes."""

import streamlit as st

from invroute.lastmile import Evaluation
from invroute.tuning.trials import Comparison, Trial, compare, reweigh_trial, run_trial
from invroute.wording import counted
from invroute_dashboard import background, state, theme, widgets
from invroute_dashboard.figures.routes import Order
from invroute_dashboard.pages.what_if.desk import current_trial
from invroute_dashboard.pages.what_if.figures import difference_bars
from invroute_dashboard.pages.what_if.measures import minutes_metric
from invroute_dashboard.pages.what_if.saving import save_form
from invroute_dashboard.pages.what_if.trial_controls import change_controls, move_controls
from invroute_dashboard.sections.measures import minutes_label
from invroute_dashboard.sections.route_map import LAYOUTS, route_label, show_route

_VIEWS = ("Before and after", "Driver and after")


def show_trial() -> None:
    controls, results = st.columns([1, 2.3], gap="large")
    with controls:
        retrain = change_controls()
    with results:
        before = current_trial()
        after = before and _changed(before, retrain)
        if before is None or after is None:
            return
        comparison = compare(before.validation.per_route, after.validation.per_route)
        _scores(before, after, comparison)
        route_id = _routes(before.validation, after.validation, comparison)
    with controls:
        move_controls(before.validation.results[route_id].prediction)
        save_form(lambda: after)
        st.button(
            "Train with these on every page",
            on_click=state.choices().adopt,
            args=(state.choices().trial,),
            disabled=after is before,
            icon=":material/done_all:",
            help="Makes these the settings that Compare and Train show, and the new “before” here.",
        )


def _changed(before: Trial, retrain: bool) -> Trial | None:
    data, chosen = state.depot_data(), state.choices()
    settings = chosen.trial
    if settings == chosen.settings:
        background.cancel("after")
        st.empty()  # The place of the job's progress, so that the map below is kept when a change is made.
        return before
    background.ensure(
        "after",
        (data.fingerprint, settings, None if retrain else chosen.settings),
        lambda job: (
            run_trial(data, settings, job.report) if retrain else reweigh_trial(data, before, settings, job.report)
        ),
    )
    return background.outcome("after", cancellable=False, patience=2.0)


def score_metric(label: str, before: Evaluation, after: Evaluation, help: str) -> None:
    change = after.score - before.score
    estimated = ", estimated" if state.depot_data().times_estimated else ""
    st.metric(
        f"{label}{estimated}, {counted(after.routes, 'route')}",
        f"{after.score:.4f}",
        f"{change:+.4f}" if change else "no change",
        "inverse" if change else "off",
        delta_arrow="auto" if change else "off",
        delta_description=f"from {before.score:.4f}" if change else None,
        help=help,
    )


def _minutes(before: Evaluation, after: Evaluation) -> None:
    data = state.depot_data()
    minutes_metric(minutes_label(data), after.minutes or 0.0, before.minutes or 0.0, data)


def _scores(before: Trial, after: Trial, comparison: Comparison) -> None:
    validation, test = st.columns([1.5, 1], border=True)
    with validation, st.container(horizontal=True):
        tuning = "The latest quarter of the training routes, which this model did not learn from. Tune on this."
        score_metric("Validation score", before.validation, after.validation, tuning)
        _minutes(before.validation, after.validation)
        st.metric("Better", comparison.better, width=60)
        st.metric("Worse", comparison.worse, width=60)
    with test:
        if before.test and after.test:
            apart = "Kept apart, for the record. If you choose settings by it, it stops being a fair test."
            with st.container(horizontal=True):
                score_metric("Test score", before.test, after.test, apart)
                _minutes(before.test, after.test)
        else:
            st.caption("This depot has no test routes to score.")
    if after is before:
        st.write("Move a control to see which validation routes get better or worse.")
    else:
        st.write(comparison.verdict("before", "the change"))


def _routes(before: Evaluation, after: Evaluation, comparison: Comparison) -> str:
    differences = comparison.differences
    labels = {route_id: route_label(result.route) for route_id, result in after.results.items()}
    changed = bool(comparison.better or comparison.worse)
    with st.container():
        if changed:
            widgets.chart(
                difference_bars([(labels[route], change) for route, change in differences.items()]), "changes"
            )
    ranked = sorted(differences, key=lambda route: -abs(differences[route]))
    # The route follows the largest change until the visitor picks one.
    picked = st.session_state.get("picked validation route")
    with st.container(horizontal=True, vertical_alignment="center"):
        route_id = widgets.pick(
            "Validation route",
            {
                route: labels[route] + (f" · {differences[route]:+.4f}" if differences[route] else "")
                for route in ranked
            },
            label_visibility="collapsed",
            **widgets.bound(
                "validation route",
                picked if picked in differences else ranked[0],
                lambda route: st.session_state.update({"picked validation route": route}),
            ),
        )
        view = (
            st.segmented_control("Show", _VIEWS, default=_VIEWS[0], required=True, label_visibility="collapsed")
            if changed
            else None
        )
        rows = [
            {"route": route, "before": before.per_route[route], "after": after.per_route[route]}
            | {"minutes_before": before.results[route].minutes, "minutes_after": after.results[route].minutes}
            for route in ranked
        ]
        widgets.download_table(rows, state.depot(), "what-if")
    route = after.results[route_id].route
    assert route.sequence is not None
    first = Order("Driver", theme.DRIVER, route.sequence)
    if view == _VIEWS[0]:
        first = Order("Before", theme.GREY, before.results[route_id].prediction.sequence)
    second = Order("After" if changed else "Model", theme.MODEL, after.results[route_id].prediction.sequence)
    show_route(state.depot_data(), route, first, second, LAYOUTS[0], key="trial map", height=400)
    return route_id
