"""The few kinds of mark that maps are made of. Each takes rows, and sizes in pixels.

A colour or size is one value for the layer, or the name of a field in each row. The engine's points are
(latitude, longitude); `positions` turns them into the (longitude, latitude) that rows hold. Labels and icons lie on
top. A layer made with `backdrop=True` lies under everything, and cannot be pointed at.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import pydeck
from pydeck.types import String

from invroute.arrays import FloatArray
from invroute_dashboard.maps.paths import RoutePath
from invroute_dashboard.theme import GREY, INK, PAPER, RED, Colour, MapColour, rgb

Rows = list[dict[str, Any]]
Paint = str | Colour | MapColour
TRAIL = "TrailLayer"
_PIXELS = String("pixels")


def positions(points: FloatArray) -> list[Any]:
    return np.round(np.asarray(points, dtype=np.float64)[..., ::-1], 6).tolist()


def path_rows(paths: Sequence[FloatArray]) -> Rows:
    return [{"path": positions(path)} for path in paths]


def lines(rows: Rows, colour: Paint, width: float | str = 2.0, *, dashed: bool = False, **props: Any) -> pydeck.Layer:
    """Rows have a `path`."""
    return pydeck.Layer(
        "PathLayer",
        rows,
        get_path="path",
        get_color=colour,
        get_width=width,
        width_units=_PIXELS,
        joint_rounded=True,
        get_dash_array=[4, 3] if dashed else None,
        **props,
    )


def dots(rows: Rows, colour: Paint, radius: float | str = 4.0, *, outlined: bool = True, **props: Any) -> pydeck.Layer:
    """Rows have a `position`. With `grows=True`, a dot swells while its `zone` is pointed at in the strip."""
    return pydeck.Layer(
        "ScatterplotLayer",
        rows,
        get_position="position",
        get_fill_color=colour,
        get_radius=radius,
        radius_units=_PIXELS,
        stroked=outlined,
        get_line_color=PAPER,
        line_width_units=_PIXELS,
        **props,
    )


def specks(points: FloatArray, most: int, opacity: float = 0.3, radius: float = 1.1) -> pydeck.Layer:
    """Other routes' stops as a faint backdrop, thinned to about `most`. They trace the streets where tiles cannot."""
    rows = [{"position": position} for position in positions(points[:: len(points) // most + 1])]
    return dots(rows, rgb(GREY, opacity), radius, outlined=False, backdrop=True)


def shapes(rows: Rows, fill: Paint, edge: Paint, **props: Any) -> pydeck.Layer:
    """Rows have an `outline`."""
    return pydeck.Layer(
        "PolygonLayer",
        rows,
        get_polygon="outline",
        get_fill_color=fill,
        get_line_color=edge,
        line_width_units=_PIXELS,
        **props,
    )


def labels(rows: Rows, size: float = 12.0, colour: Paint = INK, **props: Any) -> pydeck.Layer:
    """Rows have a `position` and a `text`. With `sparse=True`, one that would cover another waits for a closer zoom."""
    style = {"get_background_color": {mode: [*PAPER[mode][:3], 215] for mode in PAPER}}
    return pydeck.Layer(
        "TextLayer",
        rows,
        get_position="position",
        get_text="text",
        get_size=size,
        get_color=colour,
        **(style | props),
    )


def icons(rows: Rows, icon: str, colour: Paint, size: float = 14.0, **props: Any) -> pydeck.Layer:
    """An `arrow` or a `square` at each row's `position`."""
    return pydeck.Layer(
        "IconLayer", rows, get_position="position", icon=String(icon), get_color=colour, get_size=size, **props
    )


def depot(point: FloatArray, name: str) -> pydeck.Layer:
    return icons([{"position": positions(point), "tooltip": f"Depot {name}"}], "square", rgb(RED), 17)


def arrows(starts: FloatArray, ends: FloatArray, colour: Paint, size: float = 12.0, **props: Any) -> pydeck.Layer:
    """A direction mark on each segment that, at the current zoom, is long enough to hold one."""
    return arrows_along(list(np.stack([starts, ends], axis=1)), colour, size, **props)


def arrowheads(starts: FloatArray, ends: FloatArray, colour: Paint, size: float = 12.0) -> pydeck.Layer:
    """A direction mark at the end of each segment, at any zoom."""
    segments = zip(starts.tolist(), ends.tolist(), positions(ends), strict=True)
    rows = [{"position": tip, "angle": _halfway([start, end])["angle"]} for start, end, tip in segments]
    return icons(rows, "arrow", colour, size, get_angle="angle")


def arrows_along(legs: Sequence[FloatArray], colour: Paint, size: float = 12.0, **props: Any) -> pydeck.Layer:
    """The same halfway along each line of points, pointing the way that the line runs there."""
    rows = [_halfway(leg.tolist()) for leg in legs]
    return icons(rows, "arrow", colour, size, get_angle="angle", min_span_pixels=2 * size, **props)


def _halfway(points: list[list[float]]) -> dict[str, Any]:
    # Plain Python, since most legs have two points and NumPy's overhead would be most of the cost.
    stretch = 1 / math.cos(math.radians(points[0][0]))  # As the Mercator map stretches northward distances.
    steps = [(end[0] - start[0], end[1] - start[1]) for start, end in pairwise(points)]
    reached = list(accumulate((math.hypot(north * stretch, east) for north, east in steps), initial=0.0))
    step = max(bisect_left(reached, reached[-1] / 2) - 1, 0)
    share = (reached[-1] / 2 - reached[step]) / (reached[step + 1] - reached[step] or 1)
    (latitude, longitude), (north, east) = points[step], steps[step]
    return {
        "position": [round(longitude + share * east, 6), round(latitude + share * north, 6)],
        "angle": round(math.degrees(math.atan2(north * stretch, east))),
        "span": round(reached[-1], 6),
    }


def trail(path: RoutePath, colour: Paint) -> pydeck.Layer:
    """A route to play back, one leg a tick. Layers made with `fades=True` step back while it plays."""
    row = {"legs": [positions(leg) for leg in path.legs], "hasDepot": path.route.has_depot}
    return pydeck.Layer(TRAIL, [row], get_color=colour)
