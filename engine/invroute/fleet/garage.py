"""Choosing the vehicles for a new day: how many, which ones, and what each may carry."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, islice
from statistics import median_low

import numpy as np

from invroute.arrays import FloatArray
from invroute.fleet.habits.planner import Outlook
from invroute.fleet.vehicles import Vehicle, natural_order
from invroute.routes.day import Day

_RECENT_DAYS = 18
"""A vehicle that has not driven for this many working days is taken to have left the fleet."""
_LIGHTER_DAY = 0.8
"""A planner sends fewer vehicles only once a day has less than this share of the usual orders."""


def usual_count(outlook: Outlook) -> int:
    """How many vehicles the planner used on days like this one."""
    counts = [
        len(day.tours) * min(1.0, (outlook.day.nodes - 1) / (day.nodes - 1) / _LIGHTER_DAY) for day in outlook.past.days
    ]
    return max(1, round(float(outlook.day_weights @ np.array(counts))))


class Garage:
    """The vehicles that a day can draw on, those that suit its orders best first. It never runs out."""

    def __init__(self, outlook: Outlook, capacity: float | None) -> None:
        recent = outlook.past.days[-_RECENT_DAYS:]
        stated = [route for day in outlook.past.days for route in day.routes if route.capacity]
        self._given = capacity
        self._capacities = {route.driver: route.capacity for route in stated}
        latest = [route.capacity for route in stated if route.capacity and route.date == stated[-1].date]
        self._typical = capacity or (median_low(latest) if latest else math.inf)
        names = sorted({name for day in recent for name in day.drivers if name}, key=natural_order)
        if names:
            self._known = [self.named(name) for name in _best_first(outlook, names)]
        else:
            sizes = [] if capacity else sorted(latest, reverse=True)
            self._known = [Vehicle(f"Vehicle {number}", size) for number, size in enumerate(sizes, start=1)]
        self._spare_name = "Vehicle {}" if not names else "{}" if all(map(str.isdecimal, names)) else "Extra {}"

    @property
    def largest(self) -> float:
        return max([self._typical, *(vehicle.capacity for vehicle in self._known)])

    def named(self, name: str) -> Vehicle:
        """With the capacity that was given, or else with the latest that the history states for it."""
        return Vehicle(name, self._given or self._capacities.get(name) or self._typical)

    def take(self, number: int, day: Day) -> list[Vehicle]:
        """The first `number`. If those cannot carry the day's orders, larger ones replace the smallest."""
        supply = self._supply()
        chosen = [next(supply) for _ in range(number)]
        demands = day.demands[day.demands <= self.largest]
        for other in sorted(self._known[number:], key=lambda vehicle: -vehicle.capacity):
            sizes = [vehicle.capacity for vehicle in chosen]
            if other.capacity > min(sizes) and (sum(sizes) < demands.sum() or max(sizes) < demands.max()):
                chosen[sizes.index(min(sizes))] = other
        return sorted(chosen, key=lambda vehicle: natural_order(vehicle.name))

    def enlarged(self, fleet: Sequence[Vehicle], waiting: FloatArray, number: int) -> list[Vehicle]:
        """`fleet` and `number` more vehicles. Those that can carry the largest `waiting` demand come first."""
        idle = [
            vehicle
            for vehicle in islice(self._supply(), len(self._known) + len(fleet) + number)
            if vehicle not in fleet
        ]
        idle.sort(key=lambda vehicle: -min(vehicle.capacity, waiting.max()))
        return sorted([*fleet, *idle[:number]], key=lambda vehicle: natural_order(vehicle.name))

    def _supply(self) -> Iterator[Vehicle]:
        yield from self._known
        taken = {vehicle.name for vehicle in self._known}
        yield from (
            Vehicle(name, self._typical) for name in map(self._spare_name.format, count(1)) if name not in taken
        )


def _best_first(outlook: Outlook, names: list[str]) -> list[str]:
    """Each next vehicle is the one that most betters the orders' chance of a familiar driver."""
    weights, days = outlook.day_weights, outlook.past.days
    duty = np.array(
        [sum(weight for weight, day in zip(weights, days, strict=True) if name in day.drivers) for name in names]
    )
    if not outlook.planner.keeps_territories:
        return [names[place] for place in np.argsort(-duty.round(9), kind="stable")]
    chances = np.exp(-outlook.surprises(names)[:, 1:]) * (0.1 + duty[:, None])
    covered, left, ranked = np.zeros(chances.shape[1]), list(range(len(names))), []
    while left:
        gains = np.maximum(chances[left] - covered, 0.0).sum(axis=1) + 1e-3 * duty[left]
        ranked.append(left.pop(int(gains.argmax())))
        covered = np.maximum(covered, chances[ranked[-1]])
    return [names[place] for place in ranked]
