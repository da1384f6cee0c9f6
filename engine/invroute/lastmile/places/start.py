"""The weights at which the learner starts, from a quick fit of single choices.

The learner needs many solves to find each of 250 weights' scale. A conditional logit finds that without any: which stop
came next, which came first and last, and which of two came earlier.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.places.catalogue import FEATURES
from invroute.lastmile.places.table import FeatureTable

_RIVALS = 16
_MOST_CHOICES_A_ROUTE = 60
_NEWTON_STEPS = 6
_PAIRS_TO_A_LEG = 3.0
"""The fit treats pairs as independent, and cannot tell how they weigh against legs. This was chosen by validation."""
_LEG_PRIOR, _END_PRIOR, _PAIR_PRIOR = 30.0, 10.0, 100.0
"""How firmly the fit is drawn to the untrained weights."""


class _Choices(NamedTuple):
    """Some choices of one route. The driver took the first option of each."""

    columns: IntArray
    options: FloatArray
    """By choice, option and feature."""
    stands_for: FloatArray
    """How many options each one represents, where they were sampled."""


_Sampler = Callable[[FeatureTable, IntArray, np.random.Generator], _Choices]


def fitted_start(tables: Sequence[FeatureTable], tours: Sequence[IntArray], prior: FloatArray) -> FloatArray:
    """Weights fitted to the drivers' `tours`. A feature that no table has keeps its weight in `prior`."""
    weights, random = prior.copy(), np.random.default_rng(0)
    fits: list[tuple[_Sampler, float, float]] = [
        (_next_stops, _LEG_PRIOR, 1.0),
        (_first_stop, _END_PRIOR, 1.0),
        (_last_stop, _END_PRIOR, 1.0),
        (_earlier_stops, _PAIR_PRIOR, _PAIRS_TO_A_LEG),
    ]
    for sample, firmness, scale in fits:
        choices = _stacked([sample(table, tour[1:] - 1, random) for table, tour in zip(tables, tours, strict=True)])
        weights[choices.columns] = scale * _logit(choices, prior[choices.columns] / scale, firmness)
    return weights


def _next_stops(table: FeatureTable, visits: IntArray, random: np.random.Generator) -> _Choices:
    legs = random.permutation(len(visits) - 1)[:_MOST_CHOICES_A_ROUTE]
    tails, heads = visits[legs], visits[legs + 1]
    untrained = np.array([feature.start for feature in FEATURES])
    options, stands_for = _rivals(table.legs.weighted(untrained)[tails], heads, random, barred=tails)
    return _Choices(table.legs.columns, table.legs.at(tails[:, None], options), stands_for)


def _first_stop(table: FeatureTable, visits: IntArray, random: np.random.Generator) -> _Choices:
    options, stands_for = _rivals(random.random((1, len(visits))), visits[:1], random, evenly=True)
    return _Choices(table.first.columns, table.first.at(options), stands_for)


def _last_stop(table: FeatureTable, visits: IntArray, random: np.random.Generator) -> _Choices:
    options, stands_for = _rivals(random.random((1, len(visits))), visits[-1:], random, evenly=True)
    return _Choices(table.last.columns, table.last.at(options), stands_for)


def _earlier_stops(table: FeatureTable, visits: IntArray, random: np.random.Generator) -> _Choices:
    count = min(len(visits) * (len(visits) - 1) // 2, 3 * len(visits), 200)
    one = random.integers(len(visits), size=count)
    other = (one + random.integers(1, len(visits), size=count)) % len(visits)
    earlier, later = visits[np.minimum(one, other)], visits[np.maximum(one, other)]
    driven = np.hstack([table.pairs.at(earlier, later), table.earlier.at(earlier) - table.earlier.at(later)])
    columns = np.concatenate([table.pairs.columns, table.earlier.columns])
    return _Choices(columns, np.stack([driven, -driven], axis=1) / 2, np.ones((count, 2)))


def _rivals(
    costs: FloatArray,
    taken: IntArray,
    random: np.random.Generator,
    barred: IntArray | None = None,
    evenly: bool = False,
) -> tuple[IntArray, FloatArray]:
    """For each row, the option taken and a sample of the others: the cheapest few, and some for all the rest."""
    rows, costs = np.arange(len(costs)), costs.astype(np.float64)
    costs[rows, taken] = -np.inf
    if barred is not None:
        costs[rows, barred] = np.inf
    ranked = np.argsort(costs, kind="stable")[:, : costs.shape[1] - (barred is not None)]
    if ranked.shape[1] <= _RIVALS:
        return ranked, np.ones(ranked.shape)
    # One option is drawn from each band of ranks. The bands widen with the rank, unless ranks mean nothing.
    widths = np.ones(_RIVALS - 1) if evenly else np.arange(_RIVALS - 1.0) ** 5
    spare = np.rint(widths.cumsum() / widths.sum() * (ranked.shape[1] - _RIVALS)).astype(np.int64)
    bounds = np.arange(_RIVALS + 1) + np.r_[0, 0, spare]
    picks = random.integers(bounds[:-1], bounds[1:], size=(len(costs), _RIVALS))
    return np.take_along_axis(ranked, picks, axis=1), np.broadcast_to(np.diff(bounds), picks.shape).astype(np.float64)


def _stacked(parts: Sequence[_Choices]) -> _Choices:
    columns = np.unique(np.concatenate([part.columns for part in parts]))
    shape = sum(len(part.options) for part in parts), max(part.options.shape[1] for part in parts)
    options, stands_for, row = np.zeros((*shape, len(columns)), np.float32), np.zeros(shape, np.float32), 0
    for part in parts:
        count, width = part.stands_for.shape
        options[row : row + count, :width, columns.searchsorted(part.columns)] = part.options
        stands_for[row : row + count, :width] = part.stands_for
        row += count
    return _Choices(columns, options, stands_for)


def _logit(choices: _Choices, prior: FloatArray, firmness: float) -> FloatArray:
    """Newton's method, where an option's chance falls exponentially with its cost."""
    _, options, stands_for = choices

    def judged(weights: FloatArray) -> tuple[FloatArray, float]:
        costs = np.where(stands_for > 0, options @ weights.astype(np.float32), np.inf)
        costs -= costs.min(axis=1, keepdims=True)
        odds = stands_for * np.exp(-np.minimum(costs, 30))
        totals = odds.sum(axis=1, keepdims=True)
        misfit = (costs[:, :1] + np.log(totals)).sum(dtype=np.float64) + firmness * ((weights - prior) ** 2).sum() / 2
        return odds / totals, float(misfit)

    weights = prior
    chances, misfit = judged(weights)
    stride = -(-stands_for.size // 100_000)  # A sample gives the curvature well enough.
    for _ in range(_NEWTON_STEPS):
        expected = (chances[:, None] @ options)[:, 0]
        gradient = (options[:, 0] - expected).sum(axis=0, dtype=np.float64) + firmness * (weights - prior)
        spread = (options[::stride] - expected[::stride, None]) * np.sqrt(chances[::stride, :, None])
        spread = spread.reshape(-1, len(prior))
        step = np.linalg.solve(stride * (spread.T @ spread) + firmness * np.eye(len(prior)), gradient)
        for length in 0.5 ** np.arange(8):
            if (tried := judged(weights - length * step))[1] < misfit:
                weights, (chances, misfit) = weights - length * step, tried
                break
    return weights
