"""The curve of a figure over the epochs, and the part of a depot on which Train's maps open."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from invroute.arrays import FloatArray
from invroute.lastmile.zones.zoning import distances
from invroute_dashboard import theme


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


def most_crowded(points: FloatArray, reach: float) -> FloatArray:
    """The points within `reach` of the densest spot, or all of them where that would cut off many and gain little."""
    near = distances(points) <= reach
    crowd = points[near[near.sum(axis=1).argmax()]]
    only_strays_left = len(crowd) >= 0.8 * len(points)
    much_larger = 2 * np.ptp(crowd, axis=0).max() < np.ptp(points, axis=0).max()
    return crowd if only_strays_left or much_larger else points
