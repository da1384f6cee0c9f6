"""The features themselves, on routes small enough to read."""

from dataclasses import replace

import numpy as np
import pytest

from invroute import Settings, predict, train
from invroute.lastmile.features.catalogue import MOVE_FEATURES, STOP_FEATURES, ZONE_FEATURES
from invroute.lastmile.features.geometry import stop_features
from invroute.lastmile.features.history import History
from invroute.lastmile.features.table import feature_table
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.zone_ids import ZoneScheme
from tests.small_routes import make_data, make_route, straight_times

SQUARE = ("A-1.1A", "A-1.2A", "A-1.3A", "A-1.3B")


def table_of(route, past=()):
    return feature_table(route, straight_times(route), History(ZoneScheme()).extended(past))


def feature(key, route, origin, destination, past=()):
    zones = zoning_of(route).labels[1:]
    column = [feature.key for feature in MOVE_FEATURES].index(key)
    return table_of(route, past).moves[zones.index(origin), zones.index(destination), column]


def snake_route(region, letters, *, backwards=False, day=0):
    """A region's grid of zones, driven 1A 2A 3A 3B 2B 1B and so on."""
    places = {
        f"A-{region}.{row}{letter}": (0.03 * region + 0.003 * turn, 0.003 * row)
        for turn, letter in enumerate(letters)
        for row in (1, 2, 3)[:: (-1) ** turn]
    }
    return make_route(list(places)[:: -1 if backwards else 1], name=f"r{region}", day=day, places=places)


def test_the_learner_and_the_predictor_see_the_same_costs():
    table = table_of(make_route(SQUARE), [make_route(SQUARE[::-1], day=0)])
    weights = np.random.default_rng(0).normal(size=len(ZONE_FEATURES))
    assert np.allclose(table.dense() @ weights, table.costs(weights))


def test_a_training_route_is_left_out_of_its_own_history():
    route, other = make_route(SQUARE), make_route(SQUARE[::-1], name="other")
    assert np.array_equal(table_of(route, [route]).dense(), table_of(route).dense())
    assert np.allclose(table_of(route, [route, other]).dense(), table_of(route, [other]).dense())
    assert not np.allclose(table_of(route, [other]).dense(), table_of(route).dense())


@pytest.mark.parametrize("key", ["zone_followed", "zone_before", "place_before"])
def test_better_rated_and_more_recent_routes_count_for_more(key):
    today = make_route(SQUARE, day=60)
    forwards, backwards = make_route(SQUARE, name="f", day=59), make_route(SQUARE[::-1], name="b", day=59)
    assert feature(key, today, *SQUARE[:2], [forwards, backwards]) == pytest.approx(0, abs=1e-6)
    assert feature(key, today, *SQUARE[:2], [forwards, replace(backwards, quality="Low")]) > 0.05
    assert feature(key, today, *SQUARE[:2], [make_route(SQUARE, name="f", day=1), backwards]) < -0.05


def test_history_follows_the_place_when_ids_change():
    today = make_route(SQUARE, day=2)
    moved = replace(make_route(SQUARE), coordinates=today.coordinates + 0.1)
    renamed = replace(make_route(SQUARE), zone_ids=(None, *"PQRS"))
    assert feature("zone_before", today, *SQUARE[:2], [moved]) == 0
    assert feature("place_before", today, *SQUARE[:2], [renamed]) > 0


def test_g_follows_e_unless_the_depot_uses_f():
    today = snake_route(1, "EG", day=1)
    assert feature("next_letter", today, "A-1.3E", "A-1.3G") == 1
    assert feature("next_letter", today, "A-1.3E", "A-1.3G", [snake_route(3, "EFG")]) == 0


@pytest.mark.parametrize("backwards", [False, True])
def test_a_sectors_direction_carries_over_to_a_region_never_seen(backwards):
    *past, today = (snake_route(region, "ABC", backwards=backwards, day=region) for region in (1, 3, 5, 7, 9))
    data = make_data(past, [today])
    assert predict(train(data, Settings(model="features")), data)[today.id].zone_ids == today.zone_ids[1:]


def test_each_feature_of_a_move_between_stops_is_the_one_that_the_catalogue_names():
    route = make_route(["A", "B"], places={"A": (0, 0), "B": (0, 0)})
    route = replace(route, coordinates=np.array([[0.0, 0.0], [0.0, 0.01], [0.0, 0.01 + 800 / 111_195]]))
    times = np.array([[0.0, 60, 60], [60, 0, 600], [60, 480, 0]])
    values = stop_features(route, times, np.array([1]), np.array([2]))[:, 0, 0]
    assert dict(zip((feature.key for feature in STOP_FEATURES), values, strict=True)) == pytest.approx(
        {
            "time": 10,
            "time_back": 8,
            "time_quicker": 8,
            "time_root": 3,
            "distance": 4,
            "distance_root": 2,
            "new_zone": 1,
        },
        rel=1e-2,
    )
