"""Setting a plan beside the planner's own, vehicle by vehicle."""

from dataclasses import dataclass, replace

from invroute.fleet.day_plan import DayPlan
from invroute.fleet.results.measures import paired_routes


@dataclass(frozen=True)
class Change:
    """An order that a plan gives to another vehicle than the planner did."""

    node: int
    was: tuple[str, ...]
    now: str | None
    """None for an order that the plan leaves out."""


def named_like(true: DayPlan, made: DayPlan) -> DayPlan:
    """For a plan whose names follow no territory: each route takes the name of the planner's most like it."""
    pairs = paired_routes(true.day, made.tours)
    names = {tour: true.vehicles[route] for route, tour in pairs.items()}
    return replace(made, vehicles=tuple(names[tour] for tour in range(len(made.tours))))


def changes(true: DayPlan, made: DayPlan) -> list[Change]:
    was: dict[int, list[str]] = {}
    for name, tour in zip(true.vehicles, true.tours, strict=True):
        for node in tour.tolist():
            was.setdefault(node, []).append(name)
    now = {node: name for name, tour in zip(made.vehicles, made.tours, strict=True) for node in tour.tolist()}
    return [Change(node, tuple(names), now.get(node)) for node, names in was.items() if now.get(node) not in names]
