"""Explore's two maps: the chosen depot's territory, and all the depots."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from invroute.arrays import FloatArray
from invroute.lastmile.zones.hierarchy import RouteHabits, finishing_by_name, names_served
from invroute.lastmile.zones.outlines import Shape, merged_shapes, zone_shapes
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.splits import by_depot
from invroute_dashboard import state, theme
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.events import MapEvent, Picked
from invroute_dashboard.maps.parts import Key, Panel
from invroute_dashboard.maps.view import show_map
from invroute_dashboard.navigation import page
from invroute_dashboard.pages.explore import territory
from invroute_dashboard.pages.explore.figures import QUALITY_COLOURS, quality_of
from invroute_dashboard.sections.route_map import route_label
from invroute_dashboard.sections.streets import StreetLines

_MAP_HEIGHT = 500


@st.cache_resource(max_entries=48, show_spinner="Drawing outlines")
def _shapes(_data: Dataset, fingerprint: str, level: str) -> list[Shape]:
    if level != "zone":
        return merged_shapes(_shapes(_data, fingerprint, "zone"), _data.zone_scheme, level)
    return zone_shapes((*_data.train, *_data.test), _data.zone_scheme)


def show_territory(
    data: Dataset,
    everything: Sequence[Route],
    routes: Sequence[Route],
    habits: Sequence[RouteHabits],
    level: str | None,
    by_habit: bool,
    nested: bool,
) -> None:
    home = next((route.depot_point for route in everything if route.has_depot), None)
    depot = [] if home is None else [layers.depot(home, state.depot())]
    legend = [Key("Depot", theme.RED, "square") for _ in depot]
    title = "" if routes else "No route passes these filters"
    if level:
        shapes = _shapes(data, data.fingerprint, level)
        marks = territory.shape_layers(
            shapes, level, names_served(routes, data.zone_scheme)[level], finishing_by_name(habits, level), by_habit
        )
        legend += territory.FINISHING_KEYS if by_habit else []
        title = title or ("" if by_habit or not nested else "Coloured by region")
    else:
        marks = [territory.route_layer(routes, {route.id: route_label(route) for route in routes})]
        found = {quality_of(route) for route in routes if route.sequence is not None}
        legend += [Key(quality, colour) for quality, colour in QUALITY_COLOURS.items() if quality in found]
        detail = "stop by stop" if len(routes) <= territory.MOST_ROUTES_IN_FULL else "zone by zone"
        title = title or f"Drivers' routes, {detail}. Click one"
    chosen = next((route for route in routes if route.id == state.choices().route), None)
    streets = StreetLines(data, "territory")
    if chosen:
        lines = None if chosen.sequence is None else streets.of(chosen, chosen.sequence)
        marks += territory.chosen_route_layers(chosen, lines)
        legend.append(Key(route_label(chosen), theme.INK, "dot" if chosen.sequence is None else "line"))
    centres = np.concatenate([zoning_of(route).centres for route in routes or everything])
    fit = _without_strays(centres)
    wider = centres if len(fit) < len(centres) else None
    if chosen and st.session_state.get("zoomed to") == chosen.id:
        fit = chosen.drop_offs
    panel = Panel([*marks, *depot], title)
    show_map(
        [panel],
        key="territory",
        fit=fit,
        wider=wider,
        wider_label="Everything",
        synthetic=data.synthetic,
        schematic=data.schematic,
        legend=legend,
        on_event=_pick_route,
        height=_MAP_HEIGHT,
    )
    if chosen:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Hide this route", on_click=choose_route, args=("",), type="tertiary", icon=":material/close:")
            if chosen in data.test and chosen.sequence is not None:
                st.page_link(page("compare"), label="Compare it with the model's", icon=":material/compare:")
            if chosen.sequence is not None:
                streets.show_switch()


def _without_strays(points: FloatArray) -> FloatArray:
    """A few badly geocoded stops would shrink the rest of the map to a speck."""
    low, high = np.quantile(points, [0.02, 0.98], axis=0)
    reach = (high - low).max() / 2
    return points[((points >= low - reach) & (points <= high + reach)).all(axis=1)]


def _pick_route(event: MapEvent) -> None:
    if isinstance(event, Picked):
        choose_route(event.pick)


def choose_route(route_id: str) -> None:
    state.choices().route = st.session_state["zoomed to"] = route_id


def show_depots() -> None:
    data = state.dataset()
    depots = by_depot((*data.train, *data.test))
    some = [route for routes in depots.values() for route in routes[:: len(routes) // 40 + 1]]
    fit = np.concatenate([zoning_of(route).centres for route in some])
    panel = Panel(territory.depot_layers(depots, state.depot()), "Depots")
    show_map(
        [panel],
        key="depots",
        fit=fit,
        synthetic=data.synthetic,
        schematic=data.schematic,
        on_event=_pick_depot,
        height=340,
    )


def _pick_depot(event: MapEvent) -> None:
    if isinstance(event, Picked) and event.pick != state.depot():
        choices = state.choices()
        choices.depot, choices.route = event.pick, ""
