"""Choosing the route, the driver's rival and the layout of the map."""

import streamlit as st

from invroute.lastmile import Evaluation
from invroute_dashboard import state, widgets
from invroute_dashboard.sections.route_map import LAYOUTS, route_label

MODEL, UNTRAINED, SHORTEST = RIVALS = ("Model", "Untrained", "Shortest")


def show_controls(evaluation: Evaluation) -> tuple[str, str, str]:
    """Returns the route's id, the rival and the layout."""
    ranked = sorted(evaluation.per_route, key=evaluation.per_route.__getitem__)
    shortcuts = {"Best": ranked[0], "Typical": ranked[len(ranked) // 2], "Worst": ranked[-1]}
    if state.choices().route not in evaluation.results:
        state.choose_route(shortcuts["Typical"])
    route_id = state.choices().route
    labels = {name: route_label(result.route) for name, result in evaluation.results.items()}
    linked = {"required": True, "label_visibility": "collapsed", "bind": "query-params"}
    with st.container(horizontal=True, vertical_alignment="center", key="route-controls"):
        widgets.pick(
            "Route",
            labels,
            width=270,
            label_visibility="collapsed",
            **widgets.bound("route", route_id, state.choose_route),
        )
        st.segmented_control(
            "Jump to",
            list(shortcuts),
            label_visibility="collapsed",
            **widgets.bound(
                "shortcut",
                next((name for name, shortcut in shortcuts.items() if shortcut == route_id), None),
                lambda name: state.choose_route(shortcuts.get(name, route_id)),
            ),
        )
        st.space("stretch")
        rival = st.segmented_control("Against the driver", RIVALS, default=MODEL, key="against", **linked)  # type: ignore[call-overload]
        layout = st.segmented_control("Layout", LAYOUTS, default=LAYOUTS[0], key="layout", **linked)  # type: ignore[call-overload]
    return route_id, rival, layout
