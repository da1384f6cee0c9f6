"""The lines of routes in a file for maps: along the streets where the data set has them, and otherwise straight."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.progress import Progress, Tally
from invroute.routes.route import Route
from invroute.routes.streets import RoadsUnavailable, Streets, available_lines, legs_of


@dataclass(frozen=True, eq=False)
class Line:
    """The way through every stop of one order."""

    points: FloatArray
    straight_legs: int

    @classmethod
    def of(cls, streets: Streets | None, route: Route, sequence: IntArray) -> "Line":
        legs = legs_of(route, [sequence])
        if streets is None:
            return cls(route.coordinates[route.path(sequence)], len(legs))
        found = {leg: line for leg, line in available_lines(streets, route, legs).items() if len(line)}
        parts = [route.coordinates[sequence[:1]]]
        for leg in legs:
            parts += [found.get(leg, np.empty((0, 2))), route.coordinates[leg[1]]]
        return cls(np.vstack(parts), len(legs) - len(found))


def fetch_lines(streets: Streets, orders: Sequence[tuple[Route, IntArray]], progress: Progress) -> list[str]:
    """Fetches ahead what `Line.of` will want, so as to show progress. Returns a note if the roads fail to answer."""
    tally = Tally(progress, "Fetching the lines along the streets", len(orders))
    try:
        for route, sequence in orders:
            streets.fetch_lines(route, legs_of(route, [sequence]))
            tally.add()
    except RoadsUnavailable as error:
        return [f"Legs whose streets had not been fetched before are straight lines in this file. {error}"]
    return []
