"""What a data set knows of the streets between its stops, whether from OSRM or from the demo city's own plan."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

from invroute.arrays import BoolArray, FloatArray, IntArray
from invroute.errors import InputError
from invroute.routes.route import Route

Leg = tuple[int, int]
"""The indexes of the stops at which a leg starts and ends."""
Lines = dict[Leg, FloatArray]
"""The latitudes and longitudes along each leg's streets. A leg that no road serves has no points."""


class RoadsUnavailable(InputError):
    """The source of the roads cannot answer now. What it answered before is kept."""


@dataclass(frozen=True, eq=False)
class Fallbacks:
    """Where one route's travel times are estimates, although its data set has roads."""

    off_road: BoolArray
    """For each stop, whether it is far from any road."""
    pairs: BoolArray
    """From each stop to each other, whether the time is an estimate."""


class Streets(Protocol):
    def known_lines(self, route: Route, legs: Sequence[Leg]) -> Lines:
        """The lines that can be had without waiting for anything."""

    def fetch_lines(self, route: Route, legs: Sequence[Leg]) -> Lines:
        """The line of every leg. Raises RoadsUnavailable."""

    def fallbacks(self, route: Route) -> Fallbacks | None:
        """None if the route has none, or if its times do not come from these streets."""


def legs_of(route: Route, sequences: Iterable[IntArray]) -> list[Leg]:
    """The legs of these orders of one route, each once, in the order driven."""
    pairs = (zip(*(ends.tolist() for ends in route.legs(sequence)), strict=True) for sequence in sequences)
    return list(dict.fromkeys((start, end) for legs in pairs for start, end in legs))


def available_lines(streets: Streets | None, route: Route, legs: Sequence[Leg]) -> Lines:
    """Every leg's line or, while the source of the roads is out of reach, those that are known."""
    if streets is None:
        return {}
    with suppress(RoadsUnavailable):
        return streets.fetch_lines(route, legs)
    return streets.known_lines(route, legs)
