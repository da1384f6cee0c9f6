"""Compare: how close is the model to this driver, and where does it differ?"""

import streamlit as st

from invroute.lastmile import Evaluation, RouteResult
from invroute.lastmile.evaluation import evaluate_shortest_tours, judge
from invroute.lastmile.kinds import Kind
from invroute.lastmile.prediction import shortest_tour
from invroute.routes.dataset import Dataset
from invroute.solvers.compilation import COMPILING_ELSEWHERE
from invroute.tuning.learning_curve import LearningCurve
from invroute_dashboard import background, state, theme, training, widgets
from invroute_dashboard.figures.routes import Order
from invroute_dashboard.jobs import Job
from invroute_dashboard.navigation import page
from invroute_dashboard.pages.compare import staging
from invroute_dashboard.pages.compare.controls import MODEL, SHORTEST, UNTRAINED, show_controls
from invroute_dashboard.pages.compare.scores import show_headline, show_score_parts
from invroute_dashboard.sections.route_map import route_label, show_one_order, show_route
from invroute_dashboard.text import plain


def show() -> None:
    widgets.header(
        "Compare",
        "How close does a model come on routes it has not seen? Lower scores are closer.",
        model=True,
    )
    data = state.depot_data()
    training.ensure_training()
    compiling = COMPILING_ELSEWHERE.is_set()
    curve: LearningCurve | None = background.outcome(training.SLOT, cancellable=False, patience=0 if compiling else 1)
    if curve is None:
        if compiling:
            _show_a_driver(data)
        st.page_link(page("train"), label="Watch, cancel or change this training", icon=":material/model_training:")
        return
    if curve.trained is None or curve.untrained is None:
        st.info("This depot has no test route with a driver's sequence, so there is nothing to compare with.")
        st.page_link(page("data"), label="Download its predicted routes on the Data page", icon=":material/download:")
        return
    evaluations = {MODEL: curve.trained, UNTRAINED: curve.untrained}
    shortest = None if staging.is_first_stage() else _shortest_tours(data)
    awaited = shortest if shortest and shortest.active else None
    if shortest and shortest.result:
        evaluations[SHORTEST] = shortest.result
    widgets.show_cautions(curve.model, data)
    figures = st.container()
    route_id, rival, layout = show_controls(curve.trained)
    route = curve.trained.results[route_id].route
    if rival in evaluations:
        result = evaluations[rival].results[route_id]
    else:
        times = data.travel_times(route)
        result = judge(shortest_tour(route, times), times)
    with figures:
        show_headline(data, result, rival, curve.trained)
    _show_map(data, curve.model.kind, result, rival, layout)
    show_score_parts(result)
    if details := staging.after_the_map("invroute_dashboard.pages.compare.details"):
        details.show_details(curve.model, data, evaluations, rival, result)
    if awaited:
        background.rerun_when_ended(awaited)


def _show_a_driver(data: Dataset) -> None:
    """Something to look at until there is a model."""
    route = (data.train or data.test)[-1]
    if route.sequence is not None:
        st.markdown(f"Meanwhile, here is a route that a driver took: **{plain(route_label(route))}**.")
        show_one_order(data, route, Order("Driver", theme.DRIVER, route.sequence), key="waiting map", height=470)


def _shortest_tours(data: Dataset) -> Job[Evaluation]:
    return background.ensure(
        "shortest", data.fingerprint, lambda job: evaluate_shortest_tours(data, threads=1, progress=job.report)
    )


def _show_map(data: Dataset, kind: Kind, result: RouteResult, rival: str, layout: str) -> None:
    route = result.route
    assert route.sequence is not None
    driver = Order("Driver", theme.DRIVER, route.sequence)
    proposed = Order(rival, theme.MODEL, result.prediction.sequence, by_stop=not kind.orders_zones)
    colours = (
        f"{kind.noun.capitalize()}s run from violet to red in the driver's order, and keep their colour on both sides. "
        f"Ribbons that cross show {kind.noun}s that the model visits at another time. "
    )
    caption = colours + "Faint dots are other days' stops." * (not data.synthetic)
    show_route(data, route, driver, proposed, layout, key="route map", height=470, caption=caption)
