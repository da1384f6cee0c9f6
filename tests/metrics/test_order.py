import numpy as np
import pytest
from scipy.stats import kendalltau

from invroute import InputError
from invroute.metrics import order_agreement, same_legs


@pytest.mark.parametrize("seed", range(5))
def test_order_agreement_is_kendalls_tau(seed):
    random = np.random.default_rng(seed)
    actual, proposed = (3 * random.permutation(40) + 1 for _ in range(2))
    assert order_agreement(actual, proposed) == pytest.approx(kendalltau(actual.argsort(), proposed.argsort())[0])


def test_a_reversed_route_agrees_in_nothing():
    assert order_agreement(np.array([1, 2, 3]), np.array([3, 2, 1])) == -1
    assert same_legs(np.array([0, 1, 2, 3]), np.array([0, 3, 2, 1])) == 0


def test_the_leg_from_the_depot_counts_and_the_return_does_not():
    assert same_legs(np.array([0, 1, 2, 3, 4]), np.array([0, 1, 3, 2, 4])) == 1 / 4


def test_one_stop_has_no_order_and_other_stops_are_refused():
    assert order_agreement(np.array([1]), np.array([1])) is None and same_legs(np.array([0]), np.array([0])) is None
    with pytest.raises(InputError, match="same stops"):
        same_legs(np.array([0, 1]), np.array([0, 2]))
