"""Where a route's travel times are estimates, although its data set has roads."""

from collections.abc import Sequence

import numpy as np
import pydeck

from invroute.arrays import IntArray
from invroute.routes.route import Route
from invroute.routes.streets import Fallbacks, legs_of
from invroute_dashboard import theme
from invroute_dashboard.maps import layers

_WHITE = [255, 255, 255]


def fallback_marks(route: Route, fallbacks: Fallbacks | None, sequences: Sequence[IntArray]) -> list[pydeck.Layer]:
    """A halo and a tag on each stop that is off the road, and halfway along each leg that has no path."""
    if fallbacks is None:
        return []
    points, off_road = route.coordinates, fallbacks.off_road
    found = [
        (points[stop], "No road", f"Stop {route.stop_ids[stop]} is far from any road.\nIts travel times are estimates.")
        for stop in np.flatnonzero(off_road).tolist()
    ]
    for start, end in legs_of(route, sequences):
        if fallbacks.pairs[start, end] and not (off_road[start] or off_road[end]):
            words = f"No road leads from {route.stop_ids[start]} to {route.stop_ids[end]}.\nThe time is an estimate."
            found.append(((points[start] + points[end]) / 2, "No path", words))
    rows = [{"position": layers.positions(point), "text": text, "tooltip": words} for point, text, words in found]
    red = theme.rgb(theme.RED)
    return [
        layers.dots(rows, theme.rgb(theme.RED, 0.35), 9, outlined=False),
        layers.labels(rows, 11, _WHITE, get_background_color=red, get_pixel_offset=[42, 0], sparse=True),
    ]
