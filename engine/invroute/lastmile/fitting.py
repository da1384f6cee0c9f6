"""What a kind of model is given to learn from, and how it runs the one learner."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from invroute.arrays import FloatArray
from invroute.lastmile.costs import LearnedCosts
from invroute.lastmile.settings import Settings
from invroute.learning import Learner, Step
from invroute.learning.learner import Validator
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.solvers.base import TourSolver

Epochs = Iterator[tuple[float | None, LearnedCosts]]
"""No loss and the starting costs, then each epoch's mean loss and costs."""
MeanScore = Callable[[LearnedCosts, Sequence[Route]], float]
"""The mean Amazon score of some costs on some routes, for stopping early."""


@dataclass(frozen=True)
class TrainingRun:
    """One training, as a kind of model receives it."""

    data: Dataset
    """Learn from all of its training routes. Its test routes are validation routes, for stopping early only."""
    settings: Settings
    solver: TourSolver
    previous: Any = None
    """Costs of the same kind to continue from."""
    threads: int | None = None
    progress: Progress = silent


class Trainer(Protocol):
    """The learner, set up on a run's routes. Animations consume its steps."""

    @property
    def routes(self) -> Sequence[Route]: ...

    @property
    def learner(self) -> Learner: ...

    def steps(self, validate: Validator | None = None) -> Iterator[Step]:
        """A step's `index` is its route's place in `routes`, and its matrices are over that route's nodes."""
        ...

    def costs(self, theta: FloatArray | None = None) -> LearnedCosts:
        """The costs under these weights; by default, under those that training would return now."""
        ...


def fit_step_by_step(trainer: Trainer, run: TrainingRun, mean_score: MeanScore) -> Epochs:
    """The plain way to fit, for a kind with no quicker one of its own."""
    yield None, trainer.costs()
    tally = Tally(run.progress, "Training", run.settings.epochs * len(trainer.routes))

    def validate(theta: FloatArray) -> float:
        return mean_score(trainer.costs(theta), run.data.test or trainer.routes)

    for step in trainer.steps(validate if run.settings.patience and trainer.routes else None):
        tally.add()
        if step.ends_epoch:
            yield trainer.learner.losses[-1], trainer.costs()
