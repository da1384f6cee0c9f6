"""A day's vehicles, and the limits on their routes: those that are stated, or else those that the planner keeps to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from invroute.fleet.solving.limits import Limits
from invroute.fleet.travel import Travel
from invroute.routes.day import Day

_USUAL_DAYS = 60
_USUAL_SHARE = 0.99


@dataclass(frozen=True)
class Vehicle:
    name: str
    capacity: float = math.inf


@dataclass(frozen=True)
class UsualRoute:
    """What the planner seldom lets a route exceed, and when routes start."""

    load: float = math.inf
    stops: float = math.inf
    seconds: float = math.inf
    leaves: float = 8 * 3600.0


def on_duty(day: Day) -> list[Vehicle]:
    """One vehicle for each of a past day's routes."""
    return [
        Vehicle(route.driver or f"Vehicle {number}", route.capacity or math.inf)
        for number, route in enumerate(day.routes, start=1)
    ]


def usual_route(days: Sequence[Day], measured: Sequence[tuple[Day, Travel]]) -> UsualRoute:
    """From the latest `days`, and from those whose travel times are at hand, which come latest first."""
    if not days:
        return UsualRoute()

    def longest(values: list[float]) -> float:
        return float(np.quantile(values, _USUAL_SHARE, method="higher")) or math.inf

    recent = days[-_USUAL_DAYS:]
    routes = [route for day in recent for route in day.routes]
    loads = [float(np.nansum(route.demands[route.drop_off_rows])) for route in routes if route.demands is not None]
    clocks = [(day_limits(day, travel, [], UsualRoute()), day.tours) for day, travel in measured[:_USUAL_DAYS]]
    starts = [
        np.nanmin(seconds)
        for route in routes
        if (seconds := route.visit_seconds) is not None and np.isfinite(seconds).any()
    ]
    return UsualRoute(
        load=longest(loads or [0.0]),
        stops=longest([len(tour) for day in recent for tour in day.tours]),
        seconds=longest([limits.duration(tour) for limits, tours in clocks for tour in tours]) * 1.001,
        leaves=float(np.median(starts) // 60 * 60) if starts else UsualRoute.leaves,
    )


def day_limits(day: Day, travel: Travel, vehicles: Sequence[Vehicle], usual: UsualRoute) -> Limits:
    """Where every vehicle has a capacity and the orders have demands, the planner's habits add no limit."""
    capacities = np.array([vehicle.capacity for vehicle in vehicles], dtype=np.float64)
    limits = Limits(
        seconds=travel.seconds,
        demands=day.demands,
        service_seconds=day.service_seconds,
        windows=day.windows,
        capacities=capacities,
    )
    if np.isfinite(capacities).all() and day.demands.any():
        return limits
    most_load = max(usual.load, capacities[np.isfinite(capacities)].max(initial=0.0))
    return replace(limits, most_load=most_load, most_stops=usual.stops, most_seconds=usual.seconds)


def natural_order(name: str) -> tuple[str, int, str]:
    """Van 2 comes before Van 10."""
    stem = name.rstrip("0123456789")
    return stem, len(name), name
