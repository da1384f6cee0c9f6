"""A rule on the map, and the limits on rules."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping, shape

from invroute.errors import InputError, require_choice, require_number

FIRST, LAST, TOGETHER, BARRIER = "first", "last", "together", "barrier"
RULE_LABELS = {FIRST: "First", LAST: "Last", TOGETHER: "In one go", BARRIER: "Barrier"}
MAX_RULES = 20
MAX_POINTS = 500
"""In one rule's shape."""
MAX_MINUTES = 10_000.0
MAX_NAME_LENGTH = 80
_AREAS, _LINES = ("Polygon", "MultiPolygon"), ("LineString", "MultiLineString")


@dataclass(frozen=True)
class Rule:
    """Something that routes should do on the map, whatever the model would rather do.

    Args:
        kind: `first`, `last` or `together` for the stops in an area, or `barrier` for a line that no leg may cross.
        geometry: The area or the line, as a GeoJSON geometry or a Shapely one. Longitude comes first in both.
        minutes: The price of each time that a route breaks the rule. Without one, the rule is firm.
        name: What messages call it, after its number.
        enabled: False switches the rule off without losing it.

    Raises:
        InputError: A value is out of range, or the geometry does not suit the kind of rule.
    """

    kind: str
    geometry: Any
    minutes: float | None = None
    name: str = ""
    enabled: bool = True

    def __post_init__(self) -> None:
        require_choice("The rule", self.kind, RULE_LABELS)
        if self.minutes is not None:
            require_number("The rule's minutes", self.minutes, 0, MAX_MINUTES)
            object.__setattr__(self, "minutes", float(self.minutes))
        if not isinstance(self.name, str) or len(self.name) > MAX_NAME_LENGTH:
            raise InputError(f"A rule's name must be text of at most {MAX_NAME_LENGTH} characters.")
        if not isinstance(self.enabled, bool):
            raise InputError(f"Whether the rule is enabled cannot be {self.enabled!r}. Give true or false.")
        object.__setattr__(self, "geometry", _checked(self.geometry, self.kind))
        if self.is_area and not self.region.area:
            raise InputError("The rule's area encloses nothing. Give it three corners that are not on one line.")
        if not self.geometry.length:
            raise InputError("The barrier has no length. Give it two different points.")

    @property
    def is_area(self) -> bool:
        """Whether the rule is about an area, and not a barrier."""
        return self.kind != BARRIER

    @property
    def is_firm(self) -> bool:
        """Whether the rule has no price, so that it holds whenever it can."""
        return self.minutes is None

    @cached_property
    def region(self) -> Any:
        """The geometry in a form that is safe to measure, even if a drawn outline crosses itself."""
        return shapely.make_valid(self.geometry, method="structure") if self.is_area else self.geometry

    def but(self, **changes: Any) -> "Rule":
        """Returns a copy with these changes.

        Raises:
            InputError: A value is out of range, or the geometry does not suit the kind of rule.
        """
        return replace(self, **changes)

    def title(self, number: int) -> str:
        """Returns how messages refer to the rule with this `number`, counted from 1."""
        return f"rule {number} ({self.name or RULE_LABELS[self.kind].lower()})"


def checked_rules(rules: Iterable[Rule]) -> tuple[Rule, ...]:
    rules = tuple(rules) if isinstance(rules, Iterable) else (rules,)
    if not all(isinstance(rule, Rule) for rule in rules):
        raise InputError("The rules must be a list of Rule objects. `load_rules` reads them from a GeoJSON file.")
    if len(rules) > MAX_RULES:
        raise InputError(f"There are {len(rules)} rules, and the limit is {MAX_RULES}. Remove some.")
    return rules


def _checked(geometry: Any, kind: str) -> Any:
    """A flat Shapely geometry of the rule's own."""
    given = mapping(geometry) if isinstance(geometry, shapely.Geometry) else geometry
    types = _LINES if kind == BARRIER else _AREAS
    if (found := given.get("type") if isinstance(given, Mapping) else None) not in types:
        raise InputError(f"The rule {kind!r} needs a {types[0]}, but it has {f'a {found}' if found else 'no shape'}.")
    try:
        with np.errstate(invalid="ignore"):
            flat = shapely.force_2d(shape(given))
    except (LookupError, OverflowError, TypeError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"The rule's coordinates do not make a {found}. Give [longitude, latitude] for each point: "
            "two or more for a line, and a list of three or more for each ring of an area."
        ) from error
    points = shapely.get_coordinates(flat)
    if len(points) > MAX_POINTS:
        raise InputError(f"The rule has {len(points):,} points, and the limit is {MAX_POINTS}. Simplify its shape.")
    if len(outside := points[~(np.abs(points) <= (180, 90)).all(axis=1)]):
        raise InputError(
            f"The point [{outside[0, 0]:g}, {outside[0, 1]:g}] is not on the globe. "
            "Give degrees, with the longitude first and the latitude second."
        )
    return flat
