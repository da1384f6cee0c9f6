import pytest

from invroute.data.demo import demo_city
from invroute_dashboard import theme
from tests.dashboard.visiting import drawings, open_link

LAYER_TYPES = {
    "line": {"PathLayer"},
    "dashed": {"PathLayer"},
    "dot": {"ScatterplotLayer"},
    "square": {"IconLayer", "PolygonLayer"},
}


def light(colour):
    colour = theme.rgb(colour) if isinstance(colour, str) else colour
    return tuple((colour["light"] if isinstance(colour, dict) else colour)[:3])


def colours_drawn(panels, mark):
    """Of the marks that show before anyone presses Play."""
    for layer in (layer for panel in panels for layer in panel["layers"]):
        if layer["@@type"] in LAYER_TYPES[mark] and bool(layer.get("getDashArray")) == (mark == "dashed"):
            paint = layer.get("getFillColor") or layer["getColor"]
            yield from (light(row[paint[3:]] if isinstance(paint, str) else paint) for row in layer["data"])


@pytest.mark.parametrize(
    ("address", "query"),
    [
        ("", {}),
        ("", {"layout": "Overlaid"}),
        ("explore", {"show": "Routes", "route": demo_city().test[0].id}),
        ("data", {}),
        pytest.param("train", {}, marks=pytest.mark.slow),
        pytest.param("what-if", {}, marks=pytest.mark.slow),
    ],
)
def test_every_key_and_swatch_is_drawn_on_its_map(address, query):
    checked = 0
    for content in drawings(open_link(address, **query)):
        panels = content["panels"]
        keys = [(panels, key["label"], key["colour"], key["mark"]) for key in content["legend"]]
        keys += [([panel], panel["title"], panel["colour"], "line") for panel in panels if panel["colour"]]
        for where, label, colour, mark in keys:
            assert light(colour) in set(colours_drawn(where, mark)), f"nothing looks like the key for {label}"
        checked += len(keys)
    assert checked
