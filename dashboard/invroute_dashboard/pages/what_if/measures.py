"""Minutes, likeness and the score of some routes, each with its change."""

from collections.abc import Sequence
from statistics import fmean
from typing import Literal

import streamlit as st

from invroute.lastmile import RouteResult
from invroute.routes.dataset import Dataset
from invroute.tuning.workbench import Point
from invroute_dashboard.sections.measures import SCORE_HELP, minutes_label

_LIKENESS = "The share of all pairs of stops that come in the driver's order. An unrelated order has about 50%."
_MINUTES = "Driving only, without the time spent at the stops."
_ESTIMATES = " This data has no travel times of its own, so they are estimated from distance."


def show_measures(
    after: Sequence[RouteResult],
    before: Sequence[RouteResult] | None,
    data: Dataset,
    per: str = "",
    *,
    score: bool = False,
) -> None:
    """`before` is None while the visitor has changed nothing."""
    new, old = Point.of(after), Point.of(before) if before else None
    with st.container(horizontal=True, gap="medium"):
        minutes_metric(minutes_label(data, per), new.minutes, old.minutes if old else None, data)
        _metric("Likeness", new.likeness, old.likeness if old else None, ".0%", "normal", _LIKENESS)
        if score:
            _metric("Score", _score(after), _score(before) if before else None, ".4f", "inverse", SCORE_HELP)


def _score(results: Sequence[RouteResult]) -> float:
    return fmean(result.score for result in results)


def minutes_metric(label: str, new: float, old: float | None, data: Dataset) -> None:
    _metric(label, new, old, ".1f", "inverse", _MINUTES + _ESTIMATES * data.times_estimated)


def _metric(
    label: str, new: float, old: float | None, form: str, colour: Literal["normal", "inverse"], help: str
) -> None:
    if old is None:
        st.metric(label, format(new, form), help=help, width="content")
        return
    changed = format(abs(new - old), form) != format(0, form)
    st.metric(
        label,
        format(new, form),
        format(new - old, f"+{form}") if changed else "no change",
        colour if changed else "off",
        delta_arrow="auto" if changed else "off",
        help=help,
        width="content",
    )
