"""The tab Saved runs: named runs, and whether two of them really differ."""

from statistics import fmean

import streamlit as st

from invroute.lastmile import Model, Settings
from invroute.lastmile.effects import minutes_in_words
from invroute.tuning.saved_runs import SavedRun, SavedRuns
from invroute.tuning.trials import compare
from invroute.wording import counted
from invroute_dashboard import state, widgets
from invroute_dashboard.links import WHAT_IF_NAMES
from invroute_dashboard.pages.what_if.figures import difference_bars
from invroute_dashboard.pages.what_if.saving import export_what_if
from invroute_dashboard.text import plain


def show_saved_runs() -> None:
    runs, problems = SavedRuns(state.visitor_store()).load()
    for problem in problems:
        st.warning(plain(problem))
    if not runs:
        st.info("No run is saved yet. Save two on the other tabs, and this tab tells you whether they differ.")
        return
    table = list(map(_row, runs))
    scores = {name: st.column_config.NumberColumn(format="%.4f") for name in ("Validation", "Test")}
    minutes = {f"{name} minutes": st.column_config.NumberColumn(format="%.1f") for name in scores}
    st.dataframe(table, hide_index=True, column_config=scores | minutes, placeholder="")
    widgets.download_table(table, "saved-runs")
    by_name = {run.name: run for run in runs}
    chosen = []
    for column, label, place in zip(
        st.columns(2, border=True), "AB", (max(len(runs) - 2, 0), len(runs) - 1), strict=True
    ):
        with column:
            chosen.append(
                by_name[st.selectbox(f"Run {label}", list(by_name), place, key=f"run {label} of {len(runs)}")]
            )
            _card(chosen[-1], label)
    _verdicts(*chosen)


def _row(run: SavedRun) -> dict[str, object]:
    return {
        "Name": run.name,
        "Data set": widgets.data_label(run.data),
        "Depot": run.depot,
        "Model": run.model.kind.label,
        "Changes": _changes(run.model),
        "Validation": run.validation_score,
        "Test": run.test_score,
        "Saved (UTC)": f"{run.saved:%Y-%m-%d %H:%M}",
        "Validation minutes": _mean(run.validation_minutes),
        "Test minutes": _mean(run.test_minutes),
    }


def _mean(minutes: dict[str, float]) -> float | None:
    return fmean(minutes.values()) if minutes else None


def _changes(model: Model) -> str:
    words = []
    for name, value in model.settings.departures().items():
        if name == "moves":
            words += [
                f"{move.origin} → {move.destination} {'forbidden' if move.penalty is None else f'+{move.penalty:g}'}"
                for move in value
            ]
        elif name == "scales":
            words += [f"{part} × {factor:g}" for part, factor in value]
        elif name == "rules":
            words.append(counted(len(value), "rule"))
        else:
            words.append(f"{name.replace('_', ' ')} {value}")
    if model.corrected:
        words.append(f"{counted(len(model.corrected), 'route')} corrected")
    return ", ".join(words) or "none"


def _card(run: SavedRun, label: str) -> None:
    with st.container(horizontal=True):
        st.metric("Validation score", f"{run.validation_score:.4f}")
        st.metric("Test score", None if run.test_score is None else f"{run.test_score:.4f}")
        for part, minutes in (("Validation", run.validation_minutes), ("Test", run.test_minutes)):
            if minutes:
                st.metric(f"{part} minutes{', estimated' * run.times_estimated}", f"{_mean(minutes):.1f}")
    later = "" if run.trained_with == run.model.settings else " Applied after training."
    st.caption(plain(f"Changes from the defaults: {_changes(run.model)}.{later}"))
    with st.container(horizontal=True):
        export_what_if(run.model, run.command, run.name, key=f"model {label}")
        if run.model.settings.departures().keys() & WHAT_IF_NAMES:
            st.button("Use its dial and rules", key=f"use {label}", on_click=_use, args=(run.model.settings,))
        if st.button("Delete", key=f"delete {label}", icon=":material/delete:"):
            _confirm_deletion(run.name)


def _use(settings: Settings) -> None:
    state.choices().habit, state.choices().rules = settings.habit, settings.rules
    st.toast("The tabs Habit and Rules now show this run's dial and rules.")


@st.dialog("Delete this run?")
def _confirm_deletion(name: str) -> None:
    st.write(f"“{plain(name)}” and its model will be gone for good.")
    with st.container(horizontal=True):
        if st.button("Delete it", type="primary"):
            SavedRuns(state.visitor_store()).remove(name)
            st.rerun()
        if st.button("Keep it"):
            st.rerun()


def _verdicts(first: SavedRun, second: SavedRun) -> None:
    if first is second:
        st.write("Choose two different runs to compare them.")
        return
    if first.fingerprint != second.fingerprint:
        st.warning("These runs were scored on different routes, so their scores cannot be compared.")
        return
    parts = (
        ("Validation routes", first.validation, second.validation, first.validation_minutes, second.validation_minutes),
        ("Test routes", first.test, second.test, first.test_minutes, second.test_minutes),
    )
    for column, (title, before, after, *minutes) in zip(st.columns(2, gap="large"), parts, strict=True):
        if before.keys() & after.keys():
            with column:
                comparison = compare(before, after)
                st.subheader(f"B against A on {title.lower()}", anchor=False)
                st.write(comparison.verdict("A", "B"))
                if all(minutes):
                    extra = compare(*minutes).interval.mean
                    amount = minutes_in_words(abs(extra), second.times_estimated)
                    st.write(f"A route takes {amount} {'less' if extra < 0 else 'more'} in B than in A.")
                widgets.chart(difference_bars(list(comparison.differences.items())), title)
    st.caption("Intervals come from a paired bootstrap: the routes are resampled, each with its two scores.")
