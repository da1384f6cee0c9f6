"""How near the planner's own plans we come on the latest days, beside two baselines."""

import datetime
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from invroute.errors import InputError
from invroute.fleet.day_plan import DayPlan
from invroute.fleet.habits.training import learn_planner
from invroute.fleet.planning import check_fleet
from invroute.fleet.replanning import held_out, replan
from invroute.fleet.results.measures import arc_difference, route_difference, same_driver
from invroute.fleet.settings import PlanSettings
from invroute.fleet.solving.dispatch import Effort
from invroute.fleet.travel import on_roads_or_estimates
from invroute.parallel import thread_map
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset
from invroute.routes.day import Day, past_days
from invroute.wording import counted

METHODS = {"learned": "Learned costs", "shortest": "Shortest plan", "markov": "Markov baseline"}
SHARES = {"arc_difference": "Arc difference", "route_difference": "Route difference", "same_driver": "Same driver"}


@dataclass(frozen=True)
class DayResult:
    """How one method's plan for one day compares with the planner's."""

    depot: str
    date: datetime.date
    method: str
    orders: int
    unplaced: int
    arc_difference: float | None
    route_difference: float
    same_driver: int | None
    """How many orders go to a driver who really served them; None where routes have no names."""
    distance: float
    planner_distance: float
    unit: str
    capacity_raised: bool


@dataclass(frozen=True)
class PlanEvaluation:
    """How near the planner's plans three methods come: "learned", "shortest" and "markov".

    Args:
        results: One for each day and method.
        notes: What the user should know about the figures, in sentences.
    """

    results: tuple[DayResult, ...]
    notes: tuple[str, ...] = ()

    def figures(self, method: str = "learned") -> dict[str, Any]:
        """One method's figures. The differences and the distance are means over days.

        Args:
            method: "learned", "shortest" or "markov".

        Returns:
            `arc_difference`, `route_difference` and `same_driver` as shares from 0 to 1, or None where they are not
            defined; `distance`; and the number of orders that were left `unplaced`.

        Raises:
            InputError: The method was not evaluated.
        """
        if not (results := [result for result in self.results if result.method == method]):
            raise InputError(f"The method {method!r} was not evaluated. Choose from: {', '.join(METHODS)}.")
        arcs = [result.arc_difference for result in results if result.arc_difference is not None]
        named = [(result.same_driver, result.orders) for result in results if result.same_driver is not None]
        return {
            "arc_difference": fmean(arcs) if arcs else None,
            "route_difference": fmean(result.route_difference for result in results),
            "distance": fmean(result.distance for result in results),
            "same_driver": sum(right for right, _ in named) / sum(orders for _, orders in named) if named else None,
            "unplaced": sum(result.unplaced for result in results),
        }

    def to_json(self) -> dict[str, Any]:
        """What `invroute plan --evaluate --json` prints.

        Returns:
            The learned costs' figures, each baseline's under its name, and the learned costs' results by day.
        """
        ours = [result for result in self.results if result.method == "learned"]
        baselines = dict.fromkeys(result.method for result in self.results if result.method != "learned")
        return {
            "days": len(ours),
            "orders": sum(result.orders for result in ours),
            **self.figures(),
            "distance_unit": ours[0].unit,
            "planner_distance": fmean(result.planner_distance for result in ours),
            "days_with_capacity_raised": sum(result.capacity_raised for result in ours),
            **{method: self.figures(method) for method in baselines},
            "per_day": [asdict(result) | {"date": result.date.isoformat()} for result in ours],
            "notes": list(self.notes),
        }


def evaluate_plans(
    data: Dataset,
    settings: PlanSettings | None = None,
    *,
    capacity: float | None = None,
    baselines: bool = True,
    threads: int | None = None,
    progress: Progress = silent,
) -> PlanEvaluation:
    """Plan each of the latest quarter of every depot's days from the days before it, and compare with the planner.

    Each day has the vehicles that were on duty. The weights are learned anew every ten days, at most five times.

    Args:
        data: Past routes with dates.
        settings: How to learn and search; by default `PlanSettings()`.
        capacity: What each vehicle can carry, in place of what the data states.
        baselines: Whether to make the shortest plan and the Markov baseline's too.
        threads: How many days to plan at once; by default one for each core. The results do not depend on it.
        progress: Called with (stage, done, total). It may raise `Cancelled`.

    Returns:
        The results for each day and method.

    Raises:
        InputError: No depot has routes on two dates, or an argument is out of range.
    """
    settings = settings or PlanSettings()
    check_fleet(None, capacity)
    depots = {depot: days for depot, days in past_days((*data.train, *data.test)).items() if len(days) > 1}
    if not depots:
        raise InputError(
            f"{data.name} has no depot with routes on two dates or more, so there is no day to plan from earlier "
            "ones. Give each route a date."
        )

    methods = list(METHODS) if baselines else ["learned"]
    results, notes = on_roads_or_estimates(
        data, lambda timed: _judged(timed, depots, methods, settings, capacity, threads, progress)
    )
    raised = sum(result.capacity_raised for result in results if result.method == "learned")
    note = f"On {counted(raised, 'day')} the orders did not fit the stated capacity, which was raised until they did."
    return PlanEvaluation(tuple(results), notes + (note,) * bool(raised))


def _judged(
    data: Dataset,
    depots: dict[str, list[Day]],
    methods: list[str],
    settings: PlanSettings,
    capacity: float | None,
    threads: int | None,
    progress: Progress,
) -> list[DayResult]:
    tested = {day: (depot, date) for depot, days in depots.items() for day, date in held_out(days).items()}
    lessons = list(dict.fromkeys(tested.values()))
    learned = thread_map(lambda at: learn_planner(data, depots[at[0]], at[1], settings, progress), lessons, threads)
    planners = dict(zip(lessons, learned, strict=True))
    tally = Tally(progress, "Planning the latest days", len(tested))
    effort = Effort(settings.iterations, settings.seed, lambda _: tally.add(0))

    def judge(day: Day) -> list[DayResult]:
        plans = replan(data, planners[tested[day]], day, methods, settings.habit, effort, capacity)
        tally.add()
        return [compare(day, plans, method) for method in methods]

    return [result for results in thread_map(judge, tested, threads) for result in results]


def compare(day: Day, plans: dict[str, DayPlan], method: str) -> DayResult:
    made, true = plans[method], plans["planner"]
    return DayResult(
        depot=day.depot,
        date=day.date,
        method=method,
        orders=day.nodes - 1,
        unplaced=len(made.reasons),
        arc_difference=arc_difference(day, made.tours),
        route_difference=route_difference(day, made.tours),
        same_driver=same_driver(day, made.tours, made.vehicles) if all(day.drivers) else None,
        distance=made.distance,
        planner_distance=true.distance,
        unit=made.travel.unit,
        capacity_raised=bool(made.limits.capacities.max(initial=0) > true.limits.capacities.max()),
    )
