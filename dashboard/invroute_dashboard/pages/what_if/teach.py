"""The tab Teach: correct a predicted route, and make the model learn from it."""

import streamlit as st

from invroute.lastmile import Prediction, RouteResult
from invroute.lastmile.corrections.learning import MOST_UPDATES, moves_missed
from invroute.lastmile.evaluation import judge
from invroute.tuning.trials import compare, teach_trial
from invroute.wording import counted
from invroute_dashboard import background, state, theme
from invroute_dashboard.figures.routes import Order
from invroute_dashboard.pages.what_if.desk import Desk, Taught
from invroute_dashboard.pages.what_if.editing import Draft, show_edit_controls
from invroute_dashboard.pages.what_if.keeping import show_keeping
from invroute_dashboard.pages.what_if.lesson_map import show_lesson
from invroute_dashboard.pages.what_if.maps import show_orders, titled
from invroute_dashboard.pages.what_if.measures import show_measures
from invroute_dashboard.text import plain

_LESSON = "lesson"
_STRENGTHS = {"Insist": MOST_UPDATES, "One update": 1}
_MOST_LESSONS = 30


def show_teaching(desk: Desk) -> None:
    _take_lesson(desk)
    st.subheader("Would you drive this route differently?", anchor=False)
    notebook, route_id = desk.notebook, desk.route_id
    predicted = desk.bench.result(route_id)
    draft = Draft(predicted.prediction, notebook.edits.setdefault(route_id, []))
    edited = judge(Prediction(predicted.route, draft.sequence), desk.data.travel_times(predicted.route))
    picture, controls = st.columns([1.7, 1], gap="large")
    with picture:
        desk.pick_route({taught.lesson.prediction.route.id: "corrected" for taught in notebook.lessons})
        _route(desk, draft, predicted, edited)
    with controls:
        with st.container():
            if notebook.lessons and not draft.edits:
                _outcome(desk)
            else:
                show_measures([edited], [predicted] if draft.edits else None, desk.data)
        if predicted.route.drop_off_count < 2:
            st.write("This route has only one order. Choose another to correct.")
        else:
            st.write("Drag a stop on the map, or choose from these lists.")
            show_edit_controls(draft)
        if draft.edits:
            _learn_controls(desk, draft)
    with st.columns([1.7, 1], gap="large")[0]:
        show_keeping(desk)


def _route(desk: Desk, draft: Draft, predicted: RouteResult, edited: RouteResult) -> None:
    lessons = desk.notebook.lessons
    if lessons and not draft.edits and lessons[-1].lesson.prediction.route.id == desk.route_id:
        new = Order(titled("Now", predicted.minutes), theme.MODEL, draft.sequence, movable=True)
        show_lesson(desk.data, lessons[-1].lesson, new, key="teaching map", on_event=draft.apply_event)
        return
    model = Order(titled("Model", predicted.minutes), theme.GREY, predicted.prediction.sequence)
    yours = Order(titled("Yours", edited.minutes), theme.MODEL, draft.sequence, movable=True)
    show_orders(desk.data, predicted.route, model, yours, key="teaching map", on_event=draft.apply_event)


def _learn_controls(desk: Desk, draft: Draft) -> None:
    kind, route = desk.bench.model.kind, draft.prediction.route
    if not moves_missed(kind.nodes(route), draft.sequence, draft.prediction.sequence):
        st.caption(f"This model learns the order of {kind.noun}s, and yours is still the same as its own.")
        return
    if len(desk.notebook.lessons) >= _MOST_LESSONS:
        st.caption(f"That is the limit of {_MOST_LESSONS} corrections here. `invroute teach` takes any number.")
        return
    with st.container(border=True):
        strength = st.segmented_control(
            "How hard to teach",
            list(_STRENGTHS),
            default=next(iter(_STRENGTHS)),
            required=True,
            key="strength",
            help="Insist repeats the update until the model follows, within a limit, and can spoil other routes. "
            "One update counts your order like one more driven route.",
        )
        if st.button("Learn from this", type="primary", icon=":material/school:"):
            data, trial, updates = desk.data, desk.trial, _STRENGTHS[strength]
            stop_ids = tuple(Prediction(route, draft.sequence).stop_ids)
            key = (state.session_id(), desk.key, route.id, stop_ids, updates)
            background.start(
                _LESSON, key, lambda job: Taught(*teach_trial(data, trial, route.id, stop_ids, updates, job.report))
            )
            st.session_state["lesson for"] = desk.key
        if background.outcome(_LESSON, patience=1.0):
            st.rerun()


def _take_lesson(desk: Desk) -> None:
    """File a lesson that has ended, unless the model has changed meanwhile."""
    job = background.current(_LESSON)
    if job and st.session_state.get("lesson for") != desk.key:
        background.cancel(_LESSON)
    elif job and job.result:
        desk.notebook.lessons.append(job.result)
        desk.notebook.edits.pop(job.result.lesson.prediction.route.id, None)
        background.cancel(_LESSON)


def _outcome(desk: Desk) -> None:
    lessons = desk.notebook.lessons
    before, after = lessons[-2].trial if len(lessons) > 1 else desk.untaught, lessons[-1].trial
    comparison = compare(before.validation.per_route, after.validation.per_route)
    with st.container(border=True):
        st.write(f"{plain(lessons[-1].lesson.in_words())} That route no longer counts as a {desk.routes_noun}.")
        st.markdown(
            f"**On {counted(after.validation.routes, 'validation route')}:** "
            f"{comparison.better} better, {comparison.worse} worse"
        )
        earlier = [before.validation.results[route_id] for route_id in after.validation.results]
        show_measures(list(after.validation.results.values()), earlier, desk.data, "a route", score=True)
        st.caption(comparison.verdict("the one before", "the corrected model"))
        st.button("Forget this correction", icon=":material/history:", on_click=_forget, args=(desk,))


def _forget(desk: Desk) -> None:
    del desk.notebook.lessons[-1:]
