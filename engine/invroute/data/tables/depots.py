"""Which of a route's rows is its depot, and which only records the way back."""

import math
from collections.abc import Sequence

from invroute.data.tables.stops import Stop


def stated_depot(stops: Sequence[Stop]) -> Stop | None:
    """The row that the type column calls the depot, or else the one with the lowest sequence."""
    typed = [stop for stop in stops if stop.is_depot]
    numbered = [stop for stop in stops if stop.position is not None]
    return min(typed or numbered, key=lambda stop: math.inf if stop.position is None else stop.position, default=None)


def evident_depot(stops: Sequence[Stop], ids: set[str], known: set[tuple[float, float]]) -> Stop | None:
    """For a route with neither types nor a sequence: the one place that the rest of the table marks as its depot.

    `ids` and `known` are the stop ids, in lower case, and the places that the depot is known by.
    """
    for matches in (
        [stop for stop in stops if stop.place in known],
        [stop for stop in stops if stop.stop_id.casefold() in ids],
        [stop for stop in stops if stop.zone_id is None and not known],
    ):
        if len({stop.place for stop in matches}) == 1:
            return min(matches, key=lambda stop: (stop.zone_id is not None, stop.stop_id))
    return None


def shared_places(routes: Sequence[Sequence[Stop]]) -> set[tuple[float, float]]:
    """The place that every one of several routes has, if there is just one."""
    common = set.intersection(*({stop.place for stop in stops} for stops in routes))
    return common if len(routes) > 1 and len(common) == 1 else set()


def drop_offs(stops: Sequence[Stop], depot: Stop) -> list[Stop]:
    """The other rows, by sequence, without a closing row back at the depot."""
    others = sorted(
        (stop for stop in stops if stop is not depot), key=lambda stop: (stop.position is None, stop.position)
    )

    def is_return(stop: Stop) -> bool:
        has_its_id = bool(stop.stop_id) and stop.stop_id == depot.stop_id
        return bool(stop.is_depot) or has_its_id or (stop.place == depot.place and stop.is_depot is None)

    def may_close(stop: Stop) -> bool:
        return stop is others[-1] or stop.position is None or stop.position == depot.position

    closing = next((stop for stop in others if is_return(stop) and may_close(stop)), None)
    return [stop for stop in others if stop is not closing]
