"""What both views show under the maps: each vehicle's load and times, and the files to take away."""

from functools import partial

import streamlit as st

from invroute.fleet import DayPlan, costs_csv, vroom_problem
from invroute.fleet.results.exports import plan_bytes
from invroute.fleet.results.sheets import vehicle_sheets
from invroute.routes.dataset import Dataset
from invroute_dashboard import widgets
from invroute_dashboard.pages.plan.figures import loads_chart, timeline
from invroute_dashboard.text import file_name

PLANNER, LEARNED, SHORTEST = "Planner", "Learned", "Shortest"


def show_vehicles(plans: dict[str, DayPlan], colours: dict[str, str]) -> None:
    title = st.segmented_control(
        "Plan shown",
        list(plans),
        default=LEARNED,
        required=True,
        key=f"plan shown {len(plans)}",
        label_visibility="collapsed",
    )
    made = plans[title or LEARNED]
    loads, times = st.columns([1, 2.4], gap="medium")
    with loads:
        st.markdown("**Load**" if made.limits.demands.any() else "**Stops**")
        widgets.chart(loads_chart(made, colours), "plan loads")
    with times:
        meaning = "Worked out from the travel and service times, also for the planner's routes."
        st.markdown("**Times, with the windows**" if made.day.has_windows else "**Times**", help=meaning)
        widgets.chart(timeline(made, colours), "plan timeline")


def show_downloads(data: Dataset, made: DayPlan, *, primary: bool = False) -> None:
    def name(word: str, suffix: str) -> str:
        return file_name(made.day.depot, str(made.day.date), word, suffix=suffix)

    st.download_button(
        "A sheet for each vehicle",
        vehicle_sheets(made),
        name("sheets", "zip"),
        type="primary" if primary else "secondary",
        icon=":material/download:",
        on_click="ignore",
    )
    others = (
        ("The whole plan, one row a stop", "CSV", partial(plan_bytes, [made], ".csv"), name("plan", "csv")),
        ("The same, with ids kept as text", "Excel", partial(plan_bytes, [made], ".xlsx"), name("plan", "xlsx")),
        ("The learned costs, for your own optimiser", "Cost matrix", partial(costs_csv, made), name("costs", "csv")),
        (
            "The day with those costs, ready to solve",
            "VROOM problem",
            partial(vroom_problem, made),
            name("vroom", "json"),
        ),
    )
    with st.popover("Other files", icon=":material/download:", key=f"plan files {data.fingerprint}"):
        for use, label, content, file in others:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(use, width=170)
                widgets.download(label, content, file)
