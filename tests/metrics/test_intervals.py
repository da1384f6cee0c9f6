import numpy as np
import pytest

from invroute import InputError
from invroute.metrics import mean_interval, paired_interval


def test_the_width_agrees_with_the_standard_error():
    sample = np.random.default_rng(1).normal(3, 2, 400)
    interval = mean_interval(sample)
    assert interval.high - interval.low == pytest.approx(2 * 1.96 * sample.std() / 20, rel=0.06)


def test_pairing_finds_a_small_shift_under_a_wide_spread():
    random = np.random.default_rng(2)
    first = {str(route): score for route, score in enumerate(random.random(60))}
    noisy = {route: score + 0.001 * (-1) ** int(route) for route, score in first.items()}
    assert not paired_interval(first, noisy).excludes_zero
    assert paired_interval(first, {route: score - 0.002 for route, score in noisy.items()}).excludes_zero


def test_three_routes_prove_nothing():
    assert not mean_interval([1.0, 1.1, 1.2]).excludes_zero


def test_needs_routes_in_common():
    with pytest.raises(InputError, match="no route in common"):
        paired_interval({"a": 1.0}, {"b": 1.0})
