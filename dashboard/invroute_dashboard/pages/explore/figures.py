"""Charts of a depot's routes: their days, their quality and their drivers' habits."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from invroute.lastmile.zones.hierarchy import LEVELS, RouteHabits, finishing
from invroute.routes.route import Route
from invroute_dashboard import theme

UNRATED = "Not rated"
QUALITY_COLOURS = {
    "High": theme.CATEGORIES[2],
    "Medium": theme.CATEGORIES[4],
    "Low": theme.CATEGORIES[5],
    UNRATED: theme.GREY,
}


def quality_of(route: Route) -> str:
    return route.quality if route.quality in QUALITY_COLOURS else UNRATED


def routes_by_day(routes: Sequence[Route], first_test_day: str | None, chosen_day: str) -> go.Figure:
    counts = Counter((quality_of(route), route.date.isoformat()) for route in routes if route.date)
    figure = go.Figure()
    for quality, colour in QUALITY_COLOURS.items():
        if days := sorted(day for rated, day in counts if rated == quality):
            figure.add_bar(
                x=days,
                y=[counts[quality, day] for day in days],
                customdata=days,
                name=quality,
                marker={"color": colour, "opacity": [1 if chosen_day in ("", day) else 0.3 for day in days]},
                hovertemplate="%{x|%a %e %b %Y}: %{y}",
            )
    if first_test_day:
        edge = str(np.datetime64(first_test_day) - np.timedelta64(12, "h"))
        figure.add_shape(
            type="line", x0=edge, x1=edge, y0=0, y1=1.1, yref="paper", line={"dash": "dot", "color": theme.GREY}
        )
        figure.add_annotation(
            x=edge, y=1, yref="paper", text=" Test routes", showarrow=False, xanchor="left", yanchor="bottom"
        )
    layout: dict[str, Any] = {"xaxis_tickformat": "%e %b", "legend_traceorder": "normal"}
    if first_test_day:
        layout["legend_y"] = 1.1  # Above the line's label, which it would cover on a phone.
    if max(Counter(route.date for route in routes).values()) < 5:
        layout["yaxis_dtick"] = 1
    return theme.styled(figure, height=300, y="Routes", barmode="stack", showlegend=True, **layout)


def finishing_by_quality(habits: Sequence[RouteHabits]) -> go.Figure:
    figure = go.Figure()
    for quality, colour in QUALITY_COLOURS.items():
        if not (group := [habit for habit in habits if quality_of(habit.route) == quality]):
            continue
        levels = {level: finishing(group, level) for level in LEVELS}
        figure.add_bar(
            x=[f"{level.capitalize()}s" for level in levels],
            y=[habit.share for habit in levels.values()],
            customdata=[[habit.finished, habit.served] for habit in levels.values()],
            name=f"{quality} ({len(group):,})",
            marker_color=colour,
            texttemplate="%{y:.0%}",
            textposition="outside",
            cliponaxis=False,
            hovertemplate="%{customdata[0]:,} of %{customdata[1]:,}",
        )
    axis = {"tickformat": ".0%", "range": [0, 1.15], "dtick": 0.25}
    return theme.styled(figure, height=270, y="Finished in one go", yaxis=axis, showlegend=True)


def id_step_shares(counts: Sequence[int]) -> go.Figure:
    """`counts` is of moves by the difference of their ids, from 0. The last holds all larger ones."""
    names = [*map(str, range(len(counts) - 1)), f"{len(counts) - 1} or more"]
    first = 0 if counts[0] else 1
    bars = go.Bar(
        x=names[first:],
        y=[count / sum(counts) for count in counts[first:]],
        customdata=counts[first:],
        marker_color=theme.BLUE,
        texttemplate="%{y:.0%}",
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{customdata:,} moves<extra></extra>",
    )
    axes = {"xaxis_type": "category", "yaxis": {"tickformat": ".0%", "range": [0, 1.1], "dtick": 0.25}}
    return theme.styled(go.Figure(bars), height=270, x="Difference between the two ids", y="Share of moves", **axes)
