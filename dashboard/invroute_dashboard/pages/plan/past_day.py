"""A past day planned again, beside what the planner did."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from invroute.fleet import DayPlan, PlanEvaluation, evaluate_plans
from invroute.fleet.evaluation import METHODS, SHARES, compare
from invroute.fleet.planning import effort_for
from invroute.fleet.replanning import held_out, replan
from invroute.fleet.results.comparison import Change, changes, named_like
from invroute.progress import Progress
from invroute.wording import counted
from invroute_dashboard import background, widgets
from invroute_dashboard.pages.plan.details import LEARNED, PLANNER, SHORTEST, show_downloads, show_vehicles
from invroute_dashboard.pages.plan.maps import show_plans, vehicle_colours
from invroute_dashboard.pages.plan.work import Desk, result_of, show_settings
from invroute_dashboard.text import day_label

_ALL_DAYS = "plan evaluation"


def show_past_day(desk: Desk, controls: DeltaGenerator) -> None:
    learned_before = held_out(desk.days)
    days = {day.date: day for day in reversed(learned_before)}
    with controls:
        labels = {date: day_label(date) for date in days}
        day = days[widgets.pick("Day", labels, key=f"past day {desk.data.fingerprint}", width=180)]
        show_settings()
    if (planner := desk.planner(learned_before[day])) is None:
        return

    def work(progress: Progress) -> dict[str, DayPlan]:
        effort = effort_for(desk.settings, progress, "Planning the day")
        return replan(desk.data, planner, day, ("learned", "shortest"), desk.settings.habit, effort)

    if (made := result_of("day plans", (desk.data.fingerprint, day.date, desk.settings), work)) is None:
        return
    true = made["planner"]
    ours = made["learned"] if planner.keeps_territories and desk.settings.habit else named_like(true, made["learned"])
    plans = {PLANNER: true, LEARNED: ours, SHORTEST: named_like(true, made["shortest"])}
    moved = {title: changes(true, plans[title]) for title in (LEARNED, SHORTEST)}
    colours = vehicle_colours(plans.values())
    show_plans(desk.data, plans, colours, moved)
    _show_figures(made, moved)
    if compare(day, made, "learned").capacity_raised:
        widgets.show_notes(["The orders did not fit the stated capacity, so our plans raise it until they do."])
    widgets.show_notes(made["learned"].notes)
    vehicles, changed, every_day = st.tabs(
        ["Loads and times", "Stops that changed vehicle", "All the latest days"], key="plan tab"
    )
    with vehicles:
        show_vehicles(plans, colours)
    with changed:
        _show_changes(true, moved[LEARNED])
    with every_day:
        _show_all_days(desk, len(days))
    with st.container(horizontal=True):
        show_downloads(desk.data, plans[LEARNED])


def _show_figures(made: dict[str, DayPlan], moved: dict[str, list[Change]]) -> None:
    true = made["planner"]
    ours, shortest = (compare(true.day, made, method) for method in ("learned", "shortest"))

    def figure(label: str, value: str, rivals: str, meaning: str) -> None:
        st.metric(label, value, rivals, "off", delta_arrow="off", help=meaning)

    with st.container(horizontal=True, border=True):
        if ours.arc_difference is not None and shortest.arc_difference is not None:
            meaning = "The share of the planner's legs that the learned plan drives too, in the same direction."
            figure(
                "Same legs", f"{1 - ours.arc_difference:.0%}", f"Shortest: {1 - shortest.arc_difference:.0%}", meaning
            )
        meaning = "Orders that the learned plan gives to another vehicle than the planner did. The maps ring them."
        figure(
            "Changed vehicle", f"{len(moved[LEARNED])} of {ours.orders}", f"Shortest: {len(moved[SHORTEST])}", meaning
        )
        figure(
            "Distance" if ours.unit == "km" else "Driving time",
            f"{ours.distance:,.0f} {ours.unit}",
            f"Planner: {true.distance:,.0f} · Shortest: {shortest.distance:,.0f}",
            "Of all the vehicles together, in the learned plan.",
        )


def _show_changes(true: DayPlan, moved: list[Change]) -> None:
    if not moved:
        st.caption("The learned plan gives every order to the vehicle that the planner chose.")
        return
    rows = [
        {"Stop": true.day.stop_id(change.node), PLANNER: ", ".join(change.was), LEARNED: change.now or "Not placed"}
        for change in moved
    ]
    st.dataframe(rows, hide_index=True, width="content")


def _show_all_days(desk: Desk, count: int) -> None:
    key = (desk.data.fingerprint, desk.settings)
    if st.button(f"Plan all {counted(count, 'day')}", icon=":material/fact_check:"):
        background.start(
            _ALL_DAYS, key, lambda job: evaluate_plans(desk.data, desk.settings, progress=job.report), long=True
        )
    job = background.current(_ALL_DAYS)
    evaluation: PlanEvaluation | None = background.outcome(_ALL_DAYS) if job and job.key == (_ALL_DAYS, key) else None
    if evaluation:
        figures = {label: evaluation.figures(method) for method, label in METHODS.items()}
        rows = [
            {"Plan": label}
            | {heading: f"{found[name]:.1%}" for name, heading in SHARES.items() if found[name] is not None}
            | {f"Mean {evaluation.results[0].unit}": f"{found['distance']:,.1f}"}
            for label, found in figures.items()
        ]
        st.dataframe(rows, hide_index=True, width="content")
        widgets.show_notes(evaluation.notes)
    st.caption(
        "Each of the latest quarter of days is planned from the days before it. The arc difference is the share of "
        "the planner's legs that a plan lacks, and the route difference is the share of stops on another route. The "
        "Markov baseline repeats the legs of recent days of the same weekday."
    )
