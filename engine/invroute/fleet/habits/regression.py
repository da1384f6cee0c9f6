"""Two quick fits that give the learner its start. Both hold the weights near a prior, so one past day is enough."""

from collections.abc import Callable

import numpy as np

from invroute.arrays import FloatArray, IntArray

_STEPS = 12
_CONVERGED = 0.05


def fit_legs(features: FloatArray, driven: FloatArray, counts: FloatArray, prior: FloatArray) -> FloatArray:
    """Logistic regression, one row a leg. The weighted sum of a leg's features is its log odds of not being driven."""

    def loss(weights: FloatArray) -> float:
        costs = features @ weights
        return float(counts @ (np.logaddexp(0.0, -costs) + driven * costs))

    def slopes(weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        chances = np.exp(-np.logaddexp(0.0, features @ weights))
        scaled = features * np.sqrt(counts * chances * (1 - chances))[:, None]
        return (counts * (driven - chances)) @ features, scaled.T @ scaled

    return _newton(loss, slopes, prior)


def fit_choices(
    features: FloatArray, starts: IntArray, chosen: FloatArray, counts: FloatArray, prior: FloatArray
) -> FloatArray:
    """Conditional logit, one row an option. A choice's options begin at one of `starts`; its `chosen` sum to 1."""
    sizes = np.diff(starts, append=len(features))

    def log_chances(weights: FloatArray) -> FloatArray:
        scores = features @ weights
        return scores - np.repeat(np.logaddexp.reduceat(scores, starts), sizes)

    def slopes(weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        chances = np.exp(log_chances(weights))
        centred = features - np.repeat(np.add.reduceat(features * chances[:, None], starts), sizes, axis=0)
        return (counts * (chances - chosen)) @ features, (centred.T * (counts * chances)) @ centred

    return _newton(lambda weights: -float((counts * chosen) @ log_chances(weights)), slopes, prior)


def _newton(
    loss: Callable[[FloatArray], float],
    slopes: Callable[[FloatArray], tuple[FloatArray, FloatArray]],
    prior: FloatArray,
) -> FloatArray:
    def objective(weights: FloatArray) -> float:
        return loss(weights) + float(np.sum((weights - prior) ** 2)) / 2

    weights, value = prior, objective(prior)
    for _ in range(_STEPS):
        gradient, curvature = slopes(weights)
        step = np.linalg.solve(curvature + np.eye(len(prior)), gradient + weights - prior)
        while (lower := objective(weights - step)) > value + 1e-9:
            step /= 2
        weights, value, gain = weights - step, lower, value - lower
        if gain < _CONVERGED:
            break
    return weights
