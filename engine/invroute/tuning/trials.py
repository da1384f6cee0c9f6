"""Trying settings on validation routes, with the test routes scored apart."""

from collections.abc import Sequence
from dataclasses import dataclass

from invroute.errors import InputError
from invroute.lastmile import Evaluation, Lesson, Model, Settings, evaluate, teach, train
from invroute.lastmile.model import PREDICTION_FIELDS, route_digest
from invroute.metrics import Interval, paired_interval
from invroute.parallel import thread_map
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset


@dataclass(frozen=True, eq=False)
class Trial:
    trained_with: Settings
    """The model's own settings differ from these where they were changed after training."""
    validation_model: Model
    """Trained without the validation routes."""
    validation: Evaluation
    model: Model
    test: Evaluation | None


@dataclass(frozen=True)
class Comparison:
    """A second set of scores against a first, route by route."""

    differences: dict[str, float]
    interval: Interval

    @property
    def better(self) -> int:
        return sum(difference < 0 for difference in self.differences.values())

    @property
    def worse(self) -> int:
        return sum(difference > 0 for difference in self.differences.values())

    def verdict(self, first: str, second: str) -> str:
        interval = self.interval
        if not (self.better or self.worse):
            return f"No difference: all {interval.count} routes score the same."
        figures = (
            f"{interval.mean:+.4f} a route, with a 95% interval of {interval.low:+.4f} to {interval.high:+.4f} "
            f"on {interval.count} routes"
        )
        if not interval.excludes_zero:
            return f"The difference could be chance: {figures}."
        return (
            f"The difference is real: {second} is {'better' if interval.mean < 0 else 'worse'} than {first}, {figures}."
        )


def compare(first: dict[str, float], second: dict[str, float]) -> Comparison:
    interval = paired_interval(first, second)
    return Comparison({route: second[route] - first[route] for route in first if route in second}, interval)


def minutes_by_route(evaluation: Evaluation) -> dict[str, float]:
    return {route: result.minutes for route, result in evaluation.results.items()}


def validation_data(data: Dataset) -> Dataset:
    validation = data.for_validation()
    if not validation.test:
        raise InputError("Tuning needs a depot with at least two training routes. Choose another, or add routes.")
    return validation


def run_trial(data: Dataset, settings: Settings, progress: Progress = silent) -> Trial:
    """Train with these settings: once for the validation routes, and once on everything for the test routes."""
    counts = dict.fromkeys([data, validation_data(data)], (0, 0))

    def trained(part: Dataset) -> Model:
        def report(stage: str, done: int, total: int) -> None:
            counts[part] = (done, total)
            progress(stage, *map(sum, zip(*counts.values(), strict=True)))

        return train(part, settings, progress=report)

    model, validation_model = thread_map(trained, list(counts))
    return _scored(data, settings, validation_model, model, progress)


def reweigh_trial(data: Dataset, trial: Trial, settings: Settings, progress: Progress = silent) -> Trial:
    """Keep a trial's learned weights, and predict with these settings' penalties, moves, scales, habit and rules."""
    changes = {name: getattr(settings, name) for name in PREDICTION_FIELDS}
    return _scored(
        data, trial.trained_with, trial.validation_model.but(**changes), trial.model.but(**changes), progress
    )


def teach_trial(
    data: Dataset, trial: Trial, route_id: str, stop_ids: Sequence[str], updates: int, progress: Progress = silent
) -> tuple[Trial, Lesson]:
    """Teach both of a trial's models one correction. The lesson is that of the model which predicts this route.

    The validation routes show what it does to other routes, and the model that they score has never seen them.
    """
    lesson, validation_lesson = thread_map(
        lambda model: teach(model, data, route_id, stop_ids, updates=updates, progress=progress),
        [trial.model, trial.validation_model],
    )
    taught = _scored(data, trial.trained_with, validation_lesson.model, lesson.model, progress)
    return taught, lesson if any(route.id == route_id for route in data.test) else validation_lesson


def _scored(data: Dataset, trained_with: Settings, validation_model: Model, model: Model, progress: Progress) -> Trial:
    validation = evaluate(validation_model, validation_data(data), progress=progress)
    testable = any(route.sequence is not None and route_digest(route) not in model.corrected for route in data.test)
    test = evaluate(model, data, progress=progress) if testable else None
    return Trial(trained_with, validation_model, validation, model, test)
