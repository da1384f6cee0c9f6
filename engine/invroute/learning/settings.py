"""The learner's options."""

import math
from dataclasses import dataclass

from invroute.errors import InputError, require_choice, require_number

SCHEDULES = ("constant", "inverse", "inverse-sqrt")
UPDATES = ("standard", "exponentiated", "adagrad")
ORDERS = ("reshuffled", "sampled", "given")
AVERAGES = ("weighted", "mean", "last")
MAX_EPOCHS = 100_000


@dataclass(frozen=True, kw_only=True)
class LearningSettings:
    """The defaults are Algorithm 1 as the paper runs it on last-mile routes."""

    epochs: int = 5
    step_size: float = 0.0005
    schedule: str = "inverse"
    """The step size in epoch t: c, c/t or c/√t."""
    update: str = "standard"
    order: str = "reshuffled"
    """A new permutation each epoch (Algorithm 1), draws with replacement (SAMD), or as given (online)."""
    average: str = "weighted"
    """Which weights are returned: the epochs' weighted by t, their mean, or the last epoch's."""
    patience: int | None = None
    """Stop once the validation figure has not improved for this many epochs, and return the best weights."""
    margin: float = 1.0
    """The factor on ‖x̂ − x*‖₁ in the loss. The paper's is 1."""
    nonnegative: bool = True
    """Keep θ ≥ 0, as the paper does. Weights of features need both signs."""
    seed: int = 0

    def __post_init__(self) -> None:
        require_number("Epochs", self.epochs, 0, MAX_EPOCHS, whole=True)
        require_number("The step size", self.step_size, 0, 1e9)
        require_choice("The schedule", self.schedule, SCHEDULES)
        require_choice("The update rule", self.update, UPDATES)
        require_choice("The order of examples", self.order, ORDERS)
        require_choice("The average", self.average, AVERAGES)
        if self.patience is not None:
            require_number("Patience", self.patience, 1, MAX_EPOCHS, whole=True)
        require_number("The margin", self.margin, 0, 1e9)
        if not isinstance(self.nonnegative, bool):
            raise InputError("`nonnegative` must be true or false.")
        require_number("The seed", self.seed, 0, 2**32 - 1, whole=True)

    def step_size_in(self, epoch: int) -> float:
        return self.step_size / {"constant": 1, "inverse": epoch, "inverse-sqrt": math.sqrt(epoch)}[self.schedule]
