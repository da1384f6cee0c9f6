"""The learner's shortcut for the usual case: tours with features, the native solver and AdaGrad's update."""

import math
from collections.abc import Sequence

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.compiled import at, inlined, kernel, subroutine
from invroute.lastmile.features.examples import DrivenTour
from invroute.lastmile.solve_log import LoggedSolver
from invroute.learning import Learner
from invroute.learning.learner import ADAGRAD_GUARD, Shortcut
from invroute.solvers.base import TourSolver
from invroute.solvers.branch_and_cut import branch_and_cut
from invroute.solvers.native import NativeSolver


def feature_shortcut(tours: Sequence[DrivenTour], learner: Learner, solver: TourSolver) -> Shortcut | None:
    settings, squares = learner.settings, learner.squared_gradients
    if not (isinstance(solver, LoggedSolver) and solver.name == NativeSolver.name and settings.update == "adagrad"):
        return None
    native, margin = NativeSolver(solver.time_limit), float(settings.margin)
    packed = [
        (tour.table.moves, tour.table.properties, tour.fixed_costs, tour.order, native.first_pivots(len(tour.order)))
        for tour in tours
    ]
    floor = 0.0 if settings.nonnegative else -math.inf

    def shortcut(theta: FloatArray, indices: Sequence[int], step_size: float) -> tuple[int, float]:
        done, total = 0, 0.0
        for index in indices:
            loss = _update(theta, squares, margin, float(step_size), floor, *packed[index])
            if math.isnan(loss):
                break
            done, total = done + 1, total + loss
        solver.count_proven(done)
        return done, total

    return shortcut


@kernel
def _update(
    theta: FloatArray,
    squares: FloatArray,
    margin: float,
    step_size: float,
    floor: float,
    moves: FloatArray,
    properties: FloatArray,
    fixed_costs: FloatArray,
    driven: IntArray,
    pivots: int,
) -> float:
    """Learn from one tour, and return its loss. If the rival is not proven best, change nothing and return NaN."""
    size = len(driven)
    weights, order, successors = np.empty((size, size)), np.empty(size, np.int64), np.empty(size, np.int64)
    for place in range(size):
        order[place], successors[driven[place]] = driven[place], driven[(place + 1) % size]
    for tail in range(size):
        for head in range(size):
            handicap = margin if successors[tail] == head else -margin
            weights[tail, head] = _price(theta, moves, properties, tail, head) + fixed_costs[tail, head] + handicap
    if not pivots or not branch_and_cut(weights, order, pivots)[1]:
        return np.nan
    loss, gradient = 0.0, np.zeros(len(theta))
    for place in range(size):
        tail, head = order[place], order[(place + 1) % size]
        if head != successors[tail]:
            loss += weights[tail, successors[tail]] - weights[tail, head]
            _add(gradient, 1.0, moves, properties, tail, successors[tail])
            _add(gradient, -1.0, moves, properties, tail, head)
    for feature in range(len(theta)):
        squares[feature] += gradient[feature] ** 2
        step = step_size * gradient[feature] / math.sqrt(squares[feature] + ADAGRAD_GUARD)
        theta[feature] = max(theta[feature] - step, floor)
    return loss


@inlined
def _features(moves: FloatArray, properties: FloatArray, tail: int, head: int) -> tuple[FloatArray, int]:
    """Those of a `FeatureTable` that apply to a move, and where their weights begin."""
    if not len(properties):
        return moves[tail, head], 0
    if tail == 0:
        return properties[head - 1], moves.shape[2]
    if head == 0:
        return properties[tail - 1], moves.shape[2] + properties.shape[1]
    return moves[tail - 1, head - 1], 0


@subroutine
def _price(theta: FloatArray, moves: FloatArray, properties: FloatArray, tail: int, head: int) -> float:
    values, first = _features(moves, properties, tail, head)
    cost = 0.0
    for feature in range(len(values)):
        cost += values[feature] * theta[at(first + feature)]
    return cost


@subroutine
def _add(gradient: FloatArray, sign: float, moves: FloatArray, properties: FloatArray, tail: int, head: int) -> None:
    values, first = _features(moves, properties, tail, head)
    for feature in range(len(values)):
        gradient[at(first + feature)] += sign * values[feature]
