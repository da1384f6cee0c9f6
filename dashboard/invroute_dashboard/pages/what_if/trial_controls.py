"""The controls of Try a change: penalties, scales, single moves, and the search for penalties."""

from typing import Any

import streamlit as st

from invroute.lastmile import Move, Prediction
from invroute.lastmile.effects import minutes_in_words
from invroute.lastmile.kinds import kind_of
from invroute.lastmile.nodes import first_label
from invroute.lastmile.settings import PENALTY_FIELDS
from invroute.tuning.sweeps import Sweep, suggest_penalties
from invroute_dashboard import background, state, widgets
from invroute_dashboard.sections.controls import Controls, has_effect, log_slider
from invroute_dashboard.text import plain

_MODES = ("Trained weights", "Retrain")
_SCALES = (0.0, 0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 4.0, 10.0)
_SUGGESTION = "suggestion"


def change_controls() -> bool:
    """Returns whether to train again with the changes."""
    chosen = state.choices()
    mode = st.segmented_control(
        "Apply changes to",
        _MODES,
        default=_MODES[0],
        required=True,
        width="stretch",
        key="mode",
        bind="query-params",
        help="Keep the learned weights and only predict again, or train from the start with the change.",
    )
    controls = Controls("trial", chosen.trial, _edit)
    parts = controls.kind.scalable_parts
    has_penalties = any(has_effect(name, chosen.trial) for name in PENALTY_FIELDS)
    _scales(parts)
    if not parts:
        controls.penalties()
    elif has_penalties:
        with st.expander("The paper's penalties, on top"):
            controls.penalties()
    with st.container(horizontal=True):
        if has_penalties and not parts:
            st.button("Suggest penalties", icon=":material/auto_fix_high:", on_click=_suggest)
        st.button("Reset", on_click=chosen.adopt, args=(chosen.settings,), disabled=chosen.trial == chosen.settings)
    with st.container():
        _suggestion()
    return mode == _MODES[1]


def move_controls(prediction: Prediction) -> None:
    """Offers the zones of the route on the map, starting with a move that the model makes."""
    trial, route = state.choices().trial, prediction.route
    if not has_effect("moves", trial):
        return
    with st.expander("Penalise or forbid one move", expanded=bool(trial.moves)):
        tour = [*prediction.zone_ids, first_label(route)]
        left, right = st.columns(2)
        origin = left.selectbox("From zone", tour, key=f"origin {route.id}")
        following = tour[(tour.index(origin) + 1) % len(tour)]
        others = [zone for zone in tour if zone != origin] or tour
        destination = right.selectbox("To zone", others, others.index(following), key=f"after {origin} {route.id}")
        st.session_state.setdefault("move penalty", 1.0)
        penalty = log_slider("Penalty", 1.0, kind_of(trial).unit, key="move penalty")
        with st.container(horizontal=True):
            st.button("Penalise", on_click=_add, args=(Move(route.depot, origin, destination, penalty),))
            st.button("Forbid", on_click=_add, args=(Move(route.depot, origin, destination),))
        for place, move in enumerate(trial.moves):
            price = "forbidden" if move.penalty is None else f"+{move.penalty:g}"
            elsewhere = "" if move.depot == route.depot else f" at {move.depot}"
            st.button(
                plain(f"{move.origin} → {move.destination}{elsewhere}: {price}"),
                key=f"move {place}",
                icon=":material/close:",
                type="tertiary",
                on_click=_edit,
                args=("moves", trial.moves[:place] + trial.moves[place + 1 :]),
            )


def _edit(name: str, value: Any) -> None:
    state.choices().trial = state.choices().trial.but(**{name: value})


def _add(move: Move) -> None:
    def place(of: Move) -> tuple[str, ...]:
        return of.depot, of.origin, of.destination

    _edit("moves", (*(other for other in state.choices().trial.moves if place(other) != place(move)), move))


def _scales(parts: tuple[str, ...]) -> None:
    if parts:
        st.caption("Each slider scales one part of the cost. Parts can overlap, so one may stand in for another.")
    for group in reversed(parts):

        def rescale(factor: float, group: str = group) -> None:
            scales = dict(state.choices().trial.scales) | {group: factor}
            _edit("scales", tuple((name, value) for name, value in scales.items() if value != 1))

        factor = float(dict(state.choices().trial.scales).get(group, 1.0))
        steps = sorted({*_SCALES, factor})
        st.select_slider(group, steps, format_func="× {:g}".format, **widgets.bound(f"scale {group}", factor, rescale))


def _suggest() -> None:
    data, settings = state.depot_data(), state.choices().trial
    key = (data.fingerprint, settings)
    background.start(_SUGGESTION, key, lambda job: suggest_penalties(data, settings, progress=job.report), long=True)
    st.session_state["suggestion for"] = (data.fingerprint, state.choices().settings)


def _suggestion() -> None:
    if st.session_state.get("suggestion for") != (state.depot_data().fingerprint, state.choices().settings):
        background.cancel(_SUGGESTION)
    search: Sweep | None = background.outcome(_SUGGESTION, patience=0.1)
    if search is None:
        return
    best = {name: getattr(search.best, name) for name in PENALTY_FIELDS}

    def use() -> None:
        state.choices().trial = state.choices().trial.but(**best)
        st.session_state["mode"] = _MODES[1]

    with st.container(border=True):
        area, region, difference = best.values()
        score, minutes, _ = search.figures[search.best]
        driving = minutes_in_words(minutes or 0.0, state.depot_data().times_estimated)
        st.write(
            f"Best of {len(search.scores)} tried: area **{area:g}**, region **{region:g}**, id difference "
            f"**{difference:g}**, with a validation score of {score:.4f} and {driving} a route."
        )
        st.caption("The best of many always looks good on the routes that chose it. The test routes will tell.")
        st.button("Try these", on_click=use, type="primary")
