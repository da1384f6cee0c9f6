"""Explore: what does this depot look like?"""

from collections.abc import Mapping, Sequence
from statistics import median

import numpy as np
import pandas as pd
import streamlit as st

from invroute.lastmile.zones.hierarchy import (
    RouteHabits,
    finishing_by_name,
    names_served,
    route_habits,
)
from invroute.lastmile.zones.outlines import Shape, merged_shapes, zone_shapes
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.splits import by_date, by_depot
from invroute_dashboard import state, theme, widgets
from invroute_dashboard.maps.view import Key, Panel, show_map
from invroute_dashboard.navigation import page
from invroute_dashboard.pages.explore import territory
from invroute_dashboard.pages.explore.figures import (
    QUALITY_COLOURS,
    quality_of,
    routes_by_day,
)
from invroute_dashboard.pages.explore.habits import show_habits
from invroute_dashboard.sections.route_map import route_label
from invroute_dashboard.text import plain

ROUTES = "Routes"
_VIEWS = {"Zones": "zone", "Areas": "area", "Regions": "region", ROUTES: None}
_MAP_HEIGHT = 500


def show() -> None:
    widgets.header("Explore", "Where does this depot deliver, on which days, and what do its drivers tend to do?")
    data = state.depot_data()
    everything = by_date((*data.train, *data.test))
    headline = st.container()
    level, by_habit, day, routes = _controls(data, everything)
    all_habits = _habits(data, data.fingerprint)
    habits = [all_habits[route.id] for route in routes if route.id in all_habits]
    with headline:
        _headline(data, routes)

    main, beside = st.columns([2.7, 1])
    with main:
        _territory(data, everything, routes, habits, level, by_habit)
    with beside:
        _depots()
        _hierarchy(data, everything[0])
    if not routes:
        return
    st.subheader("Routes by day and quality", anchor=False)
    days, listing = st.columns([1, 1.25], gap="large")
    with days:
        _days(data, everything, day)
    with listing:
        _table(data, routes, all_habits)
    show_habits(habits)
    if data.synthetic:
        widgets.show_notes(["These routes are synthetic: their habits say nothing about real drivers."])


@st.cache_resource(max_entries=24, show_spinner=False)
def _habits(_data: Dataset, fingerprint: str) -> dict[str, RouteHabits]:
    return {habit.route.id: habit for habit in route_habits((*_data.train, *_data.test), _data.zone_scheme)}


@st.cache_resource(max_entries=48, show_spinner="Drawing outlines")
def _shapes(_data: Dataset, fingerprint: str, level: str) -> list[Shape]:
    if level != "zone":
        return merged_shapes(_shapes(_data, fingerprint, "zone"), _data.zone_scheme, level)
    return zone_shapes((*_data.train, *_data.test), _data.zone_scheme)


def _controls(data: Dataset, routes: Sequence[Route]) -> tuple[str | None, bool, str, list[Route]]:
    """The level to draw, whether to colour it by habit, the chosen day, and the routes that pass the filters."""
    days = {"": "Every day"} | {
        route.date.isoformat(): f"{route.date:%a} {route.date.day} {route.date:%b %Y}" for route in routes if route.date
    }
    found = {quality_of(route) for route in routes}
    qualities = [quality for quality in QUALITY_COLOURS if quality in found]
    row = st.container(horizontal=True, horizontal_alignment="distribute")
    with row.container(horizontal=True, vertical_alignment="center", width="content"):
        view = st.segmented_control(
            "Show",
            list(_VIEWS),
            default="Zones",
            required=True,
            key="show",
            bind="query-params",
            label_visibility="collapsed",
        )
        by_habit = st.toggle(
            "Colour by habit",
            key="habit",
            bind="query-params",
            disabled=view == ROUTES,
            help="How often drivers finished each one before leaving it.",
        )
    with row.container(horizontal=True, vertical_alignment="center", width="content"):
        if len(qualities) > 1:
            options = {"key": f"quality {data.fingerprint}", "label_visibility": "collapsed"}
            st.caption("Only quality", width="content")
            qualities = st.pills("Quality", qualities, selection_mode="multi", **options) or qualities  # type: ignore[call-overload]
        day = widgets.pick("Day", days, key=f"day {data.fingerprint}", label_visibility="collapsed", width=190)
    passing = [route for route in routes if quality_of(route) in qualities and day in ("", str(route.date))]
    return _VIEWS[view], by_habit, day, passing


def _headline(data: Dataset, routes: Sequence[Route]) -> None:
    with st.container(horizontal=True, border=True, gap="medium"):
        st.metric(
            "Routes",
            f"{len(routes):,}",
            help=f"The depot has {len(data.train):,} to train on and {len(data.test):,} to test.",
        )
        st.metric(
            "Stops a route",
            f"{median(len(route.stop_ids) - 1 for route in routes):.0f}" if routes else "–",
            help="The median.",
        )
        st.metric(
            "Zones a route",
            f"{median(len(zoning_of(route).labels) - 1 for route in routes):.0f}" if routes else "–",
            help="The median.",
        )
        for level, names in names_served(routes, data.zone_scheme).items():
            st.metric(f"{level.capitalize()}s", f"{len(names):,}")


def _territory(
    data: Dataset,
    everything: Sequence[Route],
    routes: Sequence[Route],
    habits: Sequence[RouteHabits],
    level: str | None,
    by_habit: bool,
) -> None:
    legend = [Key("Depot", theme.RED, "square")]
    title = "" if routes else "No route passes these filters"
    if level:
        shapes = _shapes(data, data.fingerprint, level)
        marks = territory.shape_layers(
            shapes, level, names_served(routes, data.zone_scheme)[level], finishing_by_name(habits, level), by_habit
        )
        legend += territory.FINISHING_KEYS if by_habit else []
        title = title or ("" if by_habit else "Coloured by region")
    else:
        marks = [territory.route_layer(routes, {route.id: route_label(route) for route in routes})]
        found = {quality_of(route) for route in routes}
        legend += [Key(quality, colour) for quality, colour in QUALITY_COLOURS.items() if quality in found]
        detail = "stop by stop" if len(routes) <= territory.MOST_ROUTES_IN_FULL else "zone by zone"
        title = title or f"Drivers' routes, {detail}. Click one"
    chosen = next((route for route in routes if route.id == state.choices().route), None)
    if chosen:
        marks += territory.chosen_route_layers(chosen)
        legend.append(Key(route_label(chosen), theme.GREY))
    depot = everything[0].coordinates[:1]
    fit = np.concatenate([depot, *(zoning_of(route).centres for route in routes or everything)])
    if chosen and st.session_state.get("zoomed to") == chosen.id:
        fit = chosen.drop_offs
    panel = Panel([*marks, territory.depot_mark(everything[0])], title)
    picked = show_map([panel], key="territory", fit=fit, synthetic=data.synthetic, legend=legend, height=_MAP_HEIGHT)
    if picked:
        _choose_route(picked)
        st.rerun()
    if chosen:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Put this route away", on_click=_choose_route, args=("",), type="tertiary", icon=":material/close:"
            )
            if chosen in data.test and chosen.sequence is not None:
                st.page_link(page("compare"), label="Compare it with the model's", icon=":material/compare:")


def _choose_route(route_id: str) -> None:
    state.choices().route = st.session_state["zoomed to"] = route_id


def _depots() -> None:
    data = state.dataset()
    depots = by_depot((*data.train, *data.test))
    some = [route for routes in depots.values() for route in routes[:: len(routes) // 40 + 1]]
    fit = np.concatenate([zoning_of(route).centres for route in some])
    panel = Panel(territory.depot_layers(depots, state.depot()), "Depots")
    picked = show_map([panel], key="depots", fit=fit, synthetic=data.synthetic, height=340)
    if picked and picked != state.depot():
        state.choices().depot, state.choices().route = picked, ""
        st.rerun()


def _hierarchy(data: Dataset, route: Route) -> None:
    zone = next((zone for zone in zoning_of(route).labels[1:] if data.zone_scheme.fits(zone)), None)
    if zone is None:
        st.caption("These zone ids fit no pattern, so each zone is an area and a region of its own.")
        return
    address = data.zone_scheme.address(zone)
    st.markdown(
        f"Stops are grouped into **zones**, such as {plain(zone)}. Its id says that it belongs to the **area** "
        f"{plain(address.area)}, within the **region** {plain(address.region)}."
    )
    st.caption("The outlines are estimated from where the stops are. Click a depot above to go there.")


def _days(data: Dataset, routes: Sequence[Route], day: str) -> None:
    if not any(route.date for route in routes):
        st.info("These routes have no dates.", icon=":material/info:")
        return

    def select() -> None:
        points = st.session_state["days"].selection.points
        st.session_state[f"day {data.fingerprint}"] = points[0]["x"][:10] if points else ""

    trained, tested = ([str(route.date) for route in part if route.date] for part in (data.train, data.test))
    first_test_day = min(tested) if tested and trained and max(trained) <= min(tested) else None
    figure = routes_by_day(routes, first_test_day, day)
    st.plotly_chart(figure, key="days", on_select=select, selection_mode="points", config={"displayModeBar": False})
    st.caption("Click a day to see only its routes. Quality is the data's own rating, where it has one.")


def _table(data: Dataset, routes: Sequence[Route], habits: Mapping[str, RouteHabits]) -> None:
    tested = {route.id for route in data.test}
    table = pd.DataFrame(
        {
            "Route": [route.id for route in routes],
            "Date": [route.date for route in routes],
            "Use": ["Test" if route.id in tested else "Train" for route in routes],
            "Quality": [quality_of(route) for route in routes],
            "Stops": [len(route.stop_ids) - 1 for route in routes],
            "Zones": [len(zoning_of(route).labels) - 1 for route in routes],
            "Returns": [habits[route.id].returns("zone") if route.id in habits else None for route in routes],
        }
    )
    key = f"explored routes {hash(tuple(table['Route']))}"
    columns = {"Returns": st.column_config.NumberColumn(help="How many times the driver came back to a zone.")}
    widgets.route_table(table, _choose_route, key=key, height=283, columns=columns)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Click a route to show it on the map, or a heading to sort.")
        widgets.download_table(table, data.name, state.depot(), "routes", label="Routes as CSV")
