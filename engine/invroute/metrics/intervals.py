"""Bootstrap intervals over routes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from invroute.errors import InputError

RESAMPLES = 4000


@dataclass(frozen=True)
class Interval:
    """A mean with its 95% interval.

    Args:
        mean: The mean of the values.
        low: The interval's lower end.
        high: Its upper end.
        count: The number of values.
    """

    mean: float
    low: float
    high: float
    count: int

    @property
    def excludes_zero(self) -> bool:
        """Whether the data tell the mean from 0. A handful of routes never do: they resample too tightly."""
        return self.count >= 8 and (self.low > 0 or self.high < 0)


def mean_interval(values: Iterable[float]) -> Interval:
    """The percentile bootstrap, seeded so that the same values give the same interval.

    Args:
        values: One figure for each route.

    Returns:
        Their mean with its 95% interval.

    Raises:
        InputError: There is no value.
    """
    sample = np.fromiter(values, dtype=np.float64)
    if not len(sample):
        raise InputError("An interval needs at least one value.")
    random = np.random.default_rng(0)
    means = [sample[random.integers(len(sample), size=(100, len(sample)))].mean(1) for _ in range(RESAMPLES // 100)]
    low, high = np.quantile(means, [0.025, 0.975])
    return Interval(float(sample.mean()), float(low), float(high), len(sample))


def paired_interval(first: Mapping[str, float], second: Mapping[str, float]) -> Interval:
    """Compare two results route by route, on the routes that both have.

    Args:
        first: A figure by route id.
        second: The figure to set against it.

    Returns:
        The mean of second minus first, with its 95% interval.

    Raises:
        InputError: The two have no route in common.
    """
    shared = sorted(first.keys() & second.keys())
    if not shared:
        raise InputError("These results have no route in common, so they cannot be compared.")
    return mean_interval(second[route] - first[route] for route in shared)
