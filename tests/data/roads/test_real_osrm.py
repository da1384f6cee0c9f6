"""OSRM itself on Monaco: as a server with its default limits, and as the extra."""

import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
import pytest
import requests
import shapely

from invroute import Cancelled, InputError
from invroute.data import add_roads, import_dataset
from invroute.data.roads import fetching
from invroute.data.roads.extract import Extract
from invroute.data.roads.questions import Questions, as_places
from invroute.data.roads.router import Patience
from invroute.data.roads.server import Server
from invroute.data.roads.source import RoadSource
from invroute.data.store.datasets import Store
from invroute.routes.streets import legs_of
from tests.data.roads.grid_town import write_log
from tests.data.roads.monaco import EXTRACT, build, routed, write_monaco
from tests.support import need_module

pytestmark = [pytest.mark.osrm, pytest.mark.slow]


@pytest.fixture(scope="module")
def base(shared_data, tmp_path_factory):
    need_module("osrm")
    return build(tmp_path_factory.mktemp("monaco"))


@pytest.fixture(scope="module")
def server(base):
    with routed(base) as (url, _):
        yield url


@pytest.fixture(scope="module")
def both(server, tmp_path_factory):
    """One route of 140 stops, with roads from the server and from the extract."""
    folder = tmp_path_factory.mktemp("both")
    path, store = write_monaco(folder, 1, 140), Store(folder / "store")
    return [
        import_dataset(path, name=name, store=store, roads=roads) for name, roads in (("a", server), ("b", EXTRACT))
    ]


def only_route(data):
    [route] = (*data.train, *data.test)
    return route


def ask(url, service, coordinates, **options):
    points = ";".join(f"{lng},{lat}" for lat, lng in coordinates.tolist())
    return requests.get(f"{url}/{service}/v1/driving/{points}", options, timeout=60).json()


def test_a_route_of_140_stops_gets_osrms_own_times_in_both_forms(base, server, both):
    route = only_route(both[0])
    assert ask(server, "table", route.coordinates)["code"] == "TooBig"
    with routed(base, "--max-table-size", "200") as (generous, _):
        own = np.array(ask(generous, "table", route.coordinates)["durations"])
    assert own.shape == (140, 140) and (own != own.T).mean() > 0.5
    for data in both:
        assert np.array_equal(data.travel_times(route), own)


def test_both_forms_draw_the_lines_that_osrm_gives_leg_by_leg(server, both):
    route = only_route(both[0])
    legs = legs_of(route, [route.sequence])
    served, extracted = (data.streets.fetch_lines(route, legs) for data in both)
    for leg in legs:
        own = ask(server, "route", route.coordinates[list(leg)], overview="full", geometries="geojson")["routes"][0]
        line = shapely.LineString(np.array(own["geometry"]["coordinates"])[:, ::-1])
        assert np.array_equal(served[leg], extracted[leg])
        assert shapely.hausdorff_distance(line, shapely.LineString(served[leg])) < 1e-5, leg


def test_an_extract_is_prepared_once_for_each_profile(base, tmp_path, empty_store):
    extract, stages, minutes = shutil.copy(EXTRACT, tmp_path / "My map.OSM.PBF"), [], {}
    import_dataset(write_monaco(tmp_path, 1, 30))
    for profile in ("car", "bicycle", "foot"):
        data = add_roads("monaco", extract, profile=profile, progress=lambda *step: stages.append(step))
        minutes[profile] = data.travel_times(only_route(data)).mean() / 60
    assert 1 < minutes["car"] < minutes["bicycle"] < minutes["foot"] < 30
    assert stages.count(("Preparing the streets for quick answers", 100, 100)) == 3
    stages.clear()
    data = add_roads("monaco", EXTRACT, afresh=True, progress=lambda *step: stages.append(step))
    assert {stage for stage, _, _ in stages} == {"Fetching travel times along the roads"}


def test_a_cancelled_or_failed_preparation_leaves_nothing_behind(base, tmp_path, empty_store):
    def cancel(stage, done, total):
        if stage.startswith("Reading the streets"):
            raise Cancelled

    import_dataset(write_monaco(tmp_path, 1, 5))
    with pytest.raises(Cancelled):
        add_roads("monaco", EXTRACT, progress=cancel)
    (cut := tmp_path / "cut.osm.pbf").write_bytes(EXTRACT.read_bytes()[:300_000])
    with pytest.raises(InputError, match=r"could not prepare .*cut.osm.pbf.* cut off"):
        add_roads("monaco", cut)
    assert not [path for path in Store().extracts.iterdir() if path.is_dir()]


def test_a_command_that_used_an_extract_ends_with_its_own_words(base, tmp_path, empty_store):
    command = [sys.executable, "-m", "invroute", "data", "import", write_monaco(tmp_path, 2, 10), "--roads", EXTRACT]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert said.splitlines()[-1].startswith("Next, ")


def test_routes_outside_the_map_are_refused(server, tmp_path, empty_store):
    for roads in (server, EXTRACT):
        with pytest.raises(InputError, match="covers another area"):
            import_dataset(write_log(tmp_path), roads=roads)


def test_a_stop_at_sea_falls_back_whatever_the_servers_limits(base, both, tmp_path, empty_store):
    path = write_monaco(tmp_path, 1, 30)
    with path.open("a") as file:
        file.write("M0,2022-01-01,yacht,30,43.72,7.44,Z4,Dropoff\n")
    limits = ("--max-table-size", "9", "--max-viaroute-size", "7", "--default-radius", "500")
    with routed(base, *limits) as (strict, _):
        sets = [import_dataset(path, name=name, roads=roads) for name, roads in (("a", strict), ("b", EXTRACT))]
        for data in sets:
            route = only_route(data)
            assert [route.stop_ids[stop] for stop in np.flatnonzero(data.streets.fallbacks(route).off_road)] == [
                "yacht"
            ]
            lines = data.streets.fetch_lines(route, legs_of(route, [route.sequence]))
            assert [len(line) > 0 for line in lines.values()] == [True] * 29 + [False] * 2
    assert np.array_equal(*(data.travel_times(only_route(data)) for data in sets))


def test_both_forms_report_the_same_pairs_with_no_path(base, tmp_path):
    # OSRM moves a stop off any small network of its own, unless it is told that none is small.
    fragmented = build(tmp_path, "--small-component-size", "1")
    places = as_places(np.random.default_rng(0).uniform((43.72, 7.39), (43.77, 7.46), (100, 2)))
    with routed(fragmented) as (url, _):
        routers = Server(RoadSource.named(url), Patience(), lambda: None), Extract(tmp_path)
        served, extracted = (Questions(router, "OSRM").table(places) for router in routers)
        start, end = np.argwhere(np.isnan(served.seconds) & ~served.off_road & ~served.off_road[:, None])[0]
        hop = tuple(places[[start, end]].ravel().tolist())
        assert [len(next(Questions(router, "OSRM").lines([hop]))[hop]) for router in routers] == [0, 0]
    assert np.array_equal(served.seconds, extracted.seconds, equal_nan=True)


def test_a_server_that_is_killed_midway_loses_nothing(base, server, tmp_path, empty_store, monkeypatch):
    monkeypatch.setattr(fetching, "PATIENCE", Patience(pauses=(0.01,)))
    path, steps = write_monaco(tmp_path, 30, 110), []
    with routed(base) as (url, process), pytest.raises(InputError, match="routes are kept"):
        import_dataset(
            path, roads=url, progress=lambda stage, done, _: "roads" in stage and done >= 12 and process.kill()
        )
    with routed(base, port=urlsplit(url).port):
        data = import_dataset(path, roads=url, progress=lambda stage, done, _: "roads" in stage and steps.append(done))
    whole = import_dataset(path, name="whole", roads=server)
    assert steps[0] >= 12
    assert all(np.array_equal(data.travel_times(route), whole.travel_times(route)) for route in data.train + data.test)
