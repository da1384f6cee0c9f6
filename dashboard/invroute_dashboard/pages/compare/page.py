"""Compare: how close is the model to this driver, and where does it differ?"""

import time
from collections.abc import Mapping

import streamlit as st

from invroute.lastmile import Evaluation, RouteResult
from invroute.lastmile.evaluation import evaluate_shortest_tours, judge
from invroute.lastmile.prediction import shortest_tour
from invroute.routes.dataset import Dataset
from invroute.tuning.learning_curve import LearningCurve
from invroute.tuning.repeat_command import repeat_command
from invroute.wording import counted
from invroute_dashboard import background, state, theme, training, widgets
from invroute_dashboard.figures.routes import Order
from invroute_dashboard.jobs import Job
from invroute_dashboard.navigation import page
from invroute_dashboard.sections.exports import export_routes, export_run
from invroute_dashboard.sections.route_map import LAYOUTS, route_label, show_route
from invroute_dashboard.text import duration, plain

MODEL, UNTRAINED, SHORTEST = RIVALS = ("Model", "Untrained", "Shortest")
# A browser that is sent the map and the charts together redraws the charts first.
_MAP_FIRST_SECONDS = 0.25
SCORE_HELP = (
    "The score of Amazon's last-mile challenge: 0 for the driver's own order, and about 1 for a random one. "
    "It grows with how far the order strays, and with the driving time between the stops that were swapped."
)


def show() -> None:
    widgets.header(
        "Compare",
        "A model learned from this depot's past routes. How close does it come on a new day? Lower scores are closer.",
    )
    data = state.depot_data()
    training.ensure_training()
    curve: LearningCurve | None = background.outcome(training.SLOT, cancellable=False, patience=1.0)
    if curve is None:
        st.page_link(page("train"), label="Watch, cancel or change this training", icon=":material/model_training:")
        return
    if curve.trained is None or curve.untrained is None:
        st.info("This depot has no test route with a driver's sequence, so there is nothing to compare with.")
        st.page_link(page("data"), label="Download its predicted routes on the Data page", icon=":material/download:")
        return
    evaluations = {MODEL: curve.trained, UNTRAINED: curve.untrained}
    # Charts and tables follow in a second run: loading their libraries would hold up the first map for seconds.
    shortest = _shortest_tours(data) if st.session_state.get("map shown") else None
    if shortest and shortest.result:
        evaluations[SHORTEST] = shortest.result
    for note in curve.model.costs.notes(data):
        st.info(plain(note), icon=":material/info:")
    figures = st.container()
    route_id, rival, layout = _controls(curve.trained)
    route = curve.trained.results[route_id].route
    if rival in evaluations:
        result = evaluations[rival].results[route_id]
    else:
        times = data.travel_times(route)
        result = judge(shortest_tour(route, times), times)
    with figures:
        _headline(data, result, rival, evaluations)
    assert route.sequence is not None
    driver, proposed = (
        Order("Driver", theme.DRIVER, route.sequence),
        Order(rival, theme.MODEL, result.prediction.sequence),
    )
    show_route(data, route, driver, proposed, layout, key="route map", height=470)
    st.caption(
        "Zones run from violet to red in the driver's order, and keep their colour on both sides. "
        "Ribbons that cross show zones that the model visits at another time."
        + ("" if data.synthetic else " Faint dots are other days' stops.")
    )
    _route_facts(result)
    st.caption("The score is the sequence deviation × the edit distance ÷ the edits.")
    if shortest is None:
        st.session_state["map shown"] = True
        background.rerun_soon()
        return
    from invroute_dashboard.pages.compare.all_routes import show_all_routes
    from invroute_dashboard.pages.compare.why import show_why

    time.sleep(_MAP_FIRST_SECONDS)
    if rival == MODEL:
        show_why(curve.model, data, result.prediction)
    show_all_routes(evaluations, _choose_route)
    with st.container(horizontal=True):
        names = (data.name, state.depot())
        export_routes(data, [result.prediction for result in curve.trained.results.values()], *names)
        export_run(curve.model, repeat_command(*names, curve.model.settings), *names, key="compared model")
    widgets.show_notes(curve.trained.notes)
    background.rerun_when_ended(shortest)


def _shortest_tours(data: Dataset) -> Job[Evaluation]:
    return background.ensure(
        "shortest", data.fingerprint, lambda job: evaluate_shortest_tours(data, threads=1, progress=job.report)
    )


def _choose_route(route_id: str) -> None:
    state.choices().route = route_id


def _controls(evaluation: Evaluation) -> tuple[str, str, str]:
    ranked = sorted(evaluation.per_route, key=evaluation.per_route.__getitem__)
    shortcuts = {"Best": ranked[0], "Typical": ranked[len(ranked) // 2], "Worst": ranked[-1]}
    if state.choices().route not in evaluation.results:
        _choose_route(shortcuts["Typical"])
    route_id = state.choices().route
    labels = {name: route_label(result.route) for name, result in evaluation.results.items()}
    linked = {"required": True, "label_visibility": "collapsed", "bind": "query-params"}
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.pick(
            "Route", labels, width=270, label_visibility="collapsed", **widgets.bound("route", route_id, _choose_route)
        )
        st.segmented_control(
            "Jump to",
            list(shortcuts),
            label_visibility="collapsed",
            **widgets.bound(
                "shortcut",
                next((name for name, shortcut in shortcuts.items() if shortcut == route_id), None),
                lambda name: _choose_route(shortcuts.get(name, route_id)),
            ),
        )
        st.space("stretch")
        rival = st.segmented_control("Against the driver", RIVALS, default=MODEL, key="against", **linked)  # type: ignore[call-overload]
        layout = st.segmented_control("Layout", LAYOUTS, default=LAYOUTS[0], key="layout", **linked)  # type: ignore[call-overload]
    return route_id, rival, layout


def _headline(data: Dataset, result: RouteResult, rival: str, evaluations: Mapping[str, Evaluation]) -> None:
    trained, untrained = evaluations[MODEL], evaluations[UNTRAINED]
    score = "estimated score" if data.times_estimated else "score"
    whose = "" if rival == MODEL else f" ({rival.lower()})"
    with st.container(horizontal=True, border=True, gap="medium"):
        st.metric(f"This route's {score}{whose}", f"{result.score:.4f}", help=f"Lower is better. {SCORE_HELP}")
        st.metric(
            "Its zone error",
            f"{result.zone_error:.0%}",
            help=f"{result.misplaced_zones} of {result.zones} zones are not at the driver's position. A reversed "
            f"route scores 0, yet misplaces nearly every zone. The model's depot figure is {trained.zone_error:.0%}.",
        )
        st.metric(
            f"Depot mean, {counted(trained.routes, 'route')}",
            f"{trained.score:.4f}",
            help=f"The model's mean {score} on routes later than any that it learned from. The 95% interval is "
            f"{trained.interval.low:.4f} to {trained.interval.high:.4f}.",
        )
        st.metric("Untrained model's mean", f"{untrained.score:.4f}", help="The same settings, before any learning.")
        st.metric(
            "Shortest tour's mean",
            f"{evaluations[SHORTEST].score:.4f}" if SHORTEST in evaluations else "…",
            help="The quickest tour through the stops, which ignores zones and drivers.",
        )


def _route_facts(result: RouteResult) -> None:
    parts = result.parts
    with st.container(horizontal=True, border=True, gap="medium"):
        st.metric("Driver's time on the road", duration(result.driver_seconds), help="Without the time spent at stops.")
        st.metric("Predicted route's time", duration(result.predicted_seconds))
        st.metric(
            "Sequence deviation",
            f"{parts.sequence_deviation:.4f}",
            help="How far apart, in the driver's order, the stops lie that the prediction puts next to each other.",
        )
        st.metric(
            "Edit distance",
            f"{parts.edit_distance:.1f}",
            help="The travel time between the two stops at each position, in standard deviations, summed.",
        )
        st.metric("Edits", parts.edits, help="The positions at which the two routes have different stops.")
