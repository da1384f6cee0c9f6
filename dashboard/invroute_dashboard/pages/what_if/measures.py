"""Minutes, likeness and the score of some routes, each with its change."""

from collections.abc import Sequence
from statistics import fmean
from typing import Literal

import streamlit as st

from invroute.lastmile import RouteResult
from invroute.routes.dataset import Dataset
from invroute.tuning.workbench import Point

_LIKENESS = "The share of all pairs of stops that come in the driver's order. An unrelated order has about 50%."
_MINUTES = "Driving only, without the time spent at the stops."
_ESTIMATES = " This data has no travel times of its own, so they are estimated from distance."


def minutes_label(data: Dataset, per: str = "") -> str:
    return f"{'Estimated minutes' if data.times_estimated else 'Minutes'} {per}".strip()


def show_measures(
    after: Sequence[RouteResult], before: Sequence[RouteResult], data: Dataset, per: str = "", *, score: bool = False
) -> None:
    new, old = Point.of(after), Point.of(before)
    with st.container(horizontal=True, gap="medium"):
        minutes_metric(minutes_label(data, per), new.minutes, old.minutes, data)
        _metric("Likeness", new.likeness, old.likeness, ".0%", "normal", _LIKENESS)
        if score:
            scores = (fmean(result.score for result in results) for results in (after, before))
            _metric("Score", next(scores), next(scores), ".4f", "inverse", "Amazon's. Lower is closer to the drivers.")


def minutes_metric(label: str, new: float, old: float, data: Dataset) -> None:
    _metric(label, new, old, ".1f", "inverse", _MINUTES + _ESTIMATES * data.times_estimated)


def _metric(label: str, new: float, old: float, form: str, colour: Literal["normal", "inverse"], help: str) -> None:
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
