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
    """The learner's options. The defaults are Algorithm 1 as the paper runs it on last-mile routes.

    Args:
        epochs: How many times to go through the examples.
        step_size: The constant c of the schedule. For the standard update it is in the weights' unit.
        schedule: The step size in epoch t: c for "constant", c/t for "inverse", or c/√t for "inverse-sqrt".
        update: "standard" subtracts the step, "exponentiated" multiplies each weight by a factor, and "adagrad" takes
            smaller steps for weights that have moved often.
        order: "reshuffled" takes a new permutation each epoch (Algorithm 1), "sampled" draws with replacement (SAMD),
            and "given" keeps the order (online learning).
        average: Which weights are returned: "weighted" averages those of the epochs in proportion to t, "mean" averages
            them equally, and "last" takes those of the last epoch.
        patience: Stop once the validation figure has not improved for this many epochs, and return the best weights.
        margin: The factor on ‖x̂ − x*‖₁ in the loss. The paper's is 1.
        nonnegative: Keep θ ≥ 0, as the paper does. Weights of features need both signs.
        seed: The seed of the examples' order.

    Raises:
        InputError: A value is out of range, or is not one of its choices.
    """

    epochs: int = 5
    step_size: float = 0.0005
    schedule: str = "inverse"
    update: str = "standard"
    order: str = "reshuffled"
    average: str = "weighted"
    patience: int | None = None
    margin: float = 1.0
    nonnegative: bool = True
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
        """The step size that the schedule gives an epoch.

        Args:
            epoch: The epoch's number, from 1.

        Returns:
            The size of each step in that epoch.
        """
        return self.step_size / {"constant": 1, "inverse": epoch, "inverse-sqrt": math.sqrt(epoch)}[self.schedule]
