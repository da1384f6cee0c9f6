from dataclasses import replace

import pytest

from invroute import open_dataset
from invroute.routes.splits import split_in_words
from tests.small_routes import make_route


def on(*days, depot="D"):
    return [make_route(["A-1.1A"], name=f"{depot}{n}", day=day, depot=depot) for n, day in enumerate(days)]


@pytest.mark.parametrize(
    ("test", "words"),
    [
        (on(4, 5), "Every test route is from a later day than all the training routes of its depot."),
        (on(3, 4, 5), "Of 3 test routes, 2 are from a later day than all the training routes and 1 is from the last"),
        (on(1, 2), "Of 2 test routes, 2 are from before the last training day."),
        ([replace(on(4)[0], date=None)], "dates are missing"),
        (on(4, depot="new"), "No training route comes from"),
    ],
)
def test_the_split_is_described_as_it_is(test, words):
    assert words in split_in_words([*on(1, 3), *on(9, depot="other")], test)


@pytest.mark.slow
def test_thirty_of_the_real_test_routes_share_a_day_with_training(shared_data):
    data = open_dataset(shared_data / "amazon")
    assert "275 are from a later day than all the training routes and 30 are" in split_in_words(data.train, data.test)
