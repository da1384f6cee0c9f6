"""What the tabs Habit, Rules and Teach work on: the trained model, this visitor's lessons, and the shown route."""

import secrets
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from weakref import WeakValueDictionary

import streamlit as st

from invroute.arrays import IntArray
from invroute.lastmile import Evaluation, Lesson
from invroute.routes.dataset import Dataset
from invroute.tuning.trials import Trial, run_trial, validation_data
from invroute.tuning.workbench import Workbench
from invroute_dashboard import background, state, widgets
from invroute_dashboard.sections.route_map import route_label

_FIGURES = "depot figures"
_BENCHES: WeakValueDictionary[Hashable, Workbench] = WeakValueDictionary()
"""Visitors with the same model share its searches, for as long as one of them holds the bench."""


@dataclass(frozen=True, eq=False)
class Taught:
    """One lesson, with the models as it left them."""

    trial: Trial
    lesson: Lesson
    id: str = field(default_factory=secrets.token_hex)


@dataclass
class Notebook:
    """A visitor's own work on one trained model. No other visitor sees it."""

    lessons: list[Taught] = field(default_factory=list)
    edits: dict[str, list[IntArray]] = field(default_factory=dict)
    """By route, its sequence after each edit that has not been taught yet."""


@dataclass(frozen=True, eq=False)
class Desk:
    data: Dataset
    untaught: Trial
    notebook: Notebook

    @property
    def trial(self) -> Trial:
        return self.notebook.lessons[-1].trial if self.notebook.lessons else self.untaught

    @property
    def key(self) -> Hashable:
        """Names the model. Visitors share the work on it until one of them corrects it."""
        lessons = self.notebook.lessons
        return self.data.fingerprint, self.untaught.trained_with, lessons[-1].id if lessons else None

    @property
    def routes_noun(self) -> str:
        return "test route" if self.data.scorable else "validation route"

    @cached_property
    def bench(self) -> Workbench:
        """On the test routes, or on the validation routes where no test route has a driver to compare with."""
        key, bench = st.session_state.get("workbench", (None, None))
        if key != self.key:
            if self.data.scorable:
                bench = Workbench(self.trial.model, self.data)
            else:
                bench = Workbench(self.trial.validation_model, validation_data(self.data))
            bench = _BENCHES.setdefault(self.key, bench)
            st.session_state["workbench"] = (self.key, bench)
        return bench

    @property
    def route_id(self) -> str:
        chosen = state.choices().route
        return chosen if chosen in self.bench.routes else next(iter(self.bench.routes))

    def pick_route(self, remarks: Mapping[str, str] | None = None) -> None:
        """The routes with a remark come first, in its order."""
        labels = {route_id: route_label(route) for route_id, route in self.bench.routes.items()}
        remarked = {route_id: f"{labels[route_id]} · {remark}" for route_id, remark in (remarks or {}).items()}
        widgets.pick(
            self.routes_noun.capitalize(),
            remarked | labels | remarked,
            **widgets.bound("what-if route", self.route_id, state.choose_route),
        )

    def figures(self) -> Evaluation | None:
        """The depot's routes under the dial and the rules; None while they are being ordered."""
        bench, habit, rules = self.bench, state.choices().habit, state.choices().rules
        background.ensure(_FIGURES, (self.key, habit, rules), lambda job: bench.evaluate(habit, rules, job.report))
        return background.outcome(_FIGURES, cancellable=False, patience=1.0)


def current_trial() -> Trial | None:
    """The settings of the other pages, on validation and test routes; None while that is being worked out."""
    data, settings = state.depot_data(), state.choices().settings
    background.ensure("before", (data.fingerprint, settings), lambda job: run_trial(data, settings, job.report))
    return background.outcome("before", cancellable=False, patience=1.0)


def open_desk() -> Desk | None:
    """None while the model is being trained."""
    if (trial := current_trial()) is None:
        return None
    data = state.depot_data()
    notebooks: dict[Hashable, Notebook] = st.session_state.setdefault("notebooks", {})
    return Desk(data, trial, notebooks.setdefault((data.fingerprint, trial.trained_with), Notebook()))
