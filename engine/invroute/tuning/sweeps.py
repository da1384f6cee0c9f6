"""Searching settings on validation routes. No test route is looked at."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from invroute.errors import InputError, require_choice
from invroute.lastmile import Settings, evaluate, train
from invroute.lastmile.habit.dial import STEPS
from invroute.lastmile.kinds import kind_of
from invroute.lastmile.settings import PENALTY_FIELDS
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset
from invroute.tasks.local import advance
from invroute.tasks.running import run_tasks
from invroute.tasks.task import Task
from invroute.tuning.trials import validation_data

_PENALTY_STEPS = (0.0, 0.0001, 0.001, 0.003, 0.01, 0.1, 1.0, 10.0)
USUAL_VALUES: dict[str, tuple[float, ...]] = {
    **dict.fromkeys(PENALTY_FIELDS, _PENALTY_STEPS),
    "step_size": (0.00002, 0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.02),
    "epochs": (0, 1, 2, 3, 5, 8, 12),
    "share": (0.1, 0.2, 0.4, 0.6, 0.8, 1.0),
    "habit": STEPS,
}
MAX_POINTS = 2000
_SUGGESTION_ROUNDS = 2


class Figures(NamedTuple):
    """Means over the validation routes."""

    score: float
    minutes: float | None
    order_agreement: float | None


@dataclass(frozen=True)
class Sweep:
    """The validation figures of each setting tried."""

    axes: dict[str, tuple[Any, ...]]
    figures: dict[Settings, Figures]

    @property
    def scores(self) -> dict[Settings, float]:
        return {settings: figures.score for settings, figures in self.figures.items()}

    @property
    def best(self) -> Settings:
        return min(self.scores, key=self.scores.__getitem__)

    def rows(self) -> list[dict[str, Any]]:
        return [
            {name: getattr(settings, name) for name in self.axes}
            | {f"validation_{measure}": value for measure, value in figures._asdict().items()}
            for settings, figures in self.figures.items()
        ]


def usual_values(name: str, settings: Settings) -> tuple[float, ...]:
    """A range worth sweeping. Step sizes are relative to the model's own default."""
    if name != "step_size":
        return USUAL_VALUES[name]
    scale = Settings(model=settings.model).step_size / Settings().step_size
    return tuple(float(f"{value * scale:.3g}") for value in USUAL_VALUES[name])


def parse_values(name: str, text: str) -> tuple[float, ...]:
    """A setting's values from a list such as `0, 0.01, 1`, in rising order."""
    number = int if name == "epochs" else float
    try:
        values = sorted({number(word) for word in text.replace(",", " ").split()})
    except ValueError:
        values = []
    if not values:
        kind = "whole numbers" if number is int else "numbers"
        raise InputError(f"The values of {name.replace('_', ' ')} cannot be {text!r}. Give {kind}, such as 0, 1, 3.")
    for value in values:
        Settings().but(**{name: value})  # Refuses a value out of range.
    return tuple(values)


def sweep(
    data: Dataset,
    settings: Settings,
    axes: Mapping[str, Sequence[Any]],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Sweep:
    """Train and validate at every combination of the values in `axes`, by setting's name."""
    for name in axes:
        require_choice("The setting to sweep", name, USUAL_VALUES)
        if not kind_of(settings).applies(name):
            raise InputError(f"{name} has no effect on the model {settings.model}. Sweep another setting.")
    values = {name: tuple(dict.fromkeys(axis)) for name, axis in axes.items()}
    if not values or not 0 < math.prod(map(len, values.values())) <= MAX_POINTS:
        raise InputError(f"A sweep needs from 1 to {MAX_POINTS} combinations of values. Change the lists of values.")
    points = [settings.but(**dict(zip(values, point, strict=True))) for point in itertools.product(*values.values())]
    tasks = [Task(_validation_figures, (point,)) for point in points]
    figures = run_tasks(
        tasks, validation_data(data), workers=workers, scheduler=scheduler, progress=progress, stage="Sweeping"
    )
    return Sweep(values, dict(zip(points, figures, strict=True)))


def suggest_penalties(
    data: Dataset,
    settings: Settings,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Sweep:
    """Fit the three penalties, one at a time and twice over. A tie keeps the value that was there.

    Large penalties only matter relative to each other, so the search first scales all three together.
    """
    validation = validation_data(data)
    figures: dict[Settings, Figures] = {}
    groups = [PENALTY_FIELDS, *[(name,) for name in PENALTY_FIELDS] * _SUGGESTION_ROUNDS]
    best = settings
    for turn, names in enumerate(groups):
        line = [best, *(best.but(**dict.fromkeys(names, value)) for value in _PENALTY_STEPS)]
        untried = [point for point in dict.fromkeys(line) if point not in figures]

        def report(stage: str, done: int, total: int, turn: int = turn) -> None:
            progress("Searching for penalties", 100 * turn + 100 * done // max(total, 1), 100 * len(groups))

        tasks = [Task(_validation_figures, (point,)) for point in untried]
        found = run_tasks(tasks, validation, workers=workers, scheduler=scheduler, progress=report)
        figures.update(zip(untried, found, strict=True))
        best = min(figures, key=lambda point: figures[point].score)
    return Sweep(dict.fromkeys(PENALTY_FIELDS, _PENALTY_STEPS), figures)


def _validation_figures(data: Dataset, settings: Settings) -> Figures:
    def stay_cancellable(stage: str, done: int, total: int) -> None:
        advance(0)

    model = train(data, settings, threads=1, progress=stay_cancellable)
    evaluation = evaluate(model, data, threads=1, progress=stay_cancellable)
    return Figures(evaluation.score, evaluation.minutes, evaluation.order_agreement)
