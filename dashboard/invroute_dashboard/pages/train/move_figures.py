"""The moves that training made cheaper or dearer, on the map and as a histogram."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
import pydeck

from invroute.arrays import FloatArray
from invroute.lastmile.kinds import Unit
from invroute.lastmile.learned import Changes
from invroute.lastmile.nodes import DEPOT, OPEN_END
from invroute_dashboard import theme
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.parts import Key
from invroute_dashboard.pages.train.figures import most_crowded
from invroute_dashboard.text import cost

CHANGE_LEGEND = (Key("Cheaper: drivers take it", theme.FALLS), Key("Dearer: drivers avoid it", theme.RISES, "dashed"))
_LARGEST_SHARE_SHOWN = 2.0


def strongest_moves(changes: Changes, count: int) -> list[int]:
    """Moves that start or end a route are left out: they would fan out over everything else."""
    ends = zip(changes.origins, changes.destinations, strict=True)
    return [place for place, zones in enumerate(ends) if {DEPOT, OPEN_END}.isdisjoint(zones)][:count]


def busiest_part(changes: Changes, shown: Sequence[int]) -> FloatArray:
    """The points of the neighbourhood with the most of these moves. On a whole depot they are specks."""
    points = changes.origin_points[shown]
    reach = 4 * np.median(np.linalg.norm(points - changes.destination_points[shown], axis=1))
    return most_crowded(points, reach)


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
