"""A data set at a glance: its counts, and a few routes of one depot on the map."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import streamlit as st

from invroute.routes.route import Route
from invroute.routes.splits import by_depot
from invroute_dashboard import theme, widgets
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.view import Key, Panel, show_map

_ROUTES_DRAWN = 4


@dataclass(frozen=True)
class Overview:
    counts: dict[str, int]
    samples: dict[str, list[Route]]
    """By depot: the latest few routes with a sequence, and without."""
    notes: Sequence[str]

    @classmethod
    def of(cls, train: Sequence[Route], test: Sequence[Route], notes: Sequence[str]) -> "Overview":
        routes = [*train, *test]
        to_predict = sum(route.sequence is None for route in test)
        samples = {
            depot: [
                *[route for route in own if route.sequence is not None][-_ROUTES_DRAWN:],
                *[route for route in own if route.sequence is None][-_ROUTES_DRAWN:],
            ]
            for depot, own in by_depot(routes).items()
        }
        counts = {
            "Depots": len(samples),
            "Routes to learn from": len(train),
            "To score": len(test) - to_predict,
            "To predict": to_predict,
            "Stops": sum(len(route.stop_ids) - 1 for route in routes),
        }
        return cls(counts, samples, notes)


def show_overview(overview: Overview, *, synthetic: bool = False) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        for label, count in overview.counts.items():
            st.metric(label, f"{count:,}", width="content")
        st.space("stretch")
        depots = list(overview.samples)
        depot = st.selectbox("Depot on the map", depots, width=140) if len(depots) > 1 else depots[0]
    routes = overview.samples[depot]
    paths = [
        {"path": layers.positions(route.coordinates[route.sequence[1:]]), "tooltip": f"Route {route.id}"}
        for route in routes
        if route.sequence is not None
    ]
    stops = [
        {
            "position": position,
            "colour": theme.rgb(theme.MODEL if route.sequence is None else theme.DRIVER),
            "tooltip": f"Stop {stop_id}{f', zone {zone}' if zone else ''}\nRoute {route.id}",
        }
        for route in routes
        for stop_id, zone, position in zip(
            route.stop_ids[1:], route.zone_ids[1:], layers.positions(route.coordinates[1:]), strict=True
        )
    ]
    starts = np.unique([route.coordinates[0] for route in routes], axis=0)
    homes = [{"position": position, "tooltip": f"Depot {depot}"} for position in layers.positions(starts)]
    marks = [
        layers.lines(paths, theme.rgb(theme.DRIVER, 0.55), 1.4, pickable=True),
        layers.dots(stops, "colour", 2.2, outlined=False, pickable=True),
        layers.icons(homes, "square", theme.rgb(theme.RED), pickable=True),
    ]
    lat, lng = starts[0]
    # In words, since a map without tiles cannot show that the coordinates are swapped.
    where = f" at {abs(lat):.2f}° {'NS'[int(lat < 0)]}, {abs(lng):.2f}° {'EW'[int(lng < 0)]}" * (not synthetic)
    legend = [Key(f"Depot{where}", theme.RED, "square")]
    legend += [Key("Latest driven routes", theme.DRIVER)] * bool(paths)
    legend += [Key("Stops to put in order", theme.MODEL, "dot")] * (len(paths) < len(routes))
    fit = np.vstack([route.coordinates for route in routes])
    show_map([Panel(marks)], key="data map", fit=fit, synthetic=synthetic, legend=legend, height=340)
    widgets.show_notes(overview.notes)
