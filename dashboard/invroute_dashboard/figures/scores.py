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
        marker_color=[theme.MODEL if value > 0 else theme.DRIVER for value in values],
        hoverinfo="skip",
    )
    figure = theme.styled(
        go.Figure(bars), height=70 + 32 * len(values), x="← favours the driver's  |  favours the model's →"
    )
    figure.update_layout(margin_t=4)
    figure.update_xaxes(range=[-reach, reach], showticklabels=False, zeroline=True, zerolinecolor=theme.GREY)
    return figure.update_yaxes(autorange="reversed")


def epoch_curve(values: Sequence[float], *, first_epoch: int, epochs: int, y: str, colour: str) -> go.Figure:
    """The axis spans all epochs from the start, so that a live curve grows along it."""
    line = go.Scatter(
        x=list(range(first_epoch, first_epoch + len(values))),
        y=list(values),
        mode="lines+markers",
        line={"color": colour, "width": 2.5},
        hovertemplate="Epoch %{x}: %{y:.5g}<extra></extra>",
    )
    figure = theme.styled(go.Figure(line), height=220, x="Epoch", y=y).update_layout(margin_t=8)
    return figure.update_xaxes(range=[-0.04 * max(epochs, 1), 1.04 * max(epochs, 1)], dtick=max(1, round(epochs / 8)))


def difference_bars(differences: Sequence[tuple[str, float]]) -> go.Figure:
    """One bar for each route that changed, by label, from the most improved to the most harmed."""
    ranked = sorted((entry for entry in differences if entry[1]), key=lambda entry: entry[1])
    figure = go.Figure()
    for name, colour, sign in (("Better", theme.BLUE, -1), ("Worse", theme.ORANGE, 1)):
        places = [place for place, (_, difference) in enumerate(ranked) if difference * sign > 0]
        figure.add_bar(
            x=places,
            y=[ranked[place][1] for place in places],
            hovertext=[chart_text(ranked[place][0]) for place in places],
            name=f"{name} ({len(places)})",
            marker_color=colour,
            width=0.8,
            hovertemplate="%{hovertext}: %{y:+.4f}<extra></extra>",
        )
    theme.styled(
        figure,
        height=220,
        x=f"The {len(ranked)} of {len(differences)} routes that changed",
        y="Change in score",
        showlegend=True,
    )
    return figure.update_xaxes(range=[-1, max(len(ranked), 12)], showticklabels=False)
