"""Learning a planner's costs: quick fits give the start, and the learner then corrects it on whole plans."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from invroute.arrays import FloatArray
from invroute.fleet.habits import likeness, territories
from invroute.fleet.habits.examples import day_example
from invroute.fleet.habits.features import leg_features, ranks
from invroute.fleet.habits.history import History
from invroute.fleet.habits.planner import Planner
from invroute.fleet.habits.precedents import Precedents, find_precedents
from invroute.fleet.habits.regression import fit_choices, fit_legs
from invroute.fleet.settings import PlanSettings, learning_settings
from invroute.fleet.travel import Travel, with_travel
from invroute.fleet.vehicles import Vehicle, day_limits, on_duty, usual_route
from invroute.learning import Learner
from invroute.problems.fleet import route_edges
from invroute.progress import Progress, Tally
from invroute.routes.dataset import Dataset
from invroute.routes.day import Day, past_days
from invroute.routes.geography import metres_between

# A few dozen weights need no more than this, so the time to learn does not grow with the history.
_FITTED_ORDERS = 4000
_CORRECTED_ORDERS = 1200
_LARGEST_LESSON = 250
_NEAR_LEGS = 12
_HALF_LIFE_DAYS = 40
_TERRITORY_ACCURACY = 0.65
_FIRM_PRICE, _LOOSE_PRICE = 3.0, 0.6
"""Where the learner starts the territories' weight, for names that foretell this share of orders and for others."""


@dataclass(frozen=True, eq=False)
class _Lesson:
    """A past day, with what was known on its morning."""

    day: Day
    travel: Travel
    same: Precedents
    nearby: Precedents
    weight: float


def learn_planner(
    data: Dataset, days: Sequence[Day], date: datetime.date, settings: PlanSettings, progress: Progress
) -> Planner:
    """Learns from those of one depot's `days` that came before `date`."""
    history = History.of(days, data.schematic)
    past = history.before(date)
    random = np.random.default_rng(settings.seed)
    chosen = _latest(_parts(past.days, random), _FITTED_ORDERS)
    tally = Tally(progress, "Reading past days", len(chosen))
    lessons = []
    for age, day in enumerate(chosen):
        precedents = find_precedents(history.before(day.date), day.blind())
        lessons.append(_Lesson(*with_travel(data, day), *precedents, 0.5 ** (age / _HALF_LIFE_DAYS)))
        tally.add()
    usual = usual_route(past.days, [(lesson.day, lesson.travel) for lesson in lessons])
    # The first day had no precedents to follow, so it would teach that they do not count.
    lessons = [lesson for lesson in lessons if lesson.same.past.days]
    alike = likeness.fit_likeness([(lesson.day, lesson.same) for lesson in lessons])
    territory_weights, keeps_territories = _fit_territories(lessons)
    named = bool(past.days) and any(past.days[-1].drivers)
    price = named * (_FIRM_PRICE if keeps_territories else _LOOSE_PRICE)
    planner = Planner(history, alike, None, price, territory_weights, keeps_territories and named, usual)
    if not lessons:
        return planner

    corrected = len(_latest([lesson.day for lesson in lessons], _CORRECTED_ORDERS)) if settings.epochs else 0
    examples, rows, tally = [], [], Tally(progress, "Comparing past days", len(lessons))
    for place, lesson in enumerate(lessons):
        scores = likeness.traits(lesson.day, lesson.same) @ alike
        priors, matrices = zip(
            *leg_features(lesson.day.blind(), lesson.travel, lesson.same, lesson.nearby, scores), strict=True
        )
        features = np.stack(matrices, axis=-1, dtype=np.float32)
        rows.append(_sampled_legs(lesson, features, random))
        if place < corrected:
            vehicles = on_duty(lesson.day)
            limits = day_limits(lesson.day, lesson.travel, vehicles, usual)
            costs = _surprises(lesson, vehicles, territory_weights) if named else None
            examples.append(day_example(lesson.day, limits, features, costs, settings.seed))
        tally.add()
    progress("Fitting a start for the costs", 0, 1)
    table, driven, counts = map(np.concatenate, zip(*rows, strict=True))
    start = np.append(fit_legs(table.astype(np.float64), driven, counts, np.array(priors)), price)

    learner = Learner(start, learning_settings(settings))
    tally = Tally(progress, "Learning the planner's costs", settings.epochs * len(examples))
    for _ in learner.steps(examples):
        tally.add()
    weights, price = learner.weights[:-1], max(float(learner.weights[-1]), 0.0)
    return replace(planner, weights=weights, territory_price=price, losses=tuple(learner.losses))


def _parts(days: Sequence[Day], random: np.random.Generator) -> Iterator[Day]:
    """The days, latest first. Of a large one, some neighbouring routes: part of a best plan is best for its stops."""
    for day in reversed(days):
        if day.nodes <= _LARGEST_LESSON:
            yield day
            continue
        order = np.argsort([tour.min() for tour in day.tours], kind="stable")
        centres = np.array([day.routes[route].drop_offs.mean(axis=0) for route in order])
        order = order[np.argsort(metres_between(centres[[random.integers(len(order))]], centres)[0], kind="stable")]
        fitting = np.searchsorted(np.cumsum([len(day.tours[route]) for route in order]), _LARGEST_LESSON)
        yield past_days(day.routes[route] for route in order[: max(2, fitting)])[day.depot][0]


def _latest(days: Iterable[Day], orders: int) -> list[Day]:
    """As many of the first days as hold this many orders."""
    chosen = []
    for day in days:
        chosen.append(day)
        if (orders := orders - day.nodes) <= 0:
            break
    return chosen


def _sampled_legs(
    lesson: _Lesson, features: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, FloatArray, FloatArray]:
    """Features, whether driven, and how many legs each stands for. Most legs are long and unused, and few are kept."""
    driven = route_edges([tour.tolist() for tour in lesson.day.tours], lesson.day.nodes)
    chances = np.minimum(_NEAR_LEGS / np.maximum(ranks(lesson.travel.lengths), 1), 1.0)
    chances[driven > 0] = chances[0] = chances[:, 0] = 1.0
    chances.flat[lesson.same.legs[1]] = 1.0
    np.fill_diagonal(chances, 0.0)
    kept = random.random(chances.shape) < chances
    return features[kept], driven[kept], lesson.weight / chances[kept]


def _surprises(lesson: _Lesson, vehicles: Sequence[Vehicle], weights: FloatArray) -> FloatArray:
    names = [vehicle.name for vehicle in vehicles]
    return territories.territory_costs(
        territories.territory_features(lesson.same.past, lesson.day.blind(), names), weights
    )


def _fit_territories(lessons: Sequence[_Lesson]) -> tuple[FloatArray, bool]:
    """The weights, and whether they foretell who takes an order well enough to call the names firm."""
    cases = []
    for lesson in lessons:
        day, names = lesson.day, sorted({name for name in lesson.day.drivers if name})
        if all(day.drivers) and len(names) > 1:
            took = np.zeros((day.nodes, len(names)))
            for name, tour in zip(day.drivers, day.tours, strict=True):
                took[tour, names.index(name or "")] = 1.0
            features = territories.territory_features(lesson.same.past, day.blind(), names)
            cases.append((features, took[1:] / took[1:].sum(axis=1, keepdims=True), lesson.weight))
    if not cases:
        return territories.PRIOR, True
    sizes = np.concatenate([np.full(len(took), took.shape[1]) for _, took, _ in cases])
    weights = fit_choices(
        np.concatenate([features.reshape(took.size, -1) for features, took, _ in cases]),
        np.cumsum(sizes) - sizes,
        np.concatenate([took.ravel() for _, took, _ in cases]),
        np.concatenate([np.full(took.size, weight) for _, took, weight in cases]),
        territories.PRIOR,
    )
    right = [took[np.arange(len(took)), (features @ weights).argmax(axis=1)] > 0 for features, took, _ in cases]
    accuracy = np.average([hits.mean() for hits in right], weights=[weight * len(took) for _, took, weight in cases])
    return weights, bool(accuracy >= _TERRITORY_ACCURACY)
