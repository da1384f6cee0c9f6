"""A small capacitated problem to learn from, as a user sets it up."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError, require_choice, require_number
from invroute.problems.capacitated import MAX_CUSTOMERS, CapacitatedProblem
from invroute.teaching.story import Trips
from invroute.wording import counted

START_WEIGHT = 10_000.0
"""Not in the paper. An exponentiated step moves a weight by about η times this, and must rival the margin of 1."""
STEP_SIZES = {"exponentiated": 0.0002, "standard": 2.0}
"""The paper's step size, and the one that moves a weight as far under the standard rule."""
MAX_SEED = 9999
_CANDIDATES = 40


@dataclass(frozen=True, kw_only=True)
class Scene:
    """A capacitated problem small enough to watch. The defaults are the set-up of the paper's Figure 2.

    Args:
        customers: The number of customers.
        vehicles: The number of trips that a solution has.
        capacity: What one vehicle can carry.
        demands: One number for each customer. None gives every customer a demand of 1.
        seed: Fixes where the customers lie.
        update: The update rule, `exponentiated` or `standard`.
        step_size: None takes the paper's step size, or the one that moves a weight as far under the standard rule.
        expert: The expert's trips, as customer numbers from 1. None stands for the shortest trips.

    Raises:
        InputError: A value is out of range, the demands cannot fit the vehicles, or the expert's trips are infeasible.
    """

    customers: int = 5
    vehicles: int = 2
    capacity: int = 3
    demands: tuple[int, ...] | None = None
    seed: int = 7
    update: str = "exponentiated"
    step_size: float | None = None
    expert: tuple[tuple[int, ...], ...] | None = None

    def __post_init__(self) -> None:
        require_number("The number of customers", self.customers, 2, MAX_CUSTOMERS, whole=True)
        require_number("The seed", self.seed, 0, MAX_SEED, whole=True)
        require_choice("The update rule", self.update, STEP_SIZES)
        if self.demands is not None and len(self.demands) != self.customers:
            raise InputError(
                f"The demands are for {counted(len(self.demands), 'customer')}, but there are {self.customers}. "
                "Give one number for each, or a single number for all."
            )
        problem = self.problem
        if self.expert is not None:
            problem.check(self.expert)

    @cached_property
    def problem(self) -> CapacitatedProblem:
        """The problem that the learner solves at each step."""
        return CapacitatedProblem(self.demands or (1,) * self.customers, self.vehicles, self.capacity)

    @cached_property
    def points(self) -> FloatArray:
        """The depot and the customers. One more customer leaves the others where they were."""
        random = np.random.default_rng(self.seed)
        places = np.array([complex(*random.uniform(0.38, 0.62, 2))])
        for _ in range(self.customers):
            candidates = random.random(_CANDIDATES) + 1j * random.random(_CANDIDATES)
            gaps = candidates[:, None] - places
            room = abs(gaps).min(axis=1)
            if len(places) > 1:
                # Three nodes in a line would hide one edge under two others.
                a, b = np.triu_indices(len(places), 1)
                longest = np.maximum(np.maximum(abs(gaps[:, a]), abs(gaps[:, b])), abs(places[a] - places[b]))
                heights = abs((gaps[:, a] * gaps[:, b].conj()).imag) / longest
                room *= heights.min(axis=1) ** 0.35
            places = np.append(places, candidates[np.argmax(room)])
        return np.column_stack([places.real, places.imag])


def parse_demands(text: str, customers: int) -> tuple[int, ...] | None:
    """Reads `1 2 1`, or one number for everyone. Nothing gives None."""
    demands = _whole_numbers(text, "demands", "1 2 1 1 3")
    return (demands * customers if len(demands) == 1 else demands) or None


def parse_routes(text: str) -> tuple[tuple[int, ...], ...] | None:
    """Reads `1 2 3 | 4 5`. The depot may be written as 0, and then ends a trip too. Nothing gives None."""
    trips: Trips = []
    for part in re.split(r"[|;/\n]", re.sub(r"->|[-–→>]", " ", text)):
        trips.append([])
        for node in _whole_numbers(part, "routes", "1 2 3 | 4 5"):
            if node:
                trips[-1].append(node)
            else:
                trips.append([])
    return tuple(tuple(trip) for trip in trips if trip) or None


def format_routes(trips: Trips) -> str:
    return " | ".join(" ".join(map(str, trip)) for trip in trips)


def _whole_numbers(text: str, name: str, example: str) -> tuple[int, ...]:
    words = text.replace(",", " ").split()
    for word in words:
        if not re.fullmatch(r"[0-9]{1,6}", word):
            raise InputError(f"The {name} cannot hold {word[:20]!r}. Write whole numbers, such as {example}.")
    return tuple(map(int, words))
