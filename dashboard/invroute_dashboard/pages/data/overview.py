"""A data set at a glance: its counts, and a few routes of one depot on the map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import streamlit as st

from invroute.routes.dataset import Dataset, notes_beside
from invroute.routes.route import Route
from invroute.routes.splits import by_depot
from invroute_dashboard import theme, widgets
from invroute_dashboard.figures.fallbacks import fallback_marks
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.paths import RoutePath
from invroute_dashboard.maps.view import Key, Panel, show_map
from invroute_dashboard.sections.streets import StreetLines
from invroute_dashboard.text import plain, without_commands

_ROUTES_DRAWN = 4


@dataclass(frozen=True)
class Overview:
    counts: dict[str, int]
    samples: dict[str, list[Route]]
    """By depot: the latest few routes with a sequence, and without."""
    notes: Sequence[str]
    account: Mapping[str, str]
    schematic: bool

    @classmethod
    def of(
        cls,
        train: Sequence[Route],
        test: Sequence[Route],
        notes: Sequence[str],
        account: Mapping[str, str],
        schematic: bool,
    ) -> "Overview":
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
            "Stops": sum(route.drop_off_count for route in routes),
        }
        return cls(counts, samples, notes_beside(account, notes), account, schematic)


def show_account(account: Mapping[str, str]) -> None:
    if account:
        st.markdown("\n".join(f"- **{topic}:** {plain(without_commands(text))}" for topic, text in account.items()))


def show_overview(overview: Overview, data: Dataset | None = None) -> None:
    """A file that is only being previewed has no `data` yet."""
    synthetic, streets = bool(data and data.synthetic), data and StreetLines(data, "data map")
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        for label, count in overview.counts.items():
            st.metric(label, f"{count:,}", width="content")
        st.space("stretch")
        depots = list(overview.samples)
        depot = st.selectbox("Depot on the map", depots, width=140) if len(depots) > 1 else depots[0]
    routes = overview.samples[depot]
    paths = [
        {"path": layers.positions(path.between_drop_offs), "tooltip": f"Route {route.id}"}
        for route in routes
        if route.sequence is not None
        for path in [RoutePath(route, route.sequence, streets.of(route, route.sequence) if streets else None)]
    ]
    stops = [
        {
            "position": position,
            "colour": theme.rgb(theme.MODEL if route.sequence is None else theme.DRIVER),
            "tooltip": f"Stop {stop_id}{f', zone {zone}' if zone else ''}\nRoute {route.id}",
        }
        for route in routes
        for stop_id, zone, position in zip(
            route.stop_ids[route.drop_off_rows],
            route.zone_ids[route.drop_off_rows],
            layers.positions(route.coordinates[route.drop_off_rows]),
            strict=True,
        )
    ]
    starts = np.unique(np.reshape([route.depot_point for route in routes if route.has_depot], (-1, 2)), axis=0)
    homes = [{"position": position, "tooltip": f"Depot {depot}"} for position in layers.positions(starts)]
    marks = [
        layers.lines(paths, theme.rgb(theme.DRIVER, 0.55), 1.4),
        layers.dots(stops, "colour", 2.2, outlined=False),
        layers.icons(homes, "square", theme.rgb(theme.RED)),
    ]
    if data and data.streets:
        for route in routes:
            marks += fallback_marks(
                route, data.streets.fallbacks(route), [] if route.sequence is None else [route.sequence]
            )
    fit = np.vstack([route.coordinates for route in routes])
    lat, lng = starts[0] if len(starts) else np.median(fit, axis=0)
    # In words, since a map without tiles cannot show that the coordinates are swapped.
    where = f"{abs(lat):.2f}° {'NS'[int(lat < 0)]}, {abs(lng):.2f}° {'EW'[int(lng < 0)]}"
    is_real = not (synthetic or overview.schematic)
    legend = [Key("Depot" + f" at {where}" * is_real, theme.RED, "square")] * bool(homes)
    around = f", around {where}" * (is_real and not homes)
    legend += [Key(f"Latest driven routes{around}", theme.DRIVER)] * bool(paths)
    legend += [Key("Stops to put in order" + around * (not paths), theme.MODEL, "dot")] * (len(paths) < len(routes))
    show_map(
        [Panel(marks)],
        key="data map",
        fit=fit,
        synthetic=synthetic,
        schematic=overview.schematic,
        legend=legend,
        height=340,
    )
    if streets and paths:
        streets.show_switch()
    widgets.show_notes(overview.notes)
