"""Train: what do step size, epochs and penalties do, and what was learned?"""

import streamlit as st

from invroute.lastmile.training import share_of
from invroute.routes.splits import split_in_words
from invroute.tuning.learning_curve import LearningCurve
from invroute.tuning.repeat_command import repeat_command
from invroute.wording import counted
from invroute_dashboard import background, state, theme, training, widgets
from invroute_dashboard.navigation import WHOLE_DEPOT, page
from invroute_dashboard.pages.train.draft import Draft, cancel_training, current_draft
from invroute_dashboard.pages.train.figures import epoch_curve
from invroute_dashboard.pages.train.form import show_form
from invroute_dashboard.pages.train.learned import show_learned_maps, show_learned_numbers
from invroute_dashboard.sections.exports import export_run
from invroute_dashboard.sections.measures import PAIRS, PAIRS_HELP, SCORE_HELP, has_own_zones, pairs_share


def show() -> None:
    widgets.header("Train", "Each past route nudges the costs until the driver's order looks the cheapest.")
    draft = current_draft()
    form, results = st.columns([1, 2.1], gap="large")
    with form:
        show_form(draft)
    with results:
        _results(draft)


def _results(draft: Draft) -> None:
    data, depot = state.depot_data(), state.depot()
    training.ensure_training()
    curve = background.outcome(training.SLOT, live=_so_far, on_cancel=cancel_training)
    if curve is None:
        return
    with st.container():
        if draft.settings != curve.model.settings:
            st.caption(":orange[:material/edit: The settings have changed. Press **Train** to see what they do.]")
        else:
            routes = counted(len(share_of(data.train, draft.settings)), "route")
            tested = f" {split_in_words(data.train, data.test)}" if curve.trained else ""
            st.caption(f":material/check: Trained on {routes} of this depot.{tested}")
        widgets.show_cautions(curve.model, data)
    _scores(curve, "final")
    with st.container(horizontal=True):
        if st.button("Compare with drivers", icon=":material/compare:"):
            st.switch_page(page("compare"))
        if curve.model.settings.epochs and st.button("Watch it learn", icon=":material/animation:"):
            st.switch_page(page("how_it_learns"), query_params={"view": WHOLE_DEPOT})
        export_run(curve.model, repeat_command(data.name, depot, curve.model.settings), data.name, depot, key="model")
    learned = curve.model.costs.learned(depot)
    with st.container():
        show_learned_maps(learned, curve.model.kind, data)
    _curves(curve, "final")
    show_learned_numbers(learned, data.name, depot)
    widgets.show_notes((curve.trained or curve.model).notes)


def _so_far(curve: LearningCurve) -> None:
    _scores(curve, "live")
    _curves(curve, "live")


def _scores(curve: LearningCurve, key: str) -> None:
    epochs = curve.model.settings.epochs
    if curve.trained and curve.untrained:
        before, after = curve.untrained.score, curve.trained.score
        label = "Estimated test score" if state.depot_data().times_estimated else "Test score"
        change = f"{after / before - 1:+.0%}" if before and after != before else None
        with st.container(horizontal=True, border=True, key=f"scores-{key}"):
            st.metric(
                label,
                f"{after:.4f}",
                change,
                "inverse",
                delta_description="against untrained" if change else None,
                help=SCORE_HELP,
            )
            st.metric("Untrained", f"{before:.4f}")
            if curve.model.kind.orders_zones and has_own_zones(curve.trained):
                st.metric("Zone error", f"{curve.trained.zone_error:.0%}", help="Zones not at the driver's position.")
            else:
                st.metric(PAIRS, pairs_share(curve.trained), help=PAIRS_HELP)
            st.metric("Epochs done", f"{len(curve.model.losses)} of {epochs}")


def _curves(curve: LearningCurve, key: str) -> None:
    epochs = curve.model.settings.epochs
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
