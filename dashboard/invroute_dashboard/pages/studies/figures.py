"""The studies' charts, in the dashboard's colours."""

from typing import Any

import plotly.graph_objects as go

from invroute.studies.charts import Colours, panel_chart, route_charts
from invroute.studies.study import StudyResult
from invroute_dashboard import theme

_COLOURS = Colours(series=theme.CATEGORIES, muted=theme.GREY, ink=theme.GREY)


def result_figures(result: StudyResult) -> list[go.Figure]:
    return [go.Figure(panel_chart(panel, result.measurements.rows, _COLOURS)) for panel in result.study.panels]


def route_figures(drawing: dict[str, Any]) -> list[go.Figure]:
    return [go.Figure(chart) for chart in route_charts(drawing, _COLOURS)]
