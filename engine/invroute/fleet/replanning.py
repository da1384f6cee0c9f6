"""Planning a past day again from the days before it, with the vehicles that were on duty."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from invroute.fleet.day_plan import DayPlan
from invroute.fleet.habits.markov import markov_costs
from invroute.fleet.habits.planner import Outlook, Planner
from invroute.fleet.planning import with_demands, with_fleet
from invroute.fleet.pricing import fixed_pricing, learned_pricing
from invroute.fleet.solving.dispatch import Effort
from invroute.fleet.solving.search import Costs
from invroute.fleet.travel import with_travel
from invroute.fleet.vehicles import Vehicle, day_limits, natural_order, on_duty
from invroute.routes.dataset import Dataset
from invroute.routes.day import Day
from invroute.routes.splits import HELD_OUT_SHARE

_MOST_RAISES = 100
# `plan` learns anew each day. Doing so for every evaluated day would take minutes.
_RELEARN_DAYS, _MOST_LEARNINGS = 10, 5


def held_out(days: Sequence[Day]) -> dict[Day, datetime.date]:
    """The latest quarter of one depot's days, each with the date before which its weights are learned."""
    latest = days[-max(1, int(len(days) * HELD_OUT_SHARE)) :]
    span = max(_RELEARN_DAYS, math.ceil(len(latest) / _MOST_LEARNINGS))
    return {day: latest[place - place % span].date for place, day in enumerate(latest)}


def replan(
    data: Dataset,
    planner: Planner,
    day: Day,
    methods: Sequence[str],
    habit: float,
    effort: Effort,
    capacity: float | None = None,
) -> dict[str, DayPlan]:
    """Each method's plan for a past day, and the planner's own under "planner".

    Of the true plan, the methods learn only who was on duty. If the planner overloaded those vehicles so far that the
    orders cannot fit, every method gets the smallest capacity that was found to hold them.
    """
    outlook = with_demands(Outlook(planner, *with_travel(data, day)), capacity or day.routes[0].capacity)
    stated = [Vehicle(vehicle.name, capacity or vehicle.capacity) for vehicle in on_duty(day)]
    limits = day_limits(outlook.day, outlook.travel, stated, planner.usual)
    names = tuple(vehicle.name for vehicle in stated)
    plans = {
        "planner": DayPlan(
            day, names, day.tours, {}, limits, outlook.travel, planner.usual.leaves, schematic=data.schematic
        )
    }
    fleet = sorted(stated, key=lambda vehicle: (natural_order(vehicle.name), vehicle.capacity))
    pricings = {
        "learned": lambda: learned_pricing(outlook, habit),
        "shortest": lambda: learned_pricing(outlook, 0.0),
        "markov": lambda: fixed_pricing(markov_costs(outlook)),
    }
    if outlook.day.demands.any():
        fleet = _large_enough(outlook, fleet, effort)
    return plans | {method: with_fleet(outlook, fleet, pricings[method](), effort) for method in methods}


def _large_enough(outlook: Outlook, fleet: list[Vehicle], effort: Effort) -> list[Vehicle]:
    """Raises the capacities by small steps until the loads can be packed, whatever the routes."""
    demands = np.sort(outlook.day.demands[1:])[::-1]
    sizes = np.array([vehicle.capacity for vehicle in fleet])
    if not np.isfinite(sizes).all():
        return fleet
    step = 10.0 ** np.floor(np.log10(sizes.max() / 10))
    short = max((demands.sum() - sizes.sum()) / len(fleet), demands[0] - sizes.max(), 0.0)
    for raises in np.ceil(short / step - 1e-9) + np.arange(_MOST_RAISES):
        larger = [replace(vehicle, capacity=vehicle.capacity + raises * step) for vehicle in fleet]
        limits = day_limits(outlook.day, outlook.travel, larger, outlook.planner.usual)
        loads_only = replace(limits, windows=np.tile([0.0, np.inf], (limits.nodes, 1)))
        if sum(map(len, effort.search(loads_only, Costs(outlook.travel.lengths), share=0.05))) == len(demands):
            break
    return larger
