"""The page's settings, and the background jobs that learn and plan with them."""

import datetime
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from invroute.fleet import PlanSettings
from invroute.fleet.habits.planner import Planner
from invroute.fleet.habits.training import learn_planner
from invroute.fleet.travel import WITHOUT_ROADS, on_estimates
from invroute.lastmile.habit.dial import STEPS
from invroute.progress import Progress
from invroute.routes.dataset import Dataset
from invroute.routes.day import Day
from invroute.routes.streets import RoadsUnavailable
from invroute_dashboard import background, state, widgets
from invroute_dashboard.hosting import HOST
from invroute_dashboard.jobs import Job

_SETTINGS, _STOPPED = "plan settings", "plan stopped"
_NO_ROADS = "plan without roads"
_STEP_SIZES = (0.003, 0.01, 0.02, 0.05, 0.1, 0.3, 1.0, 3.0)


@dataclass(frozen=True, eq=False)
class Desk:
    """One depot's data and past days, with the visitor's settings."""

    data: Dataset
    days: list[Day]
    settings: PlanSettings

    def planner(self, date: datetime.date) -> Planner | None:
        """Learned from the days before `date`. The habit plays no part in that, so moving its dial is quick."""
        settings = replace(self.settings, habit=1.0)
        key = (self.data.fingerprint, sum(day.date < date for day in self.days), settings)
        return result_of("planner", key, lambda progress: learn_planner(self.data, self.days, date, settings, progress))


def result_of(slot: str, key: Hashable, work: Callable[[Progress], Any]) -> Any:
    """None until the job has ended. One that the visitor cancelled waits for a button or for other choices."""
    if st.session_state.get(_STOPPED) == (slot, key):
        if not st.button("Start again", icon=":material/play_arrow:"):
            return None
        del st.session_state[_STOPPED]

    def run(job: Job[Any]) -> Any:
        try:
            return work(job.report)
        except RoadsUnavailable as error:
            job.partial = _NO_ROADS
            raise RoadsUnavailable(WITHOUT_ROADS) from error

    job = background.ensure(slot, key, run)
    result = background.outcome(slot, on_cancel=lambda: st.session_state.update({_STOPPED: (slot, key)}))
    if job.partial == _NO_ROADS:
        background.cancel(slot)
        st.session_state[_NO_ROADS] = state.dataset().fingerprint
        st.rerun()
    return result


def as_timed(data: Dataset) -> Dataset:
    """`data`, or after its roads have failed, the same with estimates for every day and a note that says so."""
    if st.session_state.get(_NO_ROADS) != state.dataset().fingerprint:
        return data
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(WITHOUT_ROADS, icon=":material/link_off:")
        st.button("Try the roads again", on_click=lambda: st.session_state.update({_NO_ROADS: None}))
    return on_estimates(data)


def current_settings() -> PlanSettings:
    return st.session_state.get(_SETTINGS, PlanSettings())


def show_settings() -> None:
    def field(name: str) -> dict[str, Any]:
        def change(value: Any) -> None:
            st.session_state[_SETTINGS] = replace(current_settings(), **{name: value})

        return widgets.bound(f"plan {name}", getattr(current_settings(), name), change)

    ends = {0.0: "Shortest", 1.0: "Like the planner"}
    st.select_slider(
        "Habit",
        STEPS,
        format_func=lambda step: ends.get(step, f"{step:g}"),
        help="Trades likeness to the planner's days for distance.",
        width=230,
        **field("habit"),
    )
    with st.popover("Learning", icon=":material/tune:"):
        st.caption(
            "A quick fit on past days gives each leg a cost. The learner then plans the latest days again, and "
            "nudges the costs wherever its plan differs from the planner's."
        )
        st.number_input("Epochs", 0, HOST.max_epochs, help="With 0, the quick fit is used as it is.", **field("epochs"))
        st.select_slider("Step size", _STEP_SIZES, format_func="{:g}".format, **field("step_size"))
