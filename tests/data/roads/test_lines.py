"""Lines along the streets: fetched when wanted, kept, exported, and judged against barriers."""

import json
from dataclasses import replace
from itertools import pairwise

import gpxpy
import numpy as np
import pytest
import shapely

from invroute import Rule, Settings, predict, train
from invroute.data import import_dataset
from invroute.data.demo import demo_scenery
from invroute.data.export.formats import routes_bytes
from invroute.data.store.datasets import Store
from invroute.routes.geography import on_globe
from invroute.routes.streets import RoadsUnavailable, legs_of
from tests.data.roads.grid_town import FIELD, ISLAND, write_log


def imported(town, folder, *arguments, **options):
    data = import_dataset(write_log(folder, *arguments, **options), roads=town.url)
    town.requests.clear()
    return data, data.test[0], legs_of(data.test[0], [data.test[0].sequence])


def round_the_corner(route, start, end):
    (lat, lng), (end_lat, end_lng) = route.coordinates[[start, end]].tolist()
    return [[lat, lng], [end_lat, lng], [end_lat, end_lng]]


@pytest.mark.parametrize("limit", [100, 4])
def test_lines_are_fetched_once_and_only_when_wanted(town, tmp_path, limit):
    data, route, legs = imported(town, tmp_path)
    town.limit = limit
    assert data.streets.known_lines(route, legs) == {} and not town.requests
    lines = data.streets.fetch_lines(route, legs)
    assert {leg: line.tolist() for leg, line in lines.items()} == {leg: round_the_corner(route, *leg) for leg in legs}
    assert len(town.requests) == 1 or limit < 100
    town.stop()
    assert Store().load("town").streets.fetch_lines(route, legs).keys() == lines.keys()


def test_a_leg_that_no_road_serves_has_an_empty_line_and_spoils_no_other(town, tmp_path):
    data, route, legs = imported(town, tmp_path, moved=[FIELD, ISLAND])
    assert [len(line) for line in data.streets.fetch_lines(route, legs).values()] == [0, 0, 0, 3, 3, 3, 3, 3]


def test_a_server_that_has_failed_is_left_in_peace_and_exports_say_so(town, tmp_path):
    data, route, legs = imported(town, tmp_path)
    data.streets.fetch_lines(route, legs[:3])
    town.always = "hang up"
    with pytest.raises(RoadsUnavailable):
        data.streets.fetch_lines(route, legs)
    town.requests.clear()
    features = json.loads(routes_bytes(data, [route, data.train[0]], ".geojson"))["features"]
    assert [feature["properties"]["straight_legs"] for feature in features[:2]] == [5, 8]
    assert not town.requests


def test_geojson_and_gpx_follow_the_streets_and_import_again(town, tmp_path):
    data, route, legs = imported(town, tmp_path)
    expected = shapely.LineString([point for leg in legs for point in round_the_corner(route, *leg)])
    files = {ending: routes_bytes(data, [route], ending) for ending in (".geojson", ".gpx")}
    line = np.array(json.loads(files[".geojson"])["features"][0]["geometry"]["coordinates"])[:, ::-1]
    track = [(point.latitude, point.longitude) for point in gpxpy.parse(files[".gpx"]).tracks[0].segments[0].points]
    assert expected.equals(shapely.LineString(line)) and expected.equals(shapely.LineString(track))
    for ending, content in files.items():
        (path := tmp_path / f"again{ending}").write_bytes(content)
        again = import_dataset(path)
        assert [each.stop_ids for each in (*again.train, *again.test)] == [route.stop_ids]


def test_the_demo_drives_on_the_streets_that_its_map_shows(small_demo):
    scenery = demo_scenery()
    drawn = [shapely.LineString(line) for line in (*scenery.streets, *scenery.avenues, *scenery.bridges)]
    streets = shapely.STRtree(drawn)
    for route in small_demo.test[::4]:
        legs = legs_of(route, [route.sequence])
        lines, seconds = small_demo.streets.known_lines(route, legs), small_demo.travel_times(route)
        for leg in legs:
            line = lines[leg]
            points = shapely.points(np.vstack([line, (line[1:] + line[:-1]) / 2]))
            assert streets.query_nearest(points, return_distance=True)[1].max() < 1e-4
            assert np.abs(line[[0, -1]] - route.coordinates[list(leg)]).max() < 2e-4
            # No van is quicker than on an avenue, nor slower than against a one-way street.
            metres = np.linalg.norm(np.diff(on_globe(line), axis=0), axis=1).sum()
            assert metres / 14 - 1 < seconds[leg] - 8 < metres / 1.2 + 1


def crossings(data, prediction, barrier):
    route = prediction.route
    lines = data.streets.fetch_lines(route, legs_of(route, [prediction.sequence])).values()
    return sum(barrier.intersects(shapely.LineString(line[:, ::-1])) for line in lines)


def test_a_barrier_is_judged_by_the_street_and_not_by_the_straight_line(town, tmp_path):
    data, route, _ = imported(town, tmp_path, 4, 12)
    model = train(data, Settings(epochs=0))
    free = predict(model, data)[route.id]
    lat, lng = np.mean(round_the_corner(route, *free.sequence[4:6].tolist())[:2], axis=0)
    barrier = shapely.LineString([(lng - 1e-6, lat), (lng + 1e-6, lat)])
    assert not any(
        barrier.intersects(shapely.LineString(leg)) for leg in pairwise(route.coordinates[free.sequence, ::-1])
    )
    ruled = model.but(rules=[Rule("barrier", barrier)])
    assert predict(ruled, replace(data, streets=None))[route.id].stop_ids == free.stop_ids
    kept = predict(ruled, data)[route.id]
    assert (crossings(data, free, barrier), crossings(data, kept, barrier), kept.broken_rules) == (1, 0, ())
    data.streets.fetch_lines(route, [(start, end) for start in range(12) for end in range(12) if start != end])
    assert predict(ruled, data)[route.id].stop_ids == kept.stop_ids


def test_a_barrier_that_every_street_crosses_is_reported_with_its_true_count(town, tmp_path):
    data, route, _ = imported(town, tmp_path, 4, 12)
    barrier = shapely.LineString([(4.9999, 52.00001), (5.0001, 52.00001)])  # Across the depot's only way out.
    prediction = predict(train(data, Settings(epochs=0, rules=[Rule("barrier", barrier)])), data)[route.id]
    assert [broken.times for broken in prediction.broken_rules] == [crossings(data, prediction, barrier)] == [1]
