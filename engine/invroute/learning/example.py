"""What the learner learns from: a problem, and an expert's answer to it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError


class Problem(Protocol):
    """Says what is feasible, by solving for any weights. Any object with this `solve` is a problem."""

    def solve(self, weights: FloatArray, start: FloatArray | None = None) -> FloatArray:
        """The cheapest feasible choice of edges.

        Args:
            weights: The cost of each edge, in any shape. Costs may be negative.
            start: A feasible choice. A heuristic must not return a dearer one, or the loss turns negative.

        Returns:
            An array in the shape of `weights`, with 1 for each chosen edge and 0 elsewhere.
        """
        ...


@dataclass(frozen=True, eq=False)
class Example:
    """One expert decision. By default θ has one weight for each of its edges, in the shape of `expert`.

    Args:
        problem: An object whose `solve` gives the cheapest feasible choice; see `Problem`.
        expert: x̂, which is 1 on the edges that the expert used and 0 elsewhere.
        penalties: M, a fixed cost on each edge, or one number for all.
        positions: Each edge's place in a flat θ, for examples that see only part of it. Edges may share a place.
        features: Each edge's features along one more axis, when an edge's weight is their sum weighted by θ.

    Raises:
        InputError: The problem has no `solve`, `expert` is not all 0 and 1, the shapes differ, or both `positions` and
            `features` are given.
    """

    problem: Problem
    expert: FloatArray
    penalties: FloatArray | float = 0.0
    positions: IntArray | None = None
    features: FloatArray | None = None

    def __post_init__(self) -> None:
        if not hasattr(self.problem, "solve"):
            kind = type(self.problem).__name__
            raise InputError(f"An example takes a problem with a method `solve` first, not a {kind}.")
        object.__setattr__(self, "expert", np.asarray(self.expert, dtype=np.float64))
        shape = self.expert.shape
        if not _is_choice(self.expert):
            raise InputError("An expert's choice must hold only 0 and 1: one entry for each use of an edge.")
        if self.positions is not None and self.features is not None:
            raise InputError("Give an example positions or features, not both.")
        for name, found in (
            ("penalties", np.shape(self.penalties) or shape),
            ("positions", shape if self.positions is None else self.positions.shape),
            ("features", shape if self.features is None else self.features.shape[:-1]),
        ):
            if found != shape:
                raise InputError(f"The {name} cover edges of shape {found}, but the expert's choice has {shape}.")

    def costs(self, theta: FloatArray) -> FloatArray:
        """θ + M on this example's edges: the weights of the forward problem.

        Args:
            theta: The weights θ: in the shape of `expert`, or flat if the example has `positions` or `features`.

        Returns:
            The cost of each edge, in the shape of `expert`.

        Raises:
            InputError: θ should have the shape of `expert`, but has another.
        """
        theta = np.asarray(theta)
        if self.features is not None:
            return self.features @ theta + self.penalties
        if self.positions is not None:
            return theta[self.positions] + self.penalties
        if theta.shape != self.expert.shape:
            raise InputError(f"The weights have shape {theta.shape}, but the expert's choice has {self.expert.shape}.")
        return theta + self.penalties

    def predict(self, theta: FloatArray) -> FloatArray:
        """The answer to the forward problem (FOP): what the expert would choose if these were the true weights.

        Args:
            theta: The weights θ: in the shape of `expert`, or flat if the example has `positions` or `features`.

        Returns:
            The cheapest feasible 0/1 choice, in the shape of `expert`.

        Raises:
            InputError: θ has the wrong shape, or the problem's `solve` returns something other than a 0/1 choice.
        """
        return self._checked(self.problem.solve(self.costs(theta)))

    def challenge(self, theta: FloatArray, margin: float = 1.0) -> tuple[FloatArray, float]:
        """Solves the augmented problem (A-FOP), which favours choices that differ from the expert's.

        Args:
            theta: The weights θ: in the shape of `expert`, or flat if the example has `positions` or `features`.
            margin: The factor on ‖x̂ − x*‖₁. With 0, this is the forward problem.

        Returns:
            The rival x*, and the loss ⟨θ + M, x̂ − x*⟩ + margin · ‖x̂ − x*‖₁.

        Raises:
            InputError: θ has the wrong shape, or the problem's `solve` returns something other than a 0/1 choice.
        """
        augmented = self.costs(theta) + margin * (2 * self.expert - 1)
        rival = self._checked(self.problem.solve(augmented, self.expert))
        difference = self.expert - rival
        # For 0/1 vectors the margin's part of this product is exactly ‖x̂ − x*‖₁.
        return rival, float(np.vdot(augmented, difference))

    def subgradient(self, rival: FloatArray) -> tuple[IntArray, FloatArray]:
        """The subgradient g = x̂ − x*, carried over from the edges to θ.

        Args:
            rival: x*, as `challenge` returns it.

        Returns:
            Distinct places in the flattened θ, and the value of g at each. It is 0 everywhere else.
        """
        difference = (self.expert - rival).ravel()
        edges = difference.nonzero()[0]
        values = difference[edges]
        if self.features is not None:
            count = self.features.shape[-1]
            return np.arange(count), values @ self.features.reshape(-1, count)[edges]
        if self.positions is None:
            return edges, values
        places = self.positions.ravel()[edges]
        if len(set(places.tolist())) == len(places):
            return places, values
        places, slots = np.unique(places, return_inverse=True)
        return places, np.bincount(slots, values).astype(np.float64)

    def _checked(self, answer: FloatArray | None) -> FloatArray:
        """NumPy would broadcast many a wrong answer, and the learner would then return nonsense."""
        choice = np.asarray(answer, dtype=np.float64)
        if answer is None:
            fault = "nothing"
        elif choice.shape != self.expert.shape:
            fault = f"the shape {choice.shape}"
        elif not _is_choice(choice):
            fault = "values other than 0 and 1"
        else:
            return choice
        raise InputError(
            f"{type(self.problem).__name__}.solve returned {fault}. It must return an array of shape "
            f"{self.expert.shape}, with 1 for each chosen edge and 0 elsewhere."
        )


class LazyExamples(Sequence[Example]):
    """Examples that `make` spells out only when the learner asks for them, which a shortcut seldom leaves it to do."""

    def __init__(self, count: int, make: Callable[[int], Example]) -> None:
        self._places, self._make = range(count), make

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, index: Any) -> Any:
        return self._make(self._places[index])


def _is_choice(edges: FloatArray) -> bool:
    return np.count_nonzero(edges) == np.count_nonzero(edges == 1)
