"""Compare's account of where and why the model leaves the driver's order of zones or stops."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from invroute.lastmile import Model, Prediction
from invroute.lastmile.explanation import Costs, Explanation, Fork, explain
from invroute.lastmile.kinds import Kind
from invroute.lastmile.nodes import DEPOT, OPEN_END
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.wording import counted
from invroute_dashboard import widgets
from invroute_dashboard.pages.compare.figures import extra_cost_bars
from invroute_dashboard.text import cost, plain

_LEADING_FORKS = 4


def show_why(model: Model, data: Dataset, prediction: Prediction) -> None:
    st.subheader("Why the model goes another way", anchor=False)
    explanation = explain(model, data, prediction)
    kind = model.kind
    if not explanation.forks:
        within = " Only stops within zones can differ." * kind.orders_zones
        st.write(f"It does not: the model visits the {kind.noun}s in the driver's order.{within}")
        return
    if explanation.reverses_driver:
        st.write(f"The model visits the driver's {kind.noun}s in reverse, which the score barely minds.")
    amount = partial(cost, unit=kind.unit)
    one_move, whole_route = st.columns([1.1, 1], gap="large")
    with one_move:
        fork = _choose_fork(explanation, kind, prediction.route)
        st.table(_table(fork, amount), border="horizontal", hide_index=True)
        st.write(_move_sentence(fork.costs, amount))
    with whole_route:
        costs = explanation.whole_route
        st.write(_route_sentence(costs, amount))
        signed = [("+" if extra > 0 else "") + amount(round(extra, 9) + 0.0) for extra in costs.extra.values()]
        widgets.chart(extra_cost_bars(costs.extra, signed), "why")
        if kind.unit.metres:
            st.caption(f"Costs are in {kind.unit.name}, shown as distances: a cost of 1 is about {amount(1)}.")
        else:
            st.caption("Costs have no unit. The model takes the order with the lowest total.")


def _choose_fork(explanation: Explanation, kind: Kind, route: Route) -> Fork:
    forks = {fork.origin: fork for fork in explanation.forks}
    names = {DEPOT: "the depot", OPEN_END: "the end"} | ({} if kind.orders_zones else _stop_numbers(route))

    def describe(origin: str) -> str:
        fork = forks[origin]
        here, driver, model = (names.get(node, node) for node in (origin, fork.driver_next, fork.model_next))
        if origin == OPEN_END:
            return f"The driver starts at {driver}, the model at {model}"
        return f"From {here}: the driver goes to {driver}, the model to {model}"

    key, some_hidden = f"fork {route.id} {kind.name}", len(forks) > _LEADING_FORKS
    title = f"They part ways at {counted(len(forks), 'place')}."
    numbering = None if kind.orders_zones else "Stops are numbered in the driver's order, as on the driver's map."
    choice = st.container()
    if some_hidden and st.toggle(f"Choose from all {len(forks)}", key="all forks"):
        return forks[choice.selectbox(title, list(forks), format_func=describe, help=numbering, key=f"any {key}")]
    leading = [fork.origin for fork in explanation.largest_forks(_LEADING_FORKS)]
    title += " These matter most to the model:" * some_hidden
    return forks[choice.radio(title, leading, format_func=lambda at: plain(describe(at)), help=numbering, key=key)]


def _stop_numbers(route: Route) -> dict[str, str]:
    """A stop's id says nothing of where it is, but its place in the driver's order does."""
    assert route.sequence is not None
    visits = route.visits(route.sequence).tolist()
    return {route.stop_ids[stop]: f"stop {place}" for place, stop in enumerate(visits, start=1)}


def _table(fork: Fork, amount: Callable[[float], str]) -> pd.DataFrame:
    def column(parts: dict[str, float]) -> list[str]:
        return [amount(value) for value in (*parts.values(), sum(parts.values()))]

    return pd.DataFrame(
        {
            "Cost of this move": [*fork.costs.driver, "Total"],
            "Driver's choice": column(fork.costs.driver),
            "Model's choice": column(fork.costs.model),
        }
    )


def _move_sentence(costs: Costs, amount: Callable[[float], str]) -> str:
    if costs.total_extra > 0:
        return f"The model's move is cheaper by {amount(costs.total_extra)}, mostly in **{plain(costs.main_part)}**."
    return "The driver's move is no dearer here. The model gives it up to save more elsewhere on the route."


def _route_sentence(costs: Costs, amount: Callable[[float], str]) -> str:
    if costs.total_extra > 1e-9:
        return (
            f"Over the whole route, the driver's order costs the model {amount(costs.total_extra)} more than its own, "
            f"mostly in **{plain(costs.main_part)}**."
        )
    return "Over the whole route, the driver's order costs the model no more than the one that it chose."
