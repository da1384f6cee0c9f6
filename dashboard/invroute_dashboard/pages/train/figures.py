"""Pictures of how training went, and of what it learned."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
import pydeck

from invroute.arrays import BoolArray, FloatArray, IntArray
from invroute.lastmile.kinds import Unit
from invroute.lastmile.learned import Changes, Flow
from invroute.lastmile.nodes import DEPOT, OPEN_END
from invroute.lastmile.zones.zoning import KM_PER_DEGREE, distances
from invroute.routes.route import Route
from invroute.wording import counted
from invroute_dashboard import theme
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.parts import Key
from invroute_dashboard.text import cost

CHANGE_LEGEND = (Key("Cheaper: drivers take it", theme.FALLS), Key("Dearer: drivers avoid it", theme.RISES, "dashed"))
_TIMES_OF_DAY = (Key("Early in a route", "#7a5ad9"), Key("Midway", "#14a394"), Key("Late", "#e04a67"))
_LARGEST_SHARE_SHOWN = 2.0
_LEAST_AGREEMENT = 0.3
_SQUARES_IN_REACH = 10
_MOST_STOPS = 5000


def strongest_moves(changes: Changes, count: int) -> list[int]:
    """Moves that start or end a route are left out: they would fan out over everything else."""
    ends = zip(changes.origins, changes.destinations, strict=True)
    return [place for place, zones in enumerate(ends) if {DEPOT, OPEN_END}.isdisjoint(zones)][:count]


def busiest_part(changes: Changes, shown: Sequence[int]) -> FloatArray:
    """The points of the neighbourhood with the most of these moves. On a whole depot they are specks."""
    points = changes.origin_points[shown]
    reach = 4 * np.median(np.linalg.norm(points - changes.destination_points[shown], axis=1))
    return _most_crowded(points, reach)


def busiest_squares(flow: Flow, shown: BoolArray) -> FloatArray:
    """As many squares around the densest spot as leave each arrow large enough to read."""
    return _most_crowded(flow.tails[shown], _SQUARES_IN_REACH * flow.side_metres / (1000 * KM_PER_DEGREE))


def _most_crowded(points: FloatArray, reach: float) -> FloatArray:
    near = distances(points) <= reach
    return points[near[near.sum(axis=1).argmax()]]


def change_layers(changes: Changes, shown: Sequence[int], unit: Unit) -> list[pydeck.Layer]:
    starts, ends, change = changes.origin_points[shown], changes.destination_points[shown], changes.change[shown]
    # Each move keeps to its right, so that the two directions of a pair lie side by side.
    north, east = (ends - starts).T
    bends = (starts + ends) / 2 + 0.12 * np.column_stack([-east, north])
    paths = layers.positions(np.stack([starts, bends, ends], axis=1))
    widths = 1 + 2.5 * np.abs(change) / np.abs(change).max()
    rows = [
        {
            "path": path,
            "width": width,
            "tooltip": f"{changes.origins[move]} to {changes.destinations[move]}\n"
            f"{cost(changes.start[move], unit)} → {cost(changes.start[move] + changes.change[move], unit)}",
        }
        for move, path, width in zip(shown, paths, widths.round(1).tolist(), strict=True)
    ]
    marks = []
    for chosen, colour, dashed in ((change > 0, theme.RISES, True), (change < 0, theme.FALLS, False)):
        marks.append(
            layers.lines([rows[row] for row in np.flatnonzero(chosen)], theme.rgb(colour), "width", dashed=dashed)
        )
        marks.append(layers.arrows(bends[chosen], ends[chosen], theme.rgb(colour), 10))
    centres = layers.positions(np.unique(np.vstack([starts, ends]), axis=0))
    return [*marks, layers.dots([{"position": centre} for centre in centres], theme.rgb(theme.GREY), 2, outlined=False)]


def change_spread(changes: Changes) -> go.Figure:
    percent = 100 * np.clip(changes.relative, -1, _LARGEST_SHARE_SHOWN - 1e-9)
    edges = np.arange(-100, 100 * _LARGEST_SHARE_SHOWN + 1, 10)
    counts, middles = np.histogram(percent, edges)[0], edges[:-1] + 5
    figure = go.Figure()
    for name, side, colour, pattern in (
        ("Cheaper", middles < 0, theme.FALLS, ""),
        ("Dearer", middles > 0, theme.RISES, "/"),
    ):
        figure.add_bar(
            x=middles[side],
            y=counts[side],
            name=name,
            marker={"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay"}},
            hovertemplate="%{y} moves changed by about %{x}<extra></extra>",
        )
    theme.styled(figure, height=240, x="Change from the starting weight (the last bar holds all beyond)", y="Moves")
    return figure.update_layout(barmode="overlay", bargap=0.1).update_xaxes(ticksuffix="%")


def usual_arrows(flow: Flow) -> BoolArray:
    """The squares in which routes mostly go one way. One route alone makes no habit, unless there are no others."""
    agreed = flow.agreement >= _LEAST_AGREEMENT
    repeated = agreed & (flow.routes > 1)
    return repeated if repeated.any() else agreed


def flow_legend(flow: Flow, shown: BoolArray) -> list[Key]:
    return [_TIMES_OF_DAY[third] for third in np.unique(_thirds(flow)[shown])]


def flow_layers(flow: Flow, shown: BoolArray) -> list[pydeck.Layer]:
    marks = []
    for third, key in enumerate(_TIMES_OF_DAY):
        chosen = np.flatnonzero(shown & (_thirds(flow) == third))
        tails, heads = flow.tails[chosen], flow.heads[chosen]
        rows = [
            {
                "path": path,
                "width": round(0.6 + 1.8 * float(flow.agreement[arrow]), 1),
                "tooltip": f"{counted(int(flow.routes[arrow]), 'route')} stopped here,\n"
                f"on average {flow.lateness[arrow]:.0%} of the way through their stops",
            }
            for arrow, path in zip(chosen, layers.positions(np.stack([tails, heads], axis=1)), strict=True)
        ]
        colour = theme.rgb(str(key.colour))
        marks += [layers.lines(rows, colour, "width"), layers.arrowheads(tails, heads, colour, 9)]
    return marks


def past_stops(routes: Sequence[Route]) -> pydeck.Layer:
    """They trace the streets where no map tiles can be had."""
    points = np.concatenate([route.drop_offs for route in routes])
    rows = [{"position": position} for position in layers.positions(points[:: len(points) // _MOST_STOPS + 1])]
    return layers.dots(rows, theme.rgb(theme.GREY, 0.3), 1.1, outlined=False, backdrop=True)


def _thirds(flow: Flow) -> IntArray:
    """Lateness is a mean over routes, so it crowds around a half."""
    return np.digitize(flow.lateness, [0.4, 0.6])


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
