"""Train's account of what the model learned."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import streamlit as st

from invroute.arrays import FloatArray
from invroute.lastmile.features import FeatureWeight
from invroute.lastmile.kinds import Kind
from invroute.lastmile.learned import Changes, Flow, Learned
from invroute.routes.dataset import Dataset
from invroute_dashboard import widgets
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.parts import Key, Panel
from invroute_dashboard.maps.view import show_map
from invroute_dashboard.pages.train.flow_figures import busiest_squares, flow_layers, flow_legend, usual_arrows
from invroute_dashboard.pages.train.move_figures import (
    CHANGE_LEGEND,
    busiest_part,
    change_layers,
    change_spread,
    strongest_moves,
)
from invroute_dashboard.pages.train.weight_bars import STYLE, weight_bars

_MOVES_DRAWN = (60, 800)
"""Within these bounds the map shows the largest fifth of the changes. More would hide each other."""
_FEATURES_A_GROUP = 3
_MOST_STOPS = 5000


def show_learned_maps(learned: Learned, kind: Kind, data: Dataset) -> None:
    if not (learned.changes or learned.flow or learned.weights):
        st.write("Nothing was learned: every weight is still at its start.")
    if learned.changes:
        _moves(learned.changes, kind, data)
    if learned.flow:
        _flow(learned.flow, data)


def show_learned_numbers(learned: Learned, *names: str) -> None:
    """`names` go into the names of the downloads."""
    if learned.weights:
        _features(list(learned.weights), *names)
    if learned.changes:
        with st.expander("How far the weights of moves changed"):
            _spread(learned.changes, *names)


def _moves(changes: Changes, kind: Kind, data: Dataset) -> None:
    if shown := strongest_moves(changes, int(np.clip(len(changes.change) // 5, *_MOVES_DRAWN))):
        st.subheader("What it learned", anchor=False)
        st.caption(
            f"Training changed the weights of {len(changes.change):,} moves. The map has the {len(shown)} largest "
            f"changes between {kind.noun}s, thicker where larger."
        )
        panel = Panel(change_layers(changes, shown, kind.unit))
        _depot_map(data, panel, CHANGE_LEGEND, "changes", busiest_part(changes, shown), changes.origin_points[shown])


def _spread(changes: Changes, *names: str) -> None:
    if len(sizes := np.abs(changes.relative)):
        low, middle, high = np.quantile(sizes, [0.1, 0.5, 0.9])
        st.write(
            f"A changed weight typically moved by **{middle:.0%}**; eight in ten moved by {low:.0%} to {high:.0%}."
        )
        widgets.chart(change_spread(changes), "spread")
    columns = zip(changes.origins, changes.destinations, changes.start.tolist(), changes.change.tolist(), strict=True)
    rows = [dict(zip(("from", "to", "start", "change"), row, strict=True)) for row in columns]
    widgets.download_table(rows, *names, "changes", label="Changes as CSV")


def _flow(flow: Flow, data: Dataset) -> None:
    st.subheader("The usual direction of travel", anchor=False)
    if not (shown := usual_arrows(flow)).any():
        st.write("There is none: everywhere, these routes go one way about as often as the other.")
        return
    st.caption(
        f"Each arrow shows which way past routes went through a square of {flow.side_metres:,.0f} m. It is thicker "
        "where more of them agree, and left out where they do not."
        + " Faint dots are past stops."
        * (not data.synthetic)
    )
    stops = np.concatenate([route.drop_offs for route in data.train])
    ground = [] if data.synthetic else [layers.specks(stops, _MOST_STOPS)]
    panel = Panel([*ground, *flow_layers(flow, shown)])
    _depot_map(data, panel, flow_legend(flow, shown), "flow", busiest_squares(flow, shown), flow.tails[shown])


def _depot_map(
    data: Dataset, panel: Panel, legend: Sequence[Key], key: str, busiest: FloatArray, whole: FloatArray
) -> None:
    show_map(
        [panel],
        key=key,
        fit=busiest,
        wider=whole if len(busiest) < len(whole) else None,
        wider_label="Whole depot",
        synthetic=data.synthetic,
        schematic=data.schematic,
        legend=legend,
        height=440,
    )


def _features(weights: list[FeatureWeight], *names: str) -> None:
    st.subheader("What makes a move cheap or dear", anchor=False)
    st.caption(
        "A move's cost is a weighted sum of features. Green bars, to the left, make a move cheaper; hatched red ones "
        "make it dearer. A bar's length is the weight times how much the feature varies, so lengths compare."
    )
    groups: dict[str, list[FeatureWeight]] = {weight.group: [] for weight in weights}
    for weight in sorted(weights, key=lambda weight: -abs(weight.effect)):
        groups[weight.group].append(weight)
    some_hidden = any(len(members) > _FEATURES_A_GROUP for members in groups.values())
    everything = some_hidden and st.toggle(f"Show all {len(weights)} features, not each group's strongest")
    reach = 1.05 * max((abs(weight.effect) for weight in weights), default=0.0) or 1.0
    st.html(STYLE)
    with st.container(gap="xsmall"):
        for group, members in groups.items():
            st.markdown(f"###### {group}", anchors=False)
            st.html(weight_bars(members if everything else members[:_FEATURES_A_GROUP], reach))
    widgets.download_table([asdict(weight) for weight in weights], *names, "weights", label="Weights as CSV")
