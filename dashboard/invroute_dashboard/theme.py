"""The colours and chart style that every page shares. Streamlit's own are in .streamlit/config.toml."""

from typing import Any

import plotly.graph_objects as go
from plotly.colors import hex_to_rgb, sample_colorscale, unlabel_rgb

# Mid-tones, so that each reads on both the light and the dark background.
DRIVER = BLUE = "#3b76e0"
MODEL = ORANGE = "#e8772e"
GREY = "#8a94a6"
RISES = RED = "#dc4448"
FALLS = "#1fa064"
CATEGORIES = (BLUE, ORANGE, "#14a394", "#a160d6", "#d4a514", "#d6558c", "#7b8798", "#66a83d")
_ZONE_SCALE = ["#7a5ad9", "#3f8ee8", "#1fb5b0", "#5cbb4e", "#e0bf2a", "#f08a35", "#e04a67"]

Colour = list[int]
MapColour = dict[str, Colour]


def rgb(colour: str, opacity: float = 1.0) -> Colour:
    return [*hex_to_rgb(colour), round(255 * opacity)]


def themed(light: str, dark: str, opacity: float = 1.0) -> MapColour:
    """A colour for a map layer that follows the visitor's theme."""
    return {"light": rgb(light, opacity), "dark": rgb(dark, opacity)}


INK = themed("#1c2433", "#e6eaf2")
PAPER = themed("#ffffff", "#10151e")


def ordered_colours(count: int) -> list[Colour]:
    """Violet for the first of `count` things, through green, to red for the last."""
    points = [place / max(count - 1, 1) for place in range(count)]
    scale = [f"rgb{hex_to_rgb(colour)}" for colour in _ZONE_SCALE]
    return [[round(part) for part in unlabel_rgb(colour)] for colour in sample_colorscale(scale, points)]


def styled(figure: go.Figure, *, height: int = 300, x: str = "", y: str = "", **layout: Any) -> go.Figure:
    """Tight margins, the legend on top, and titles for the axes."""
    figure.update_layout(
        height=height,
        margin={"l": 8, "r": 8, "t": 30, "b": 8},
        legend={"orientation": "h", "yanchor": "bottom", "y": 1.0, "x": 0, "title": None},
        xaxis_title=x or None,
        yaxis_title=y or None,
        dragmode=False,
    )
    return figure.update_layout(**layout)
