"""The options for planning whole days."""

from dataclasses import dataclass

from invroute.errors import require_number
from invroute.learning import LearningSettings


@dataclass(frozen=True, kw_only=True)
class PlanSettings:
    """How a planner's habits are learned, and how hard each day is searched.

    Args:
        epochs: The learner's passes over the latest days. With 0, the costs are those of the first fit.
        step_size: The most that one update moves a weight. Later updates are smaller (AdaGrad).
        habit: From 0, the shortest plan, to 1, the plan that is most like the planner's.
        iterations: PyVRP's budget for a day of up to 50 orders. A larger day gets more in proportion, up to ten times
            as many. Unlike a time limit, this gives the same plan on every run.
        seed: Fixes the order of the days and the search.

    Raises:
        InputError: A value is out of range.
    """

    epochs: int = 2
    step_size: float = 0.05
    habit: float = 1.0
    iterations: int = 600
    seed: int = 0

    def __post_init__(self) -> None:
        learning_settings(self)
        require_number("The habit", self.habit, 0, 1)
        require_number("The number of iterations", self.iterations, 1, 10**9, whole=True)


def learning_settings(settings: PlanSettings) -> LearningSettings:
    return LearningSettings(
        epochs=settings.epochs,
        step_size=settings.step_size,
        schedule="constant",
        update="adagrad",
        nonnegative=False,
        seed=settings.seed,
    )
