from dataclasses import dataclass

import numpy as np
import pytest

from invroute.errors import InputError
from invroute.learning import CuttingPlane, Example
from invroute.problems import CapacitatedFleetProblem


@dataclass
class Menu:
    choices: list

    def solve(self, weights, start=None):
        return np.array(min(self.choices, key=lambda choice: np.dot(choice, weights)), dtype=float)


EITHER = Menu([(1, 0), (0, 1)])


def fitted(examples, start, epochs=50):
    method = CuttingPlane(start, epochs)
    return method, list(method.steps(examples))


def test_it_moves_the_weights_no_further_than_it_must():
    menu = Menu([(1, 0, 0), (0, 1, 0), (0, 0, 1)])
    method, _ = fitted([Example(menu, (1, 0, 0))], [5.0, 1.0, 1.0])
    # Lowering the expert's edge by 4 beats raising both rivals.
    assert method.weights == pytest.approx([1, 1, 1])
    assert method.losses[0] == 4 and method.losses[-1] == pytest.approx(0)


def test_penalties_count_and_weights_stay_non_negative():
    method, _ = fitted([Example(EITHER, (1, 0), penalties=np.array([10.0, 0.0]))], [1.0, 1.0])
    assert method.weights[1] - method.weights[0] == pytest.approx(10)
    assert method.weights.min() >= 0


def test_shared_weights_are_found_through_positions():
    method, _ = fitted([Example(EITHER, (1, 0), positions=np.array([2, 0]))], [1.0, 7.0, 3.0])
    assert method.weights[2] == pytest.approx(method.weights[0])
    assert method.weights[1] == 7


def test_it_ends_early_once_every_expert_is_optimal():
    random = np.random.default_rng(0)
    truth, start = random.uniform(1, 2, (2, 6, 6))
    problems = [
        CapacitatedFleetProblem(demands=[0, *random.integers(1, 6, 5)], capacity=9, vehicles=5) for _ in range(6)
    ]
    examples = [Example(problem, problem.solve(truth)) for problem in problems]
    method, steps = fitted(examples, start)
    assert 1 < len(method.losses) == sum(step.ends_epoch for step in steps) < 50
    for example in examples:
        assert np.vdot(method.weights, example.expert - example.predict(method.weights)) < 1e-5
    assert np.abs(method.weights - start).sum() < np.abs(truth - start).sum()


def test_experts_who_cannot_all_be_right_are_reported():
    examples = [Example(EITHER, choice, penalties=np.array(choice, dtype=float)) for choice in EITHER.choices]
    with pytest.raises(InputError, match="No weights make every expert"):
        fitted(examples, [1.0, 1.0])
