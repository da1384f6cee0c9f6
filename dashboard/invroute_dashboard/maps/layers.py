"""The few kinds of mark that maps are made of. Each takes rows, and sizes in pixels.

A colour or size is one value for the layer, or the name of a field in each row. The engine's points are
(latitude, longitude); `positions` turns them into the (longitude, latitude) that rows hold. Labels and icons lie on
top. A layer made with `backdrop=True` lies under everything, and cannot be pointed at.
"""

from typing import Any

import numpy as np
import pydeck
from pydeck.types import String

from invroute.arrays import FloatArray
from invroute_dashboard.theme import INK, PAPER, Colour, MapColour

Rows = list[dict[str, Any]]
Paint = str | Colour | MapColour
_PIXELS = String("pixels")


def positions(points: FloatArray) -> list[Any]:
    return np.round(np.asarray(points, dtype=np.float64)[..., ::-1], 6).tolist()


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
    """Rows have a `position`."""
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


def arrows(starts: FloatArray, ends: FloatArray, colour: Paint, size: float = 12.0, **props: Any) -> pydeck.Layer:
    """A direction mark on each segment that, at the current zoom, is long enough to hold one."""
    north, east = (ends - starts).T
    north = north / np.cos(np.radians(starts[:, 0]))  # As the Mercator map stretches it.
    marks = zip(
        positions((starts + ends) / 2),
        np.degrees(np.arctan2(north, east)).round().tolist(),
        np.hypot(north, east).round(6).tolist(),
        strict=True,
    )
    rows = [{"position": position, "angle": angle, "span": span} for position, angle, span in marks]
    return icons(rows, "arrow", colour, size, get_angle="angle", min_span_pixels=2 * size, **props)


def trail(points: FloatArray, colour: Paint) -> pydeck.Layer:
    """A route to play back, one stop a tick. Layers made with `fades=True` step back while it plays."""
    return pydeck.Layer(
        "TripsLayer",
        [{"path": positions(points), "ticks": list(range(len(points)))}],
        get_path="path",
        get_timestamps="ticks",
        get_color=colour,
        get_width=3.5,
        width_units=_PIXELS,
        joint_rounded=True,
        fade_trail=False,
    )
