"""Explore: what does this depot look like?"""

from collections.abc import Sequence
from statistics import median

import streamlit as st

from invroute.lastmile.zones.hierarchy import RouteHabits, names_served, route_habits, zones_nest
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.splits import by_date
from invroute_dashboard import state, widgets
from invroute_dashboard.pages.explore.figures import QUALITY_COLOURS, UNRATED, quality_of
from invroute_dashboard.pages.explore.habits import show_habits
from invroute_dashboard.pages.explore.listing import show_days, show_table
from invroute_dashboard.pages.explore.maps import show_depots, show_territory
from invroute_dashboard.text import day_label, plain

ROUTES = "Routes"
_VIEWS = {"Zones": "zone", "Areas": "area", "Regions": "region", ROUTES: None}


def show() -> None:
    widgets.header("Explore", "Where does this depot deliver, on which days, and what do its drivers tend to do?")
    data = state.depot_data(zones=True)
    everything = by_date((*data.train, *data.test))
    # Where ids do not nest, areas and regions would only repeat the zones.
    nested = zones_nest(data)
    headline = st.container()
    level, by_habit, day, routes = _controls(data, everything, nested)
    all_habits = _habits(data, data.fingerprint)
    habits = [all_habits[route.id] for route in routes if route.id in all_habits]
    with headline:
        _headline(data, routes, nested)

    main, beside = st.columns([2.7, 1])
    with main:
        show_territory(data, everything, routes, habits, level, by_habit, nested)
    with beside:
        show_depots()
        _hierarchy(data, everything[0])
    if not routes:
        return
    rated = any(quality_of(route) != UNRATED for route in everything)
    st.subheader("Routes by day" + " and quality" * rated, anchor=False)
    days, listing = st.columns([1, 1.25], gap="large")
    with days:
        show_days(data, everything, day, rated)
    with listing:
        show_table(data, routes, all_habits, rated)
    show_habits(habits, nested)
    if data.synthetic:
        widgets.show_notes(["These routes are synthetic: their habits say nothing about real drivers."])


@st.cache_resource(max_entries=24, show_spinner=False)
def _habits(_data: Dataset, fingerprint: str) -> dict[str, RouteHabits]:
    return {habit.route.id: habit for habit in route_habits((*_data.train, *_data.test), _data.zone_scheme)}


def _controls(data: Dataset, routes: Sequence[Route], nested: bool) -> tuple[str | None, bool, str, list[Route]]:
    """The level to draw, whether to colour it by habit, the chosen day, and the routes that pass the filters."""
    days = {"": "Every day"} | {route.date.isoformat(): day_label(route.date) for route in routes if route.date}
    found = {quality_of(route) for route in routes}
    qualities = [quality for quality in QUALITY_COLOURS if quality in found]
    row = st.container(horizontal=True, horizontal_alignment="distribute")
    with row.container(horizontal=True, vertical_alignment="center", width="content"):
        view = st.segmented_control(
            "Show",
            list(_VIEWS) if nested else ["Zones", ROUTES],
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


def _headline(data: Dataset, routes: Sequence[Route], nested: bool) -> None:
    with st.container(horizontal=True, border=True, gap="medium"):
        st.metric(
            "Routes",
            f"{len(routes):,}",
            help=f"The depot has {len(data.train):,} to train on and {len(data.test):,} to test.",
        )
        st.metric(
            "Stops per route",
            f"{median(route.drop_off_count for route in routes):.0f}" if routes else "–",
            help="The median.",
        )
        st.metric(
            "Zones per route",
            f"{median(zoning_of(route).count for route in routes):.0f}" if routes else "–",
            help="The median.",
        )
        for level, names in names_served(routes, data.zone_scheme).items():
            if nested or level == "zone":
                st.metric(f"{level.capitalize()}s", f"{len(names):,}")


def _hierarchy(data: Dataset, route: Route) -> None:
    zone = min(filter(data.zone_scheme.fits, filter(None, route.zone_ids)), default=None)
    if zone is None:
        clustered = "These routes have no zones, so nearby stops were clustered into some."
        st.caption(clustered if route.zones_clustered else "These zone ids name no larger areas or regions.")
        return
    address = data.zone_scheme.address(zone)
    st.markdown(
        f"Stops are grouped into **zones**, such as {plain(zone)}. That id says that the zone belongs to the **area** "
        f"{plain(address.area)}, within the **region** {plain(address.region)}."
    )
    st.caption("The outlines are estimated from where the stops are. Click a depot above to go there.")
