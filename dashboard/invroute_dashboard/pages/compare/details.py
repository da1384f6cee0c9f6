"""Everything below Compare's map that needs charts or tables. It is loaded only once the map is there."""

from collections.abc import Mapping

import streamlit as st

from invroute.lastmile import Evaluation, Model, RouteResult
from invroute.routes.dataset import Dataset
from invroute.tuning.repeat_command import repeat_command
from invroute_dashboard import state, widgets
from invroute_dashboard.pages.compare.all_routes import show_all_routes
from invroute_dashboard.pages.compare.controls import MODEL
from invroute_dashboard.pages.compare.standings import show_standings
from invroute_dashboard.pages.compare.why import show_why
from invroute_dashboard.sections.exports import export_routes, export_run


def show_details(
    model: Model, data: Dataset, evaluations: Mapping[str, Evaluation], rival: str, result: RouteResult
) -> None:
    show_standings(model.settings, evaluations)
    if rival == MODEL:
        show_why(model, data, result.prediction)
    show_all_routes(data, evaluations, state.choose_route)
    with st.container(horizontal=True):
        names = (data.name, state.depot())
        export_routes(data, [each.prediction for each in evaluations[MODEL].results.values()], *names)
        export_run(model, repeat_command(*names, model.settings), *names, key="compared model")
    widgets.show_notes(evaluations[MODEL].notes)
