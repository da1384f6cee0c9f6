from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely

from invroute.data.demo import city, demo_city, demo_scenery
from invroute.errors import InputError
from invroute.lastmile import Settings, evaluate, train
from invroute.routes.geography import metres_between
from invroute.routes.splits import by_depot


@pytest.fixture(scope="module")
def demo():
    return demo_city()


@pytest.fixture(scope="module")
def routes(demo):
    return demo.train + demo.test


def test_three_depots_test_on_their_latest_quarter(demo):
    assert (demo.name, demo.synthetic, len(demo.depots)) == ("demo", True, 3)
    for depot, earlier in by_depot(demo.train).items():
        latest = by_depot(demo.test)[depot]
        assert (len(earlier), len(latest)) == (90, 30)
        assert earlier[-1].date <= latest[0].date


def test_routes_are_shaped_like_real_ones(demo, routes):
    for route in routes:
        count = len(route.stop_ids)
        assert 100 <= count - 1 <= 160
        assert len(set(route.stop_ids)) == len(route.zone_ids) == len(route.coordinates) == count
        assert list(route.stop_ids[1:]) == sorted(route.stop_ids[1:])
        assert route.sequence[0] == 0 and sorted(route.sequence) == list(range(count))
    zones = [zone for route in routes for zone in route.zone_ids[1:]]
    assert all(demo.zone_scheme.address(zone).parts for zone in set(zones) - {None})
    assert 0.005 < zones.count(None) / len(zones) < 0.02
    assert 18 < np.mean([len(set(route.zone_ids) - {None}) for route in routes]) < 23
    qualities = Counter(route.quality for route in routes)
    assert qualities.keys() == {"High", "Medium", "Low"} and qualities["Low"] < qualities["Medium"]


def test_the_order_of_stop_ids_tells_nothing(routes):
    correlations = [np.corrcoef(route.sequence[1:], np.arange(len(route.sequence) - 1))[0, 1] for route in routes]
    assert np.mean(np.abs(correlations)) < 0.1


def test_a_seed_fixes_the_city(demo):
    again = city._generate.__wrapped__(0)
    assert again.fingerprint == demo.fingerprint != demo_city(1).fingerprint
    with ThreadPoolExecutor(4) as pool:
        for route, times in zip(demo.test[:8], pool.map(again.travel_times, again.test[:8]), strict=True):
            assert (times == demo.travel_times(route)).all()


def test_a_bad_seed_is_refused():
    with pytest.raises(InputError, match="seed"):
        demo_city(-1)


def test_times_are_those_of_quickest_paths_and_differ_by_direction(demo, routes):
    for route in routes[::12]:
        times = demo.travel_times(route)
        assert times.dtype == np.float64 and np.isfinite(times).all() and not times.diagonal().any()
        assert (times != times.T).mean() > 0.9
        assert (times <= (times[:, :, None] + times).min(axis=1) + 0.2).all()


def test_stops_lie_along_streets_and_never_in_the_river(routes):
    scenery = demo_scenery()
    stops = shapely.points(np.concatenate([route.coordinates[1:] for route in routes[::20]]))
    streets = shapely.STRtree([shapely.LineString(line) for line in scenery.streets])
    assert streets.query_nearest(stops, return_distance=True)[1].max() < 0.0002
    assert not shapely.Polygon(scenery.river[0]).contains(stops).any()


def test_crossing_the_river_takes_a_detour(demo):
    river = shapely.Polygon(demo_scenery().river[0])
    paces = {True: [], False: []}
    for route in demo.select(["Westbank"]).train:
        stops = route.coordinates[1:]
        metres = metres_between(stops[:1], stops)[0]
        near = np.flatnonzero((metres > 450) & (metres < 900))
        for stop, seconds in zip(near, demo.travel_times(route)[1, 1 + near], strict=True):
            paces[shapely.LineString(stops[[0, stop]]).intersects(river)].append(seconds / metres[stop])
    assert np.mean(paces[True]) > 1.4 * np.mean(paces[False])


def test_training_helps_in_every_depot_and_drivers_are_sensible(demo):
    untrained, trained = (evaluate(train(demo, Settings(epochs=epochs)), demo) for epochs in (0, 5))
    for depot, before in untrained.per_depot().items():
        assert 0.02 < trained.per_depot()[depot].score < 0.8 * before.score < 0.08
    assert np.mean([result.driver_seconds / result.predicted_seconds for result in trained.results.values()]) < 1.2
