"""Correcting the shown route: by dragging a stop on the map, or by choosing stops or zones from lists."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import streamlit as st

from invroute.arrays import IntArray
from invroute.lastmile import Prediction
from invroute.lastmile.corrections.edits import moved, reversed_between
from invroute.lastmile.nodes import Nodes, stop_nodes
from invroute.lastmile.zones.zoning import zoning_of
from invroute_dashboard import widgets
from invroute_dashboard.maps.events import MapEvent, StopMoved

_START = 0


@dataclass(frozen=True, eq=False)
class Draft:
    """A prediction, and the sequence after each of the visitor's edits."""

    prediction: Prediction
    edits: list[IntArray]

    @property
    def sequence(self) -> IntArray:
        return self.edits[-1] if self.edits else self.prediction.sequence

    def add(self, sequence: IntArray) -> None:
        if not np.array_equal(sequence, self.sequence):
            self.edits.append(sequence)

    def undo(self) -> None:
        del self.edits[-1:]

    def apply_event(self, event: MapEvent) -> None:
        if isinstance(event, StopMoved):
            self.add(event.applied_to(self.sequence))


def show_edit_controls(draft: Draft) -> None:
    route = draft.prediction.route
    choices: dict[str, Callable[..., Nodes]] = {"Zone": zoning_of, "Stop": stop_nodes}
    noun = "Stop"
    if any(route.zone_ids) and len(zoning_of(route).labels) > 2:
        noun = st.segmented_control("Edit a", list(choices), default="Zone", required=True, key="edited")
    nodes = choices[noun](route)
    order = nodes.visit_order(draft.sequence)[1:].tolist()
    labels = {node: f"{place} · {nodes.labels[node]}" for place, node in enumerate(order, start=1)}
    # New lists for each order, since a list would go on showing its choice under the old number.
    version = f"{noun} {route.id} {hash(tuple(order))}"
    with st.container(horizontal=True, wrap=False):
        one = widgets.pick(noun, labels, key=f"edited {version}")
        others = {node: label for node, label in labels.items() if node != one} | {_START: "The start of the route"}
        usual = max(min(order.index(one), len(others) - 2), 0)
        other = widgets.pick(f"Other {noun.lower()}", others, index=usual, key=f"other {version} {one}")
    stops, other_stops = nodes.stops_in(one), nodes.stops_in(other)
    sequence = draft.sequence
    if other == _START:
        after, ends = None, np.append(stops, route.visits(sequence)[:1])
    else:
        after, ends = int(sequence[np.isin(sequence, other_stops)][-1]), np.append(stops, other_stops)
    with st.container(horizontal=True):
        for label, edited in (
            ("Move after the other", moved(route, sequence, stops, after)),
            ("Reverse between them", reversed_between(route, sequence, ends)),
        ):
            st.button(label, on_click=draft.add, args=(edited,), disabled=np.array_equal(edited, sequence))
        st.button("Undo", icon=":material/undo:", on_click=draft.undo, disabled=not draft.edits)
