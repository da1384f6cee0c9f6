"""Compare's table of every model and both baselines on this depot, which fills in the background."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from invroute.lastmile import Evaluation, Settings
from invroute.lastmile.kinds import kind_of
from invroute.routes.dataset import Dataset
from invroute.tuning import model_choice
from invroute.tuning.model_choice import Standing, standing_labels, standings, verdict
from invroute.wording import counted
from invroute_dashboard import background, state
from invroute_dashboard.jobs import Job
from invroute_dashboard.pages.compare.controls import MODEL, SHORTEST
from invroute_dashboard.sections import measures
from invroute_dashboard.text import plain

SLOT = "standings"
_OWN = "own settings"
_POLL_SECONDS = 1.5


def show_standings(settings: Settings, evaluations: Mapping[str, Evaluation]) -> None:
    """`settings` and `evaluations` are those that the page shows. They fill their rows at once."""
    st.subheader("Which model suits this depot?", anchor=False)
    # Nothing in the key depends on the visitor's model, so everyone at this depot shares one job.
    data = state.depot_data(zones=False)
    job = background.ensure(SLOT, data.fingerprint, partial(_fill, data), spare=True)
    shown = _OWN if settings.departures().keys() - {"model"} else settings.model
    labels = ({_OWN: f"{kind_of(settings).label}, your settings"} if shown == _OWN else {}) | standing_labels()
    known = {shown: evaluations[MODEL]}
    if SHORTEST in evaluations:
        known[model_choice.SHORTEST] = evaluations[SHORTEST]
    filling = job.active

    @st.fragment(run_every=_POLL_SECONDS if filling else None)
    def table() -> None:
        if filling and not job.active:
            st.rerun()  # Only a run of the whole page stops the polling.
        rows = {row.name: row.evaluation for row in job.partial or ()} | known
        figures, words = st.columns([1.7, 1], gap="medium")
        with figures.container(key="standings"):
            st.table(
                _table(data, labels, rows, shown, "…" if filling else measures.UNDEFINED),
                border="horizontal",
                hide_index=True,
            )
        with words:
            _show_verdict(job)
            st.caption(_conditions(data, evaluations[MODEL]))

    table()


def _fill(data: Dataset, job: Job[tuple[Standing, ...]]) -> tuple[Standing, ...]:
    for row in standings(data, threads=1, progress=job.report):
        job.partial = (*(job.partial or ()), row)
    return job.partial


def _show_verdict(job: Job[tuple[Standing, ...]]) -> None:
    """A verdict waits for the last row, which could overturn it."""
    if job.result:
        st.markdown(f"**{plain(verdict(job.result))}**")
    elif job.error:
        st.warning(f"The table could not be finished. {plain(job.error)}", icon=":material/warning:")
    else:
        st.progress(len(job.partial or ()) / len(standing_labels()), plain(job.stage))


def _conditions(data: Dataset, evaluation: Evaluation) -> str:
    minutes = f"{evaluation.driver_minutes:,.0f} {measures.minutes_label(data).lower()}"
    return (
        f"These are means over {counted(evaluation.routes, 'test route')}, with each model at its default settings. "
        f"A lower score is closer to the drivers, whose own routes take {minutes} on the road."
    )


def _table(
    data: Dataset, labels: Mapping[str, str], rows: Mapping[str, Evaluation], shown: str, missing: str
) -> pd.DataFrame:
    score = "Estimated score" if data.times_estimated else "Score"
    headings = ["Model", score, measures.LEGS, "Pairs in order", measures.minutes_label(data)]

    def cells(name: str) -> list[str]:
        if (row := rows.get(name)) is None:
            return [labels[name], *[missing] * (len(headings) - 1)]
        figures = [f"{row.score:.4f}", measures.legs_share(row), measures.pairs_share(row), f"{row.minutes:,.0f}"]
        if name == shown:
            return [f"**{labels[name]}** :gray[(shown)]", *(f"**{figure}**" for figure in figures)]
        return [labels[name], *figures]

    return pd.DataFrame(map(cells, labels), columns=headings)
