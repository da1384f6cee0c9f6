"""Charts of the price of habit, of a sweep, and of the routes that a change made better or worse."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from invroute.tuning.sweeps import Sweep
from invroute.tuning.workbench import HabitCurve, Point
from invroute_dashboard import theme
from invroute_dashboard.text import chart_text


def habit_figure(curve: HabitCurve, now: Point | None, minutes_label: str) -> go.Figure:
    """Likeness against minutes along the dial, with its two ends and the drivers named, and a ring around `now`."""
    figure = go.Figure()
    hover = "%{customdata}: %{x:.1f} minutes, %{y:.0%}<extra></extra>"

    def add(points: Mapping[str, Point], **style: Any) -> None:
        minutes, likeness = ([getattr(point, name) for point in points.values()] for name in ("minutes", "likeness"))
        figure.add_scatter(
            x=minutes, y=likeness, customdata=list(points), hovertemplate=hover, cliponaxis=False, **style
        )

    steps = {f"Habit {habit:g}": point for habit, point in curve.points.items()}
    add(steps, mode="lines+markers", line_color=theme.MODEL, marker_size=5)
    for name, point, colour, side in (
        ("Quickest tour", curve.points.get(0.0), theme.GREY, "middle right"),
        ("Model", curve.points.get(1.0), theme.MODEL, "top center"),
        ("Drivers", curve.driver, theme.DRIVER, "bottom center"),
    ):
        if point:
            marker = {"size": 11, "color": colour}
            add({name: point}, mode="markers+text", text=[name], textposition=side, marker=marker, marker_line_width=0)
    if now:
        ring = {"symbol": "circle-open", "size": 17, "color": theme.MODEL, "line_width": 2.5}
        add({"As set now": now}, mode="markers", marker=ring)
    theme.styled(figure, height=300, x=minutes_label, y="Likeness to the drivers", showlegend=False)
    return figure.update_yaxes(tickformat=".0%")


def sweep_figure(sweep: Sweep, labels: Mapping[str, str], minutes_label: str) -> go.Figure:
    """A curve or a heat map. Values are spaced evenly, since they mostly rise by factors and include 0."""
    names = list(sweep.axes)
    ticks = [[f"{value:g}" for value in sweep.axes[name]] for name in names]
    best = [f"{getattr(sweep.best, name):g}" for name in names]
    scores = list(sweep.scores.values())
    minutes = [figures.minutes for figures in sweep.figures.values()]
    figure = go.Figure()
    if len(names) == 1:
        figure.add_scatter(
            x=ticks[0], y=scores, line_color=theme.BLUE, name="Score", hovertemplate="%{y:.4f}<extra></extra>"
        )
        marker = {"symbol": "star", "size": 16, "color": theme.ORANGE}
        figure.add_scatter(x=best, y=[min(scores)], mode="markers", marker=marker, name="Best", hoverinfo="skip")
        line = {"color": theme.GREY, "dash": "dot"}
        figure.add_scatter(x=ticks[0], y=minutes, yaxis="y2", line=line, name=minutes_label, yhoverformat=".1f")
        theme.styled(figure, height=380, x=labels[names[0]], y="Validation score (lower is better)")
        right = {"overlaying": "y", "side": "right", "showgrid": False, "tickmode": "auto"}
        figure.update_layout(yaxis2={"title": minutes_label, **right})
    else:
        rows = [scores[row :: len(ticks[1])] for row in range(len(ticks[1]))]
        figure.add_heatmap(
            x=ticks[0],
            y=ticks[1],
            z=rows,
            colorscale="Blues_r",
            text=[minutes[row :: len(ticks[1])] for row in range(len(ticks[1]))],
            texttemplate="%{z:.4f}<br>%{text:.1f} min",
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
