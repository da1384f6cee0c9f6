import json
from functools import cache

import numpy as np
import pytest

from invroute import InputError, amazon_score, open_dataset
from invroute.metrics import amazon


def test_matches_the_organisers_scorer(shared_data):
    data = open_dataset(shared_data / "amazon-sample")
    routes = {route.id: route for route in (*data.train, *data.test)}
    cases = json.loads((shared_data / "amazon-sample" / "expected_scores.json").read_text())
    assert len(cases) == 60
    for case in cases:
        route = routes[case["route"]]
        proposed = [route.stop_ids.index(stop) for stop in case["proposed"]]
        score = amazon_score(route.sequence, proposed, data.travel_times(route))
        assert score.value == pytest.approx(case["score"], abs=1e-9, rel=0)


def test_a_case_worked_by_hand():
    times = np.array([[0, 2, 2, 2], [2, 0, 2, 2], [2, 2, 0, 2], [2, 2, 2, 0]], dtype=float)
    score = amazon_score([0, 1, 2, 3], [0, 2, 1, 3], times)
    assert (score.sequence_deviation, score.edits) == (pytest.approx(1 / 3), 2)
    assert score.value == pytest.approx(1 / 3 * 2 / np.sqrt(0.75))


@pytest.mark.parametrize("proposed", [[0, 1, 2, 3, 4], [0, 4, 3, 2, 1]])
def test_the_drivers_order_and_its_reverse_score_zero(proposed):
    assert amazon_score(range(5), proposed, np.random.default_rng(0).random((5, 5))).value == 0


@pytest.mark.parametrize("size", [1, 2])
def test_the_smallest_routes_score_zero(size):
    assert amazon_score(range(size), range(size), np.zeros((size, size))).value == 0


@pytest.mark.parametrize("seed", range(30))
def test_gaps_and_ties_follow_the_definition(seed):
    random = np.random.default_rng(seed)
    costs = random.integers(0, 5, (7, 7)) * 500.0
    actual, proposed = (np.array([0, *random.permutation(6) + 1, 0]) for _ in range(2))

    @cache
    def from_here(i, j):
        if i == 8 or j == 8:
            return 1000.0 * (16 - i - j), 16 - i - j
        steps = ((1, 1, costs[actual[i], proposed[j]], actual[i] != proposed[j]), (1, 0, 1000, 1), (0, 1, 1000, 1))
        options = [(from_here(i + a, j + b)[0] + cost, from_here(i + a, j + b)[1] + edit) for a, b, cost, edit in steps]
        return min(options, key=lambda option: option[0])

    assert amazon._align(actual, proposed, costs) == from_here(0, 0)


@pytest.mark.parametrize("proposed", [[0, 1], [0, 1, 1], [1, 0, 2]])
def test_refuses_what_is_not_a_route(proposed):
    with pytest.raises(InputError, match="both sequences must"):
        amazon_score([0, 1, 2], proposed, np.ones((3, 3)))
