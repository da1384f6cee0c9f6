"""A sweep as a curve or a heat map. Values are spaced evenly, since they mostly rise by factors and include 0."""

from collections.abc import Mapping

import plotly.graph_objects as go

from invroute.tuning.sweeps import Sweep
from invroute_dashboard import theme


def sweep_figure(sweep: Sweep, labels: Mapping[str, str]) -> go.Figure:
    names = list(sweep.axes)
    ticks = [[f"{value:g}" for value in sweep.axes[name]] for name in names]
    best = [f"{getattr(sweep.best, name):g}" for name in names]
    scores = list(sweep.scores.values())
    figure = go.Figure()
    if len(names) == 1:
        figure.add_scatter(
            x=ticks[0], y=scores, line_color=theme.BLUE, showlegend=False, hovertemplate="%{y:.4f}<extra></extra>"
        )
        marker = {"symbol": "star", "size": 16, "color": theme.ORANGE}
        figure.add_scatter(x=best, y=[min(scores)], mode="markers", marker=marker, name="Best", hoverinfo="skip")
        theme.styled(figure, height=380, x=labels[names[0]], y="Validation score (lower is better)")
    else:
        rows = [scores[row :: len(ticks[1])] for row in range(len(ticks[1]))]
        figure.add_heatmap(
            x=ticks[0],
            y=ticks[1],
            z=rows,
            colorscale="Blues_r",
            texttemplate="%{z:.4f}",
            xgap=2,
            ygap=2,
            colorbar={"title": "Validation<br>score", "thickness": 12},
            hoverinfo="skip",
        )
        column, row = (axis.index(value) for axis, value in zip(ticks, best, strict=True))
        outline = {"color": theme.ORANGE, "width": 4}
        figure.add_shape(type="rect", x0=column - 0.5, x1=column + 0.5, y0=row - 0.5, y1=row + 0.5, line=outline)
        theme.styled(figure, height=420, x=labels[names[0]], y=labels[names[1]]).update_yaxes(
            type="category", showgrid=False
        )
    return figure.update_xaxes(type="category")
