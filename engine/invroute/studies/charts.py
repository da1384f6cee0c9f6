"""A study's charts as plain data in Plotly's JSON form, so that the dashboard and the exported page draw the same."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from invroute.problems.fleet import route_edges
from invroute.studies.study import Panel, Row, values

Chart = dict[str, Any]
BAND_NOTE = (
    "Lower is better. Where there are several seeds or data sets, a line is their mean and a band spans "
    "their 5th to 95th percentile."
)
ROUTES_NOTE = (
    "One example. Thin edges are the expert's, in the same direction; bold ones are not. The square is the depot."
)
_SYMBOLS = ("circle", "diamond", "square")


@dataclass(frozen=True)
class Colours:
    """As `#rrggbb`."""

    series: Sequence[str] = ("#0072b2", "#d55e00", "#009e73")
    muted: str = "#6b7280"
    ink: str = "#1f2937"


def panel_chart(panel: Panel, rows: Sequence[Row], colours: Colours) -> Chart:
    rows = [row for row in rows if row[panel.y] is not None]
    names = list(dict.fromkeys(values(rows, panel.series)))
    layout = _layout(panel.title) | {"yaxis": {"tickformat": panel.y_format, "automargin": True, "zeroline": False}}
    if panel.x is None:
        heights = [float(np.mean(values(rows, panel.y, **{panel.series: name}))) for name in names]
        bars = {
            "type": "bar",
            "x": names,
            "y": heights,
            "text": [format(height, panel.y_format) for height in heights],
            "textposition": "outside",
            "cliponaxis": False,
            "hoverinfo": "skip",
            "marker": {"color": colours.series[0]},
        }
        return {"data": [bars], "layout": layout | {"showlegend": False, "bargap": 0.45}}
    xs = list(dict.fromkeys(values(rows, panel.x)))
    axis = {"title": {"text": panel.x_title, "standoff": 6}, "automargin": True, "showgrid": False, "zeroline": False}
    axis |= {"type": "category"} if isinstance(xs[0], str) else {"dtick": 1} if max(xs) <= 10 else {}
    traces = [trace for place, name in enumerate(names) for trace in _line(panel, rows, name, xs, place, colours)]
    legend = {"orientation": "h", "x": 0, "y": -0.22, "yanchor": "top"}
    # Room for two rows of legend in every chart keeps their axes level.
    layout["margin"]["b"] = 110 if len(names) > 1 else 50
    extras = {"xaxis": axis, "legend": legend, "showlegend": len(names) > 1, "hovermode": "x unified"}
    return {"data": traces, "layout": layout | extras}


def _line(panel: Panel, rows: Sequence[Row], name: str, xs: list[Any], place: int, colours: Colours) -> list[Chart]:
    """One series: its band, if it has repeats, and its mean."""
    samples = [values(rows, panel.y, **{panel.series: name, str(panel.x): x}) for x in xs]
    is_reference = name == panel.reference
    colour = colours.muted if is_reference else colours.series[place % len(colours.series)]
    line = {
        "type": "scatter",
        "name": name,
        "legendgroup": name,
        "x": xs,
        "y": [float(np.mean(sample)) for sample in samples],
        "mode": "lines" if is_reference else "lines+markers",
        "line": {"color": colour, "width": 2, "dash": "dash" if is_reference else "solid"},
        "marker": {"size": 7 if len(xs) < 20 else 4, "symbol": _SYMBOLS[place % len(_SYMBOLS)]},
        "hovertemplate": f"%{{y:{panel.y_format}}}",
    }
    if len(samples[0]) == 1:
        return [line]
    low, high = np.percentile(samples, (5, 95), axis=1).tolist()
    red, green, blue = bytes.fromhex(colour[1:])
    band = {
        "type": "scatter",
        "legendgroup": name,
        "showlegend": False,
        "x": xs + xs[::-1],
        "y": high + low[::-1],
        "mode": "none",
        "fill": "toself",
        "fillcolor": f"rgba({red},{green},{blue},0.16)",
        "hoverinfo": "skip",
    }
    return [band, line]


def route_charts(drawing: dict[str, Any], colours: Colours) -> list[Chart]:
    """The expert's routes, then those predicted before and after learning."""
    points = np.array(drawing["coordinates"])
    expert = route_edges(drawing["expert"], len(points))
    charts = []
    for key, title in (("expert", "The expert"), ("before", "Before learning"), ("after", "After Algorithm 1")):
        if key not in drawing:
            break
        edges = route_edges(drawing[key], len(points))
        shared, other = edges * expert, edges * (1 - expert)
        if key != "expert":
            title += f": {other.sum():.0f} of {edges.sum():.0f} edges differ"
        traces = [
            _segments(points[np.argwhere(shared)], colours.muted, 1),
            _segments(points[np.argwhere(other)], colours.series[1], 1.8),
            _dots(points[1:], {"color": colours.ink, "size": 5 if len(points) < 100 else 3}),
            _dots(points[:1], {"color": colours.series[0], "size": 11, "symbol": "square"}),
        ]
        axes = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
        charts.append({"data": traces, "layout": _layout(title) | axes | {"showlegend": False, "height": 270}})
    return charts


def _segments(ends: Any, colour: str, width: float) -> Chart:
    x, y = ([value for pair in ends[:, :, axis].tolist() for value in (*pair, None)] for axis in (0, 1))
    line = {"color": colour, "width": width}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": line, "hoverinfo": "skip"}


def _dots(points: Any, marker: dict[str, Any]) -> Chart:
    x, y = points.T.tolist()
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker, "hoverinfo": "skip"}


def _layout(title: str) -> dict[str, Any]:
    heading = {"text": title, "x": 0, "xref": "container", "xanchor": "left", "font": {"size": 14}}
    return {"title": heading, "height": 380, "dragmode": False, "margin": {"l": 8, "r": 8, "t": 44, "b": 8}}
