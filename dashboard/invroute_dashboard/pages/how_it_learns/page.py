"""How it learns: why does the update work?"""

import streamlit as st

from invroute.lastmile.kinds import Kind, kind_of
from invroute.teaching.scene import START_WEIGHT
from invroute_dashboard import state, widgets
from invroute_dashboard.navigation import WHOLE_DEPOT
from invroute_dashboard.pages.how_it_learns.player import KEPT
from invroute_dashboard.pages.how_it_learns.small_example import show_small_example
from invroute_dashboard.pages.how_it_learns.whole_depot import show_whole_depot
from invroute_dashboard.text import cost

_EXAMPLE = "Small example"


def show() -> None:
    heading = st.container()
    bar = st.container(horizontal=True, vertical_alignment="center")
    view = bar.segmented_control(
        "Show",
        (_EXAMPLE, WHOLE_DEPOT),
        default=_EXAMPLE,
        required=True,
        key="view",
        label_visibility="collapsed",
        **KEPT,
    )
    with heading:
        question = "Guess the weights, find routes, compare them with the expert's, correct the weights, and repeat."
        widgets.header("How it learns", question, data=view == WHOLE_DEPOT)
    if view == _EXAMPLE:
        show_small_example(bar)
    else:
        show_whole_depot(bar)
    _maths(view)


def _on_a_depot(kind: Kind) -> str:
    text = f"Here the nodes are a route's {kind.noun}s, and edges have a direction. The model {kind.summary}"
    if kind.unit.metres:
        text += (
            f" The handicap of 1 is about {cost(1, kind.unit)}, so a rival nearly always remains and the loss falls "
            "only slowly. What training changes is which of many equally penalised orders is the cheapest."
        )
    return text


def _maths(view: str) -> None:
    in_practice = {
        _EXAMPLE: f"Every weight starts at {START_WEIGHT:,.0f}, so that one step moves it about as far as the "
        "handicap. Every answer here is exact. The learned weights need not be the true ones: one example only says "
        "that the expert's routes are the cheapest, and many weights agree with that.",
        WHOLE_DEPOT: _on_a_depot(kind_of(state.choices().settings)),
    }
    with st.expander("The maths behind the three panels"):
        st.markdown(
            r"""
1. **The weights** $\theta$ give each edge a cost. Routes are a vector $x$ that holds 1 for each edge driven, so they
   cost $\langle\theta, x\rangle$. We want the expert's routes $\hat x$ to be the cheapest.
2. **The learner's routes** $x^\star$ are the cheapest under $\theta + 2\hat x - 1$. That handicaps the expert, whose
   edges count 1 more while all others count 1 less. Without it, equal weights everywhere would explain any expert.
   The loss is $\langle\theta, \hat x - x^\star\rangle + \lVert\hat x - x^\star\rVert_1$, which is 0 once the expert
   beats every rival by a safe margin: the number of edges in which they differ.
3. **The correction** is the subgradient $g = \hat x - x^\star$: red where $g < 0$, and green where $g > 0$. With step
   size $\eta$, the standard rule sets $\theta \leftarrow \max(0, \theta - \eta g)$, and the exponentiated rule
   $\theta \leftarrow \theta \odot e^{-\eta g}$.
"""
        )
        st.markdown(in_practice[view])
        st.caption(
            "After Figure 2 and Algorithm 1 of Zattoni Scroccaro, van Beek, Mohajerin Esfahani and Atasoy, "
            "“Inverse Optimization for Routing Problems”, Transportation Science (2024)."
        )
