"""The paper's baseline: the weights nearest to the start under which no rival found so far beats an expert."""

from collections.abc import Iterator, Sequence

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError, require_number
from invroute.learning.example import Example
from invroute.learning.learner import Step
from invroute.learning.settings import MAX_EPOCHS

# A rival must win by this share of a typical weight, since the linear programme is itself solved to a tolerance.
_TOLERANCE = 1e-6


class CuttingPlane:
    """Minimises ‖θ − θ₁‖₁ over θ ≥ 0, adding a constraint whenever a rival is cheaper than an expert's choice.

    Args:
        start: θ₁, the weights to stay near. They are copied.
        epochs: How many times to go through the examples at most.

    Attributes:
        weights: The result so far.
        losses: By how much the rivals beat the experts in each finished epoch, on average.

    Raises:
        InputError: A weight is negative or not finite, or `epochs` is out of range.
    """

    def __init__(self, start: FloatArray, epochs: int = 5) -> None:
        require_number("Epochs", epochs, 0, MAX_EPOCHS, whole=True)
        self._start = np.array(start, dtype=np.float64, order="C")
        if not np.isfinite(self._start).all() or (self._start < 0).any():
            raise InputError("The starting weights must be finite and at least 0.")
        self._epochs = epochs
        self._unit = float(self._start.mean()) or 1.0
        self._cuts: list[tuple[IntArray, FloatArray]] = []
        self._slack: list[float] = []
        self.weights = self._start.copy()
        self.losses: list[float] = []

    def steps(self, examples: Sequence[Example]) -> Iterator[Step]:
        """Looks for one rival to each example in each epoch. Ends early once a whole epoch finds none.

        Args:
            examples: The experts' decisions to learn from.

        Yields:
            A `Step` after each example. Training goes only as far as the steps are consumed.

        Raises:
            InputError: No weights make every expert's choice the cheapest, θ does not fit an example, or a problem's
                `solve` returns something other than a 0/1 choice.
        """
        for _ in range(self._epochs if examples else 0):
            epoch, cuts_before, total_loss = len(self.losses) + 1, len(self._cuts), 0.0
            for index, example in enumerate(examples):
                rival, loss = example.challenge(self.weights, margin=0.0)
                total_loss += loss
                if loss > _TOLERANCE * self._unit:
                    self._cut(example, rival)
                if ends_epoch := index == len(examples) - 1:
                    self.losses.append(total_loss / len(examples))
                yield Step(epoch, index, example, rival, loss, 0.0, ends_epoch)
            if len(self._cuts) == cuts_before:
                return

    def _cut(self, example: Example, rival: FloatArray) -> None:
        """Adds ⟨θ + M, x̂ − x*⟩ ≤ 0 and solves again, for the rise and the fall of each weight that a cut touches."""
        from scipy import sparse
        from scipy.optimize import linprog

        self._cuts.append(example.subgradient(rival))
        self._slack.append(float(np.vdot(example.costs(self._start), rival - example.expert)) / self._unit)
        places, columns = np.unique(np.concatenate([places for places, _ in self._cuts]), return_inverse=True)
        rows = np.repeat(np.arange(len(self._cuts)), [len(places) for places, _ in self._cuts])
        values = np.concatenate([values for _, values in self._cuts])
        cuts = sparse.csr_array((values, (rows, columns)), shape=(len(self._cuts), len(places)))
        start = self._start.ravel()[places] / self._unit
        largest = np.concatenate([np.full(len(places), np.inf), start])
        answer = None
        if len(places):
            answer = linprog(
                np.ones(len(largest)),
                A_ub=sparse.hstack([cuts, -cuts]),
                b_ub=self._slack,
                bounds=np.column_stack([np.zeros(len(largest)), largest]),
                options={"presolve": False},
            ).x
        if answer is None:
            raise InputError(
                "No weights make every expert's choice the cheapest, which the cutting plane needs. "
                "Drop the penalties, or use `learn`, which tolerates experts who disagree."
            )
        rise, fall = answer.reshape(2, -1)
        weights = self._start.copy()
        weights.ravel()[places] += (rise - fall) * self._unit
        self.weights = np.maximum(weights, 0.0)
