"""Every test route's scores, as a table and as a distribution."""

from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from invroute.lastmile import Evaluation
from invroute.routes.dataset import Dataset
from invroute.routes.splits import split_in_words
from invroute_dashboard import state, theme, widgets
from invroute_dashboard.pages.compare.figures import score_distribution
from invroute_dashboard.sections.measures import has_own_zones


def show_all_routes(data: Dataset, evaluations: Mapping[str, Evaluation], on_click: Callable[[str], None]) -> None:
    """The model's evaluation comes first, and the untrained one second."""
    model, untrained, *_ = evaluations
    st.subheader("All test routes", anchor=False)
    results = evaluations[model].results
    st.caption(split_in_words(data.train, (result.route for result in results.values())))
    table = pd.DataFrame(
        {
            "Route": list(results),
            "Date": [result.route.date for result in results.values()],
            "Stops": [result.route.drop_off_count for result in results.values()],
            "Zone error": [round(100 * result.zone_error) for result in results.values()],
            **{name: [evaluation.per_route[route] for route in results] for name, evaluation in evaluations.items()},
        }
    )
    if not has_own_zones(evaluations[model]):
        del table["Zone error"]
    key = f"routes of {data.fingerprint}"
    listing, spread = st.columns([1.5, 1], gap="large")
    with listing:
        columns = {name: st.column_config.NumberColumn(format="%.4f") for name in evaluations}
        widgets.route_table(
            table,
            on_click,
            key=key,
            height=318,
            columns={
                **columns,
                "Zone error": st.column_config.NumberColumn(format="%d%%"),
            },
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("Click a route to show it above, or a heading to sort.")
            widgets.download_table(table, state.choices().data, state.depot(), "scores", label="Scores as CSV")
    with spread:
        colours = {model: theme.MODEL, untrained: theme.GREY}
        series = {name: (list(evaluations[name].per_route.values()), colour) for name, colour in colours.items()}
        widgets.chart(score_distribution(series), "distribution")
