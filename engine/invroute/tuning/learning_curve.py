"""Training with the test routes scored after every epoch."""

from collections.abc import Iterator
from dataclasses import dataclass

from invroute.lastmile import Evaluation, Model, Settings, train_by_epoch
from invroute.lastmile.evaluation import evaluate_again
from invroute.lastmile.memory import FORGETFUL, Memory
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset


@dataclass(frozen=True, eq=False)
class LearningCurve:
    """A model and how it came to be. Without drivers' sequences to test on, it has no scores."""

    model: Model
    scores: tuple[float, ...]
    """Before training, then after each epoch."""
    untrained: Evaluation | None
    trained: Evaluation | None


def follow_training(
    data: Dataset,
    settings: Settings,
    progress: Progress = silent,
    *,
    memory: Memory = FORGETFUL,
    threads: int | None = None,
) -> Iterator[LearningCurve]:
    """The curve so far, at the start and after each epoch. Trainings that share a `memory` spare each other work."""
    scores: list[float] = []
    untrained = trained = None
    position = (0, 1)

    def training(stage: str, done: int, total: int) -> None:
        nonlocal position
        position = (done, total)
        progress(stage, *position)

    def scoring(stage: str, done: int, total: int) -> None:
        progress(f"Scoring after epoch {len(scores)}" if scores else "Scoring the untrained model", *position)

    for model in train_by_epoch(data, settings, threads=threads, progress=training):
        if data.scorable:
            trained = evaluate_again(model, data, memory, threads, scoring)
            untrained = untrained or trained
            scores.append(trained.score)
        yield LearningCurve(model, tuple(scores), untrained, trained)
