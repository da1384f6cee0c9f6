"""Compare's account of where and why the model leaves the driver's zone order."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from invroute.lastmile import Model, Prediction
from invroute.lastmile.explanation import Costs, Fork, explain
from invroute.routes.dataset import Dataset
from invroute.wording import counted
from invroute_dashboard import widgets
from invroute_dashboard.pages.compare.figures import extra_cost_bars
from invroute_dashboard.text import cost, plain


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
        forks = dict(enumerate(explanation.forks))
        labels = {
            place: f"From {fork.origin}: the driver goes to {fork.driver_next}, the model to {fork.model_next}"
            for place, fork in forks.items()
        }
        chosen = widgets.pick(
            f"They part ways at {counted(len(forks), 'place')}", labels, key=f"fork {prediction.route.id}"
        )
        st.table(_table(forks[chosen], amount), border="horizontal", hide_index=True)
        st.write(_move_sentence(forks[chosen].costs, amount))
    with whole_route:
        costs = explanation.whole_route
        st.write(_route_sentence(costs, amount))
        signed = [("+" if extra > 0 else "") + amount(round(extra, 9) + 0.0) for extra in costs.extra.values()]
        widgets.chart(extra_cost_bars(costs.extra, signed), "why")
        if kind.unit.metres:
            st.caption(f"Costs are in {kind.unit.name}, shown as distances: a cost of 1 is about {amount(1)}.")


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
