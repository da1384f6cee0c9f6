"""Rules as shapes on the map, and drawn shapes as the geometry of rules."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pydeck
import shapely

from invroute.errors import InputError
from invroute.lastmile import Rule
from invroute.lastmile.rules.rule import RULE_LABELS
from invroute_dashboard import theme
from invroute_dashboard.maps import layers
from invroute_dashboard.maps.editing import Shape, ShownShape

_AREA_COLOUR, _BARRIER_COLOUR = theme.CATEGORIES[3], theme.RED


def rule_marks(rules: Sequence[Rule], *, editable: bool) -> tuple[list[ShownShape], list[pydeck.Layer]]:
    """The shapes that a visitor can edit, and layers that outline the other rules."""
    numbered = [(number, rule, _shape(rule) if editable else None) for number, rule in enumerate(rules, 1)]
    fixed = [(number, rule) for number, rule, shape in numbered if not shape and rule.enabled]
    return [_shown(number, rule, shape) for number, rule, shape in numbered if shape], _outlines(fixed)


def geometry_of(shape: Shape) -> Any:
    """Rounded to about a metre, which keeps links short."""
    points = np.round(shape.corners, 5)[:, ::-1]
    return shapely.Polygon(points) if shape.kind == "polygon" else shapely.LineString(points)


def _shape(rule: Rule) -> Shape | None:
    """None for a loaded shape that the map cannot edit: one in several parts, with a hole, or with many corners."""
    if len(_strokes(rule)) == 1:
        corners = tuple(map(tuple, _strokes(rule)[0].tolist()))
        with suppress(InputError):
            return Shape("polygon", corners[:-1]) if rule.is_area else Shape("line", corners)
    return None


def _strokes(rule: Rule) -> list[Any]:
    lines = rule.geometry.boundary if rule.is_area else rule.geometry
    return [shapely.get_coordinates(line)[:, ::-1] for line in shapely.get_parts(lines)]


def _colour(rule: Rule) -> str:
    return theme.GREY if not rule.enabled else _AREA_COLOUR if rule.is_area else _BARRIER_COLOUR


def _label(number: int, rule: Rule) -> str:
    return f"{number} · {RULE_LABELS[rule.kind]}{'' if rule.enabled else ' (off)'}"


def _shown(number: int, rule: Rule, shape: Shape) -> ShownShape:
    return ShownShape(str(number), shape, _colour(rule), _label(number, rule), dashed=not rule.is_firm)


def _outlines(rules: Sequence[tuple[int, Rule]]) -> list[pydeck.Layer]:
    lines = [
        row | {"colour": theme.rgb(_colour(rule))} for _, rule in rules for row in layers.path_rows(_strokes(rule))
    ]
    names = [{"position": layers.positions(_strokes(rule)[0][0]), "text": _label(at, rule)} for at, rule in rules]
    return [layers.lines(lines, "colour", 2.5), layers.labels(names)]
