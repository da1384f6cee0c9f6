"""The one learning loop: Algorithm 1 of the paper, with SAMD and online learning as other orders of examples."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError
from invroute.learning.example import Example, LazyExamples
from invroute.learning.settings import LearningSettings

Validator = Callable[[FloatArray], float]
"""Rates weights on held-out examples; lower is better."""
Shortcut = Callable[[FloatArray, Sequence[int], float], tuple[int, float]]
"""Given θ, examples' places and a step size, makes the first few updates, or none. Returns how many, and their loss."""

ADAGRAD_GUARD = 1e-12
"""Keeps AdaGrad from dividing by zero where a weight has had no gradient yet."""

# Few enough steps for progress and cancelling to stay prompt.
_STRIDE = 64

# Repeated exponentiated updates would overflow. Weights this large already forbid an edge.
_LARGEST_WEIGHT = 1e100
_LARGEST_EXPONENT = 200.0


@dataclass(frozen=True, eq=False)
class Step:
    """One update, yielded just after it was made.

    Args:
        epoch: The epoch's number, from 1.
        index: The example's place in the training list.
        example: The example that was learned from.
        rival: x*, the answer to the augmented problem.
        loss: The example's loss at the weights before the update.
        step_size: The step size of this epoch. It is 0 for the cutting plane.
        ends_epoch: Whether this is the epoch's last step.
    """

    epoch: int
    index: int
    example: Example
    rival: FloatArray
    loss: float
    step_size: float
    ends_epoch: bool

    @property
    def subgradient(self) -> FloatArray:
        """g = x̂ − x* on the example's edges. A weight rises where g < 0 and falls where g > 0."""
        return self.example.expert - self.rival


class Learner:
    """Holds θ and moves it one example at a time. Curves, progress bars and animations consume its steps.

    Args:
        start: The first weights, which are copied.
        settings: How to learn. By default, the paper's Algorithm 1.
        squared_gradients: An earlier learner's attribute of this name, to continue its AdaGrad steps.

    Attributes:
        theta: The current iterate, which is changed in place. `weights` is the result to use.
        losses: The mean loss of each finished epoch.
        validation: The validation figure of the start and of each finished epoch.
        squared_gradients: AdaGrad's running sums.

    Raises:
        InputError: `settings` is no `LearningSettings`, or a weight is not finite, or is negative under `nonnegative`.
    """

    def __init__(
        self, start: FloatArray, settings: LearningSettings | None = None, squared_gradients: FloatArray | None = None
    ) -> None:
        self.settings = settings or LearningSettings()
        if not isinstance(self.settings, LearningSettings):
            raise InputError(f"The settings must be a LearningSettings, not a {type(settings).__name__}.")
        self.theta = np.array(start, dtype=np.float64, order="C")
        if not np.isfinite(self.theta).all() or (self.settings.nonnegative and (self.theta < 0).any()):
            raise InputError("The starting weights must be finite and, unless `nonnegative` is off, at least 0.")
        self.losses: list[float] = []
        self.validation: list[float] = []
        self._start = self.theta.copy()
        self._mean_change = np.zeros_like(self.theta)
        self._best: FloatArray = self._start
        if squared_gradients is None:
            squared_gradients = np.zeros(self.theta.size if self.settings.update == "adagrad" else 0)
        self.squared_gradients = np.array(squared_gradients, dtype=np.float64).ravel()
        self._random = np.random.default_rng(self.settings.seed)

    @property
    def weights(self) -> FloatArray:
        """What training would return if it ended now."""
        return self._best if self.settings.patience and self.validation else self._averaged()

    def steps(self, examples: Sequence[Example], validate: Validator | None = None) -> Iterator[Step]:
        """Train for the settings' epochs. When a step ends an epoch, `weights` and `losses` include that epoch.

        Args:
            examples: The experts' decisions to learn from.
            validate: A function that rates weights on held-out examples, where lower is better. It is called at the
                start and after each epoch. The setting `patience` needs it.

        Yields:
            A `Step` just after each update. Training goes only as far as the steps are consumed.

        Raises:
            InputError: An item is not an `Example`, `patience` is set without `validate`, θ does not fit an example, or
                a problem's `solve` returns something other than a 0/1 choice.
        """
        for epoch, step_size, order in self._epochs(examples, validate):
            total_loss = 0.0
            for count, index in enumerate(order, start=1):
                rival, loss = self.update(example := examples[index], step_size)
                total_loss += loss
                if count == len(order):
                    self._close_epoch(total_loss / count, validate)
                yield Step(epoch, index, example, rival, loss, step_size, count == len(order))

    def strides(
        self, examples: Sequence[Example], validate: Validator | None = None, shortcut: Shortcut | None = None
    ) -> Iterator[tuple[int, bool]]:
        """The same training as `steps`, for callers who need no single step.

        Args:
            examples: The experts' decisions to learn from.
            validate: A function that rates weights on held-out examples, where lower is better. It is called at the
                start and after each epoch. The setting `patience` needs it.
            shortcut: A faster way to make updates. Given θ, some examples' places and a step size, it makes the first
                few updates in place, or none, and returns how many it made and their total loss.

        Yields:
            How many updates were made since the last time, and whether they ended an epoch.

        Raises:
            InputError: An item is not an `Example`, `patience` is set without `validate`, θ does not fit an example, or
                a problem's `solve` returns something other than a 0/1 choice.
        """
        for _, step_size, order in self._epochs(examples, validate):
            total_loss, place = 0.0, 0
            while place < len(order):
                stride = order[place : place + _STRIDE]
                done, loss = shortcut(self.theta, stride, step_size) if shortcut else (0, 0.0)
                if done < len(stride):  # The example at which the shortcut gave up takes an ordinary step.
                    loss += self.update(examples[stride[done]], step_size)[1]
                    done += 1
                total_loss, place = total_loss + loss, place + done
                if place == len(order):
                    self._close_epoch(total_loss / place, validate)
                yield done, place == len(order)

    def update(self, example: Example, step_size: float | None = None) -> tuple[FloatArray, float]:
        """Learn from one example as it arrives. This moves `theta`; it ends no epoch, so it adds to no average.

        Args:
            example: The expert's decision.
            step_size: The size of this step. By default, that of the settings.

        Returns:
            The rival x*, and the loss before the update.

        Raises:
            InputError: θ has the wrong shape, or the problem's `solve` returns something other than a 0/1 choice.
        """
        rival, loss = example.challenge(self.theta, self.settings.margin)
        self._move(*example.subgradient(rival), self.settings.step_size if step_size is None else step_size)
        return rival, loss

    def _epochs(
        self, examples: Sequence[Example], validate: Validator | None
    ) -> Iterator[tuple[int, float, list[int]]]:
        """Each epoch's number, step size and order of examples."""
        if not isinstance(examples, LazyExamples) and not all(isinstance(example, Example) for example in examples):
            raise InputError("Wrap each problem and its expert's choice as Example(problem, choice).")
        if self.settings.patience and validate is None:
            raise InputError("Stopping early needs a validation figure. Pass `validate`, or leave `patience` out.")
        if validate and not self.validation:
            self.validation.append(validate(self._averaged()))
        for _ in range(self.settings.epochs if examples else 0):
            epoch = len(self.losses) + 1
            yield epoch, self.settings.step_size_in(epoch), self._draw(len(examples))
            if self._out_of_patience():
                return

    def _move(self, places: IntArray, gradient: FloatArray, step_size: float) -> None:
        theta = self.theta.reshape(-1)
        if self.settings.update == "exponentiated":
            factors = np.exp(np.minimum(-step_size * gradient, _LARGEST_EXPONENT))
            theta[places] = np.clip(theta[places] * factors, -_LARGEST_WEIGHT, _LARGEST_WEIGHT)
            return
        if self.settings.update == "adagrad":
            self.squared_gradients[places] += gradient**2
            gradient = gradient / np.sqrt(self.squared_gradients[places] + ADAGRAD_GUARD)
        floor = 0.0 if self.settings.nonnegative else -math.inf
        theta[places] = np.maximum(theta[places] - step_size * gradient, floor)

    def _draw(self, count: int) -> list[int]:
        if self.settings.order == "given":
            return list(range(count))
        if self.settings.order == "sampled":
            return self._random.integers(count, size=count).tolist()
        return self._random.permutation(count).tolist()

    def _close_epoch(self, mean_loss: float, validate: Validator | None) -> None:
        self.losses.append(mean_loss)
        epoch = len(self.losses)
        share = {"weighted": 2 / (epoch + 1), "mean": 1 / epoch, "last": 1.0}[self.settings.average]
        # Averaging the change, not θ, leaves untouched weights exactly at their start.
        self._mean_change += share * (self.theta - self._start - self._mean_change)
        if validate:
            weights = self._averaged()
            figure = validate(weights)
            if figure < min(self.validation):
                self._best = weights
            self.validation.append(figure)

    def _averaged(self) -> FloatArray:
        if self.settings.average == "last":
            return self.theta.copy()
        weights = self._start + self._mean_change
        return np.maximum(weights, 0.0) if self.settings.nonnegative else weights

    def _out_of_patience(self) -> bool:
        if not self.settings.patience:
            return False
        return len(self.validation) - 1 - int(np.argmin(self.validation)) >= self.settings.patience


def learn(
    examples: Sequence[Example],
    start: FloatArray,
    settings: LearningSettings | None = None,
    validate: Validator | None = None,
) -> FloatArray:
    """The weights under which the experts' choices come closest to being the cheapest.

    Args:
        examples: The experts' decisions to learn from.
        start: The first weights, which are left unchanged.
        settings: How to learn. By default, the paper's Algorithm 1.
        validate: A function that rates weights on held-out examples, where lower is better. It is called at the start
            and after each epoch. The setting `patience` needs it.

    Returns:
        The learned weights, in the shape of `start`.

    Raises:
        InputError: There are no examples, the start cannot be used with these settings or examples, `patience` is set
            without `validate`, or a problem's `solve` returns something other than a 0/1 choice.
    """
    learner = Learner(start, settings)
    if not len(examples):
        raise InputError("There are no examples to learn from.")
    if learner.settings.update == "exponentiated" and not learner.theta.any():
        raise InputError("The exponentiated update multiplies the weights, so it cannot leave a start of 0.")
    for _ in learner.steps(examples, validate):
        pass
    return learner.weights
