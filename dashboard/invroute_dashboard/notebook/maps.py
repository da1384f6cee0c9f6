"""A route on a Plotly map. It fetches no tiles, so it works offline and sends no position anywhere."""

import html
from collections.abc import Iterable
from itertools import compress

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from invroute import Dataset, InputError, Prediction, Route
from invroute.arrays import FloatArray
from invroute.routes.streets import available_lines, legs_of
from invroute_dashboard.maps.paths import RoutePath
from invroute_dashboard.theme import DRIVER, GREY, MODEL, ordered_colours

_MOST_BACKDROP_STOPS = 6000
_ARROWS = 14
_INK, _GROUND, _BACKDROP = "#1c2433", "#f6f7f9", "#cfd4dd"


def route_map(data: Dataset, route: Route | Prediction) -> go.Figure:
    """Draws a driven route, or a prediction beside the driver's order where that is known.

    Args:
        data: The data set that the route is from. Its other stops are drawn in grey, where they trace the streets.
        route: A route of `data` that has a driver's order, or one of the predictions that `predict` returns.

    Returns:
        A Plotly figure, whose panels pan and zoom together. Stops run from violet, the first, to red, the last.

    Raises:
        InputError: `route` is neither a prediction nor a route with a driver's order.
    """
    if not isinstance(route, Route | Prediction):
        raise InputError("A map shows one route or one prediction, such as data.test[0] or predictions[route_id].")
    shown = route.route if isinstance(route, Prediction) else route
    orders = [] if shown.sequence is None else [("Driver", DRIVER, shown.sequence)]
    if isinstance(route, Prediction):
        orders.append(("Model", MODEL, route.sequence))
    if not orders:
        raise InputError(f"The route {shown.id} has not been driven yet. Draw its prediction, from `predict`.")

    times = data.travel_times(shown)
    unit = "estimated minutes" if data.times_estimated else "minutes"
    titles = [f"<b>{name}</b>: {shown.total(sequence, times) / 60:.0f} {unit}" for name, _, sequence in orders]
    figure = make_subplots(cols=len(orders), subplot_titles=titles, horizontal_spacing=0.015)
    lines = available_lines(data.streets, shown, legs_of(shown, (sequence for *_, sequence in orders)))
    backdrop = _backdrop(data, shown)
    for column, (name, colour, sequence) in enumerate(orders, 1):
        figure.add_traces([backdrop, *_path_traces(RoutePath(shown, sequence, lines), name, colour)], 1, column)
    _frame(figure, shown, schematic=data.schematic)
    return figure


def _backdrop(data: Dataset, route: Route) -> go.Scatter:
    """The depot's stops that lie nearest to the route."""
    routes = [route, *(other for other in (*data.train, *data.test) if other.depot == route.depot)]
    stops = np.unique(np.vstack([other.drop_offs for other in routes]), axis=0)
    nearest = np.argsort(np.abs(stops - route.drop_offs.mean(axis=0)).max(axis=1))[:_MOST_BACKDROP_STOPS]
    return _trace(stops[nearest], "Other stops", mode="markers", marker={"size": 3, "color": _BACKDROP})


def _path_traces(path: RoutePath, name: str, colour: str) -> list[go.Scatter]:
    route, visits = path.route, path.route.visits(path.sequence)
    legs = list(compress(path.legs, ~path.at_depot))
    colours = [f"rgb{tuple(parts)}" for parts in ordered_colours(len(visits))]
    stops = _trace(
        route.coordinates[visits],
        f"{name}'s stops",
        mode="markers",
        marker={"size": 8, "color": colours, "line": {"color": "white", "width": 1}},
        hovertext=[f"{place}. {html.escape(route.stop_ids[stop])}" for place, stop in enumerate(visits.tolist(), 1)],
        hoverinfo="text",
    )
    traces = [
        _trace(path.between_drop_offs, name, mode="lines", line={"color": colour, "width": 1.8}),
        _arrows(legs, colour),
        stops,
    ]
    if route.has_depot:
        depot_legs = _apart(compress(path.legs, path.at_depot))
        traces.insert(
            0, _trace(depot_legs, "Depot legs", mode="lines", line={"color": GREY, "width": 1, "dash": "dot"})
        )
        square = {"size": 11, "color": _INK, "symbol": "square"}
        traces.append(_trace(route.coordinates[:1], "Depot", mode="markers", marker=square, hoverinfo="name"))
    return traces


def _arrows(legs: list[FloatArray], colour: str) -> go.Scatter:
    """An arrow halfway along each of the longest straight stretches. Plotly points it away from the point before."""
    stretches = [max(np.stack([leg[:-1], leg[1:]], axis=1), key=_length) for leg in legs]
    halves = [np.array([ends[0], ends.mean(axis=0)]) for ends in sorted(stretches, key=_length)[-_ARROWS:]]
    marker = {"symbol": "arrow", "angleref": "previous", "size": [0, 11, 0] * len(halves), "color": colour}
    return _trace(_apart(halves), "Direction", mode="markers", marker=marker | {"opacity": 1, "line": {"width": 0}})


def _length(ends: FloatArray) -> float:
    return float(np.linalg.norm(ends[1] - ends[0]))


def _apart(lines: Iterable[FloatArray]) -> FloatArray:
    """Several lines as one, with a gap after each."""
    return np.vstack([np.empty((0, 2)), *(np.vstack([line, [np.nan, np.nan]]) for line in lines)])


def _trace(points: FloatArray, name: str, hoverinfo: str = "skip", **style: object) -> go.Scatter:
    return go.Scatter(x=points[:, 1], y=points[:, 0], name=name, hoverinfo=hoverinfo, **style)


def _frame(figure: go.Figure, route: Route, *, schematic: bool) -> None:
    """Fits the view to the drop-offs, since a depot often lies far away, and keeps the ground's proportions."""
    low, high = route.drop_offs.min(axis=0), route.drop_offs.max(axis=0)
    margin = 0.06 * (high - low).max() + 2e-4
    stretch = 1 / np.cos(np.radians((low[0] + high[0]) / 2))
    figure.update_xaxes(visible=False, range=[low[1] - margin, high[1] + margin])
    figure.update_yaxes(visible=False, range=[low[0] - margin, high[0] + margin])
    figure.update_yaxes(scaleanchor="x", scaleratio=stretch, col=1)
    figure.update_xaxes(matches="x", col=2)
    figure.update_yaxes(matches="y", col=2)
    caption = f"Route {html.escape(route.id)}. Stops run from violet, the first, to red, the last."
    if schematic:
        caption += " This is a schematic: the data has no positions."
    figure.update_layout(
        template="none",
        title={"text": caption, "font": {"size": 12}, "x": 0.01, "y": 0.02, "yanchor": "bottom"},
        font={"family": "system-ui, sans-serif", "color": _INK},
        height=520,
        margin={"l": 8, "r": 8, "t": 50, "b": 32},
        plot_bgcolor=_GROUND,
        showlegend=False,
        dragmode="pan",
    )
