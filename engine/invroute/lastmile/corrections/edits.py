"""The changes that a user can make to a sequence of stops. Each returns a new sequence."""

import numpy as np

from invroute.arrays import IntArray
from invroute.errors import InputError
from invroute.routes.route import Route


def moved(route: Route, sequence: IntArray, stops: IntArray, after: int | None) -> IntArray:
    """`stops`, such as those of one zone, served in a row just after the stop `after`, or first of all with None."""
    _require_drop_offs(route, stops)
    moving = np.isin(sequence, stops)
    if after is not None and after in stops:
        raise InputError("A stop or a zone cannot follow itself. Choose another one for it to follow.")
    rest = sequence[~moving]
    place = int(route.has_depot) if after is None else rest.tolist().index(after) + 1
    return np.concatenate([rest[:place], sequence[moving], rest[place:]])


def reversed_between(route: Route, sequence: IntArray, stops: IntArray) -> IntArray:
    """The stretch from the earliest of `stops` to the latest, driven the other way."""
    _require_drop_offs(route, stops)
    places = np.flatnonzero(np.isin(sequence, stops))
    first, end = places[0], places[-1] + 1
    return np.concatenate([sequence[:first], sequence[first:end][::-1], sequence[end:]])


def _require_drop_offs(route: Route, stops: IntArray) -> None:
    if any(map(route.is_depot, stops.tolist())):
        raise InputError("A route starts and ends at its depot. Choose a drop-off.")
