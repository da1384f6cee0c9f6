"""A plan's loads and its timeline, with one row a vehicle."""

import datetime
import math

import numpy as np
import plotly.graph_objects as go

from invroute.fleet import DayPlan
from invroute.fleet.vehicles import natural_order
from invroute.wording import clock_time
from invroute_dashboard import theme
from invroute_dashboard.text import chart_text

_ROW_PIXELS = 44
_WINDOW_LANES = 4


def loads_chart(made: DayPlan, colours: dict[str, str]) -> go.Figure:
    rows, by_load = _rows(made), made.limits.demands.any()
    values = made.loads if by_load else [len(tour) for tour in made.tours]
    room = [size if by_load and size < math.inf else None for size in made.limits.capacities.tolist()]
    figure = go.Figure(
        go.Bar(
            x=values,
            y=rows,
            orientation="h",
            width=0.55,
            marker_color=[colours[name] for name in made.vehicles],
            text=[f"{value:.4g}" if value < 1e4 else f"{value:,.0f}" for value in values],
            textangle=0,
            insidetextfont_color="white",
            hoverinfo="skip",
            showlegend=False,
        )
    )
    if any(room):
        mark = {"symbol": "line-ns-open", "size": 22, "color": theme.GREY, "line_width": 2}
        figure.add_scatter(
            x=room, y=rows, mode="markers", marker=mark, name="Capacity", hovertemplate="%{x}", showlegend=True
        )
    return _by_vehicle(figure, made)


def timeline(made: DayPlan, colours: dict[str, str]) -> go.Figure:
    """A line from leaving to finishing, a dot at each stop, and under it a thin bar for the stop's window."""
    midnight = datetime.datetime.combine(made.day.date, datetime.time())
    clocks = made.timetables
    first, last = min(clock.leaves for clock in clocks) - 900, max(clock.ends for clock in clocks) + 900

    def at(seconds: float) -> datetime.datetime:
        return midnight + datetime.timedelta(seconds=round(float(np.clip(seconds, first, last))))

    figure, late = go.Figure(), []
    bars: list[list[tuple[datetime.datetime | None, float | None]]] = []
    for row, name, tour, clock in zip(_rows(made), made.vehicles, made.tours, clocks, strict=True):
        line = {"color": colours[name], "width": 2}
        figure.add_scatter(
            x=[at(clock.leaves), at(clock.ends)], y=[row, row], mode="lines", line=line, hoverinfo="skip"
        )
        tips = []
        for node, start in zip(tour.tolist(), clock.starts.tolist(), strict=True):
            opens, closes = made.limits.windows[node]
            tips.append(f"{chart_text(made.day.stop_id(node))} at {clock_time(start)}{_window_words(opens, closes)}")
            if opens or closes < math.inf:
                lane = row + 0.2 + 0.1 * (len(bars) % _WINDOW_LANES)
                bars.append(
                    [
                        (at(opens), lane),
                        (at(closes), lane),
                        (None, None),
                        (at(start), lane),
                        (at(start), row),
                        (None, None),
                    ]
                )
            if start > closes + 1:
                late.append((at(start), row))
        dots = {"color": colours[name], "size": 9 if len(tour) < 40 else 5}
        figure.add_scatter(
            x=[*map(at, clock.starts)], y=[row] * len(tour), mode="markers", marker=dots, text=tips, hoverinfo="text"
        )
    figure.update_traces(showlegend=False)
    if bars:
        times, lanes = zip(*(point for bar in bars for point in bar), strict=True)
        line = {"color": theme.GREY, "width": 1.5}
        figure.add_scatter(
            x=times, y=lanes, mode="lines", line=line, name="Window", hoverinfo="skip", zorder=-1, showlegend=True
        )
    if late:
        times, lanes = zip(*late, strict=True)
        ring = {"symbol": "circle-open", "size": 16, "color": theme.RED, "line_width": 2}
        figure.add_scatter(x=times, y=lanes, mode="markers", marker=ring, name="Late", hoverinfo="skip")
    return _by_vehicle(figure, made).update_xaxes(tickformat="%H:%M", range=[at(first), at(last)], showgrid=True)


def _window_words(opens: float, closes: float) -> str:
    ends = [f"from {clock_time(opens)}"] * bool(opens) + ([f"until {clock_time(closes)}"] if closes < math.inf else [])
    return f"<br>Open {' '.join(ends)}" if ends else ""


def _rows(made: DayPlan) -> list[int]:
    order = sorted(range(len(made.vehicles)), key=lambda vehicle: natural_order(made.vehicles[vehicle]))
    return np.argsort(order).tolist()


def _by_vehicle(figure: go.Figure, made: DayPlan) -> go.Figure:
    count = len(made.vehicles)
    return theme.styled(figure, height=70 + min(_ROW_PIXELS * count, 400 + 12 * count)).update_yaxes(
        tickvals=_rows(made),
        ticktext=[chart_text(name) for name in made.vehicles],
        range=[count - 0.35, -0.5],
        showgrid=False,
        zeroline=False,
    )
