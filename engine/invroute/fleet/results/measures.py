"""How far a plan lies from the planner's. Both measures are from Mandi, Canoy, Bucarey and Guns (CP 2021)."""

from collections.abc import Sequence

from invroute.arrays import IntArray
from invroute.routes.day import Day


def arc_difference(day: Day, tours: Sequence[IntArray]) -> float | None:
    """The share of the planner's directed legs that `tours` lack; None if the planner's day has no leg."""
    driven = day.legs(day.tours)
    return len(driven - day.legs(tours)) / len(driven) if driven else None


def paired_routes(day: Day, tours: Sequence[IntArray]) -> dict[int, int]:
    """For the planner's routes, the tour that stands for each. The two that differ in the fewest stops pair first."""
    theirs, ours = ([frozenset(tour.tolist()) for tour in plan] for plan in (day.tours, tours))
    # Ties go by the stops, so that the vehicles' names and order do not matter.
    rivals = sorted(
        (len(their ^ our), min(their), len(their), min(our), route, tour)
        for route, their in enumerate(theirs)
        for tour, our in enumerate(ours)
        if our
    )
    pairs: dict[int, int] = {}
    for *_, route, tour in rivals:
        if route not in pairs and tour not in pairs.values():
            pairs[route] = tour
    return pairs


def route_difference(day: Day, tours: Sequence[IntArray]) -> float:
    """The share of the planner's stops that are not on the tour that is paired with their route."""
    pairs = paired_routes(day, tours)
    kept = sum(len(set(day.tours[route].tolist()) & set(tours[tour].tolist())) for route, tour in pairs.items())
    return 1 - kept / sum(map(len, day.tours))


def same_driver(day: Day, tours: Sequence[IntArray], names: Sequence[str]) -> int:
    """How many orders go to a driver or vehicle that really served them."""
    served = {(name, node) for name, tour in zip(day.drivers, day.tours, strict=True) for node in tour.tolist()}
    return sum((name, node) in served for name, tour in zip(names, tours, strict=True) for node in tour.tolist())
