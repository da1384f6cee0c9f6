"""Charts of scores and costs."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from invroute_dashboard import theme
from invroute_dashboard.text import chart_text


def score_distribution(series: Mapping[str, tuple[Sequence[float], str]]) -> go.Figure:
    """Histograms by name, each with its colour."""
    top = max(max(scores) for scores, _ in series.values()) * 1.001 or 1.0
    edges = np.linspace(0, top, 17)
    figure = go.Figure()
    for name, (scores, colour) in series.items():
        figure.add_bar(
            x=(edges[:-1] + edges[1:]) / 2,
            y=np.histogram(scores, edges)[0],
            name=name,
            marker_color=colour,
            hovertemplate="%{y} routes score about %{x:.3f}",
        )
    return theme.styled(figure, height=340, x="Score (lower is better)", y="Routes", bargap=0.15)


def extra_cost_bars(extra: Mapping[str, float], labels: Sequence[str]) -> go.Figure:
    """By part, how much dearer the model finds the driver's order than its own."""
    values = list(extra.values())
    reach = 1.45 * max(map(abs, values)) or 1.0
    bars = go.Bar(
        x=values,
        y=[chart_text(part) for part in extra],
        orientation="h",
        text=labels,
        textposition="outside",
        cliponaxis=False,
        marker_color=[theme.MODEL if value > 0 else theme.DRIVER for value in values],
        hoverinfo="skip",
    )
    figure = theme.styled(
        go.Figure(bars), height=70 + 32 * len(values), x="← favours the driver's  |  favours the model's →"
    )
    figure.update_layout(margin_t=4, margin_r=24)
    figure.update_xaxes(range=[-reach, reach], showticklabels=False, zeroline=True, zerolinecolor=theme.GREY)
    return figure.update_yaxes(autorange="reversed")
