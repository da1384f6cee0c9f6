"""Planning the days whose orders have no vehicle yet."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from invroute.errors import InputError, require_number
from invroute.fleet.day_plan import DayPlan
from invroute.fleet.garage import Garage, usual_count
from invroute.fleet.habits.planner import Outlook, Planner
from invroute.fleet.habits.training import learn_planner
from invroute.fleet.pricing import Pricing, learned_pricing
from invroute.fleet.settings import PlanSettings
from invroute.fleet.solving.dispatch import (
    Effort,
    crowded_out,
    dispatch,
    dispatch_stretching,
    hopeless_orders,
    to_usual_vehicles,
    within_reach,
)
from invroute.fleet.solving.limits import Limits
from invroute.fleet.solving.search import Costs, Tours
from invroute.fleet.travel import on_roads_or_estimates, with_travel
from invroute.fleet.vehicles import Vehicle, day_limits
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset
from invroute.routes.day import Day, open_days, past_days
from invroute.wording import counted

MOST_VEHICLES = 1000


def plan(
    data: Dataset,
    settings: PlanSettings | None = None,
    *,
    vehicles: int | Sequence[str] | None = None,
    capacity: float | None = None,
    progress: Progress = silent,
) -> list[DayPlan]:
    """Learn from each depot's past days, and plan the orders that have a date but no vehicle.

    Args:
        data: Past routes with dates, and the orders. A day is planned from the days before it alone.
        settings: How to learn and search; by default `PlanSettings()`.
        vehicles: Exactly how many vehicles to use, or the names of those on duty. By default, as many as the planner
            used on such days, and more if the orders need them.
        capacity: What each vehicle can carry. By default, what the orders or the latest past days state.
        progress: Called with (stage, done, total). It may raise `Cancelled`.

    Returns:
        One plan for each depot and date, in that order. No plan breaks a capacity or a window.

    Raises:
        InputError: The data set has no orders to plan, or an argument is out of range.
    """
    settings = settings or PlanSettings()
    check_fleet(vehicles, capacity)
    routes = (*data.train, *data.test)
    past = past_days(routes)
    if not (days := open_days(routes, past)):
        raise InputError(
            f"{data.name} has no orders to plan. Add rows that have a date but no vehicle and no sequence, or use "
            "--evaluate to plan its latest days again."
        )
    plans, notes = on_roads_or_estimates(
        data, lambda timed: _plan_days(timed, past, days, settings, vehicles, capacity, progress)
    )
    return [replace(made, notes=(*notes, *made.notes)) for made in plans]


def _plan_days(
    data: Dataset,
    past: dict[str, list[Day]],
    days: list[Day],
    settings: PlanSettings,
    vehicles: int | Sequence[str] | None,
    capacity: float | None,
    progress: Progress,
) -> list[DayPlan]:
    plans, planners = [], {}
    for day in days:
        known = day.depot, sum(earlier.date < day.date for earlier in past.get(day.depot, []))
        if known not in planners:
            planners[known] = learn_planner(data, past.get(day.depot, []), day.date, settings, progress)
        plans.append(plan_orders(data, planners[known], day, settings, vehicles, capacity, progress))
    return plans


def plan_orders(
    data: Dataset,
    planner: Planner,
    day: Day,
    settings: PlanSettings,
    vehicles: int | Sequence[str] | None,
    capacity: float | None,
    progress: Progress,
) -> DayPlan:
    """One open day, with the vehicles and capacity that `plan` takes."""
    check_fleet(vehicles, capacity)
    effort = effort_for(settings, progress, f"Planning {day.date} at {day.depot}")
    outlook = Outlook(planner, *with_travel(data, day))
    capacity = capacity or day.orders.capacity
    if day.nodes == 1:
        limits = day_limits(day, outlook.travel, [], planner.usual)
        return DayPlan(day, (), (), {}, limits, outlook.travel, planner.usual.leaves, schematic=data.schematic)
    notes = _cautions(data, outlook, capacity, vehicles)
    outlook = with_demands(outlook, capacity)
    garage, pricing = Garage(outlook, capacity), learned_pricing(outlook, settings.habit)
    if vehicles is None:
        made = _with_enough_vehicles(outlook, garage, pricing, effort)
    else:
        fleet = [*map(garage.named, vehicles)] if isinstance(vehicles, Sequence) else garage.take(vehicles, outlook.day)
        made = with_fleet(outlook, fleet, pricing, effort)
    effort.report(1.0)
    return replace(made, notes=(*notes, *made.notes))


def with_demands(outlook: Outlook, capacity: float | None) -> Outlook:
    """A capacity for orders that have no demands is a number of orders."""
    orders = outlook.day.orders
    if not capacity or orders.demands is not None:
        return outlook
    ones = np.where(np.arange(len(orders.stop_ids)) < orders.has_depot, np.nan, 1.0)
    return replace(outlook, day=Day(replace(orders, demands=ones)))


def effort_for(settings: PlanSettings, progress: Progress, stage: str) -> Effort:
    progress(stage, 0, 100)
    return Effort(settings.iterations, settings.seed, lambda share: progress(stage, round(100 * share), 100))


def with_fleet(outlook: Outlook, fleet: Sequence[Vehicle], pricing: Pricing, effort: Effort) -> DayPlan:
    """Uses every one of these vehicles, if there are orders enough."""
    usual = day_limits(outlook.day, outlook.travel, fleet, outlook.planner.usual)
    reasons, costs = hopeless_orders(usual), pricing(fleet)
    nodes = np.setdiff1d(np.arange(1, outlook.day.nodes), list(reasons))
    tours, limits = dispatch_stretching(within_reach(usual, nodes), costs, nodes, effort)
    made = _finished(outlook, fleet, tours, limits, costs, reasons)
    if len(made.vehicles) < len(fleet):
        note = f"Only {len(made.vehicles)} of the {counted(len(fleet), 'vehicle')} could be given an order."
        return replace(made, notes=(*made.notes, note))
    return made


def _with_enough_vehicles(outlook: Outlook, garage: Garage, pricing: Pricing, effort: Effort) -> DayPlan:
    day, travel, usual = outlook.day, outlook.travel, outlook.planner.usual
    roomiest = day_limits(day, travel, [Vehicle("", garage.largest)], usual)
    reasons = hopeless_orders(roomiest)
    nodes = np.setdiff1d(np.arange(1, day.nodes), list(reasons))
    fewest = within_reach(roomiest, nodes).among(np.append(0, nodes)).fewest_vehicles()
    fleet, best = garage.take(max(1, min(max(usual_count(outlook), fewest), len(nodes))), day), None
    while True:
        limits, costs = within_reach(day_limits(day, travel, fleet, usual), nodes), pricing(fleet)
        made = _finished(outlook, fleet, dispatch(limits, costs, nodes, effort), limits, costs, reasons)
        if best and len(best.reasons) <= len(made.reasons):
            return best
        if not (left := [node for node in made.reasons if node not in reasons]):
            return made
        more = min(len(left), math.ceil(len(left) * len(fleet) / max(len(nodes) - len(left), 1)))
        fleet, best = garage.enlarged(fleet, day.demands[left], more), made


def _finished(
    outlook: Outlook, fleet: Sequence[Vehicle], tours: Tours, limits: Limits, costs: Costs, reasons: dict[int, str]
) -> DayPlan:
    names = [vehicle.name for vehicle in fleet]
    if costs.territories is None and len(outlook.past.drivers) and np.isin(names, outlook.past.drivers).any():
        tours = to_usual_vehicles(tours, limits, outlook.surprises(names))
    left = np.setdiff1d(np.arange(1, limits.nodes), np.concatenate(tours)).tolist()
    reasons = {node: reasons.get(node) or crowded_out(limits, tours, node) for node in left}
    used = [vehicle for vehicle, tour in enumerate(tours) if len(tour)]
    usual = day_limits(outlook.day, outlook.travel, fleet, outlook.planner.usual)
    longer = sum(not usual.allows(tours[vehicle], vehicle) for vehicle in used)
    note = f"To serve these orders, {counted(longer, 'route')} had to be longer than the planner usually allows."
    return DayPlan(
        outlook.day,
        tuple(names[vehicle] for vehicle in used),
        tuple(tours[vehicle] for vehicle in used),
        reasons,
        replace(limits, capacities=limits.capacities[used]),
        outlook.travel,
        outlook.planner.usual.leaves,
        Costs(costs.legs, None if costs.territories is None else costs.territories[used]),
        (note,) * bool(longer),
        outlook.past.schematic,
    )


def _cautions(
    data: Dataset, outlook: Outlook, capacity: float | None, vehicles: int | Sequence[str] | None
) -> list[str]:
    day, notes = outlook.day, []
    given = day.orders.demands
    if not outlook.past.days:
        notes.append(f"{day.depot} has no past day before {day.date} to learn from, so this plan goes by distance.")
    if given is None and capacity:
        notes.append("The orders have no demands, so each counts as 1 against the capacity.")
    elif given is None and outlook.past.demands.any():
        notes.append("The past days have demands but these orders have none, so no load is checked.")
    elif given is not None and (blank := int(np.isnan(given[day.orders.drop_off_rows]).sum())):
        notes.append(f"A demand is missing for {counted(blank, 'order')}, and counts as 0.")
    if outlook.travel.estimated and (data.times_are_distances or not data.times_estimated):
        notes.append("The travel times do not cover every pair of these stops, so all of this day's are estimates.")
    elif day.has_windows and data.times_estimated:
        notes.append("The windows are kept under travel times that are estimated from distance.")
    if isinstance(vehicles, Sequence) and outlook.planner.keeps_territories:
        strangers = [name for name in vehicles if name not in outlook.past.drivers]
        notes += [f"No past day has {', '.join(strangers)}, so there is no territory to keep."] * bool(strangers)
    return notes


def check_fleet(vehicles: int | Sequence[str] | None, capacity: float | None) -> None:
    if capacity is not None:
        require_number("The capacity", capacity, 1e-6, 1e15)
    if isinstance(vehicles, Sequence) and not isinstance(vehicles, str):
        if (
            not vehicles
            or not all(name and isinstance(name, str) for name in vehicles)
            or len(set(vehicles)) < len(vehicles)
        ):
            raise InputError("Name each vehicle on duty once, as text, and at least one.")
    elif vehicles is not None:
        require_number("The number of vehicles", vehicles, 1, MOST_VEHICLES, whole=True)
