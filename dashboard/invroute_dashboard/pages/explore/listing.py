"""A depot's routes by day, and one by one."""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from invroute.lastmile.zones.hierarchy import RouteHabits
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute_dashboard import state, widgets
from invroute_dashboard.pages.explore.figures import quality_of, routes_by_day
from invroute_dashboard.pages.explore.maps import choose_route


def show_days(data: Dataset, routes: Sequence[Route], day: str, rated: bool) -> None:
    if not any(route.date for route in routes):
        st.info("These routes have no dates.", icon=":material/info:")
        return

    def select() -> None:
        points = st.session_state["days"].selection.points
        st.session_state[f"day {data.fingerprint}"] = points[0]["x"][:10] if points else ""

    trained, tested = ([str(route.date) for route in part if route.date] for part in (data.train, data.test))
    first_test_day = min(tested) if tested and trained and max(trained) <= min(tested) else None
    figure = routes_by_day(routes, first_test_day, day).update_layout(showlegend=rated)
    st.plotly_chart(figure, key="days", on_select=select, selection_mode="points", config={"displayModeBar": False})
    st.caption("Click a day to see only its routes." + " Quality is the data's own rating." * rated)


def show_table(data: Dataset, routes: Sequence[Route], habits: Mapping[str, RouteHabits], rated: bool) -> None:
    tested = {route.id for route in data.test}
    table = pd.DataFrame(
        {
            "Route": [route.id for route in routes],
            "Date": [route.date for route in routes],
            "Use": ["Test" if route.id in tested else "Train" for route in routes],
            "Quality": [quality_of(route) for route in routes],
            "Stops": [route.drop_off_count for route in routes],
            "Zones": [zoning_of(route).count for route in routes],
            "Returns": [habits[route.id].returns("zone") if route.id in habits else None for route in routes],
        }
    )
    if not rated:
        del table["Quality"]
    key = f"explored routes {hash(tuple(table['Route']))}"
    columns = {"Returns": st.column_config.NumberColumn(help="How many times the driver came back to a zone.")}
    widgets.route_table(table, choose_route, key=key, height=283, columns=columns)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Click a route to show it on the map, or a heading to sort.")
        widgets.download_table(table, data.name, state.depot(), "routes", label="Routes as CSV")
