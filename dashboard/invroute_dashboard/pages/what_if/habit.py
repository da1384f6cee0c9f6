"""The tab Habit: what do our drivers' habits cost?"""

from functools import partial

import streamlit as st

from invroute.lastmile import Evaluation
from invroute.lastmile.effects import minutes_in_words
from invroute.lastmile.habit.dial import STEPS
from invroute.tuning.workbench import HabitCurve, Point, Workbench
from invroute.wording import counted
from invroute_dashboard import background, state, theme, widgets
from invroute_dashboard.figures.routes import Order
from invroute_dashboard.jobs import Job
from invroute_dashboard.pages.what_if.desk import Desk
from invroute_dashboard.pages.what_if.figures import habit_figure
from invroute_dashboard.pages.what_if.keeping import show_keeping
from invroute_dashboard.pages.what_if.maps import show_orders, titled
from invroute_dashboard.pages.what_if.measures import show_measures
from invroute_dashboard.sections.measures import minutes_label
from invroute_dashboard.text import plain

_CURVE = "habit curve"
_ENDS = {0.0: "0 · quickest tour", 1.0: "1 · the model"}


def show_habit(desk: Desk) -> None:
    st.subheader("What do our drivers' habits cost?", anchor=False)
    controls, picture = st.columns([1, 1.7], gap="large")
    dial, answer, chart = (controls.container() for _ in range(3))
    with dial:
        _dial(desk)
    # The route comes first, so that it never waits for the depot's figures.
    with picture:
        _route(desk)
    with answer:
        figures = desk.figures()
        if figures:
            _answer(desk, figures)
    with chart:
        background.ensure(_CURVE, desk.key, partial(_trace, desk.bench))
        now = Point.of(list(figures.results.values())) if figures else None
        draw = partial(_curve, desk, now)
        if curve := background.outcome(_CURVE, live=draw, cancellable=False, patience=0.05):
            draw(curve)
    with picture:
        show_keeping(desk, figures)


def _dial(desk: Desk) -> None:
    traced = background.current(_CURVE)
    curve = traced.result if traced and traced.key == (_CURVE, desk.key) else None
    if curve and len(set(curve.points.values())) == 1:
        st.write("The model's routes are already the quickest tours here, so there is no habit to give up.")
        return
    habit = float(state.choices().habit)
    st.select_slider(
        "Habit",
        sorted({*STEPS, habit}),
        format_func=lambda step: _ENDS.get(step, f"{step:g}"),
        help="How closely the routes keep to the order that the model expects of your drivers. "
        "Lower settings give up the habits that cost the most minutes first.",
        **widgets.bound("habit dial", habit, partial(setattr, state.choices(), "habit")),
    )


def _route(desk: Desk) -> None:
    chosen = state.choices()
    desk.pick_route()
    result = desk.bench.result(desk.route_id, chosen.habit, chosen.rules)
    assert result.route.sequence is not None
    name = {0.0: "Quickest", 1.0: "Model"}.get(chosen.habit, f"At {chosen.habit:g}")
    driver = Order(titled("Driver", result.driver_minutes), theme.DRIVER, result.route.sequence)
    dialled = Order(titled(name, result.minutes), theme.MODEL, result.prediction.sequence)
    show_orders(desk.data, result.route, driver, dialled, rules=chosen.rules, key="habit map")


def _answer(desk: Desk, figures: Evaluation) -> None:
    effects = figures.effects
    assert effects is not None
    usual = desk.trial.test or desk.trial.validation
    before = list(usual.results.values()) if effects.settings.habit < 1 or effects.settings.rules else None
    show_measures(list(figures.results.values()), before, desk.data, "a route", score=True)
    if effects.settings.habit == 1:
        st.caption("Move the dial to the left for routes that are quicker, but less like the drivers'.")
    for note in effects.notes():
        st.write(plain(note))


def _trace(bench: Workbench, job: Job[HabitCurve]) -> HabitCurve:
    for curve in bench.trace_curve(job.report):
        job.partial = curve
    return job.partial


def _curve(desk: Desk, now: Point | None, curve: HabitCurve) -> None:
    if quickest := curve.points.get(0.0):
        drivers = minutes_in_words(curve.driver.minutes, desk.data.times_estimated)
        st.write(
            f"On {counted(curve.routes, desk.routes_noun)}, drivers take {drivers} a route. "
            f"That is **{curve.driver.minutes - quickest.minutes:.1f} more** than the quickest tours."
        )
    widgets.chart(habit_figure(curve, now, minutes_label(desk.data, "a route")), "habit curve")
