"""Travel times from a server: in pieces, stored, carried on, and with estimates where the roads give none."""

import pickle
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from invroute import Cancelled, ImportOptions, InputError, open_dataset
from invroute.data import add_roads, import_dataset
from invroute.data.roads.adding import remove_roads
from invroute.data.store.datasets import Store
from invroute.routes.geography import estimate_travel_times
from tests.data.roads.grid_town import FIELD, ISLAND, grid_town, seconds_between, write_log
from tests.data.samples import write_layout, write_table
from tests.support import ROOT


def routes_of(data):
    return [*data.train, *data.test]


def has_the_towns_times(data, factor=1):
    return all(
        np.array_equal(data.travel_times(route), factor * seconds_between(route.coordinates, route.coordinates))
        for route in routes_of(data)
    )


@pytest.mark.parametrize(("limit", "stops", "questions"), [(100, 100, 1), (100, 101, 4), (100, 230, 9), (7, 20, 16)])
def test_tables_come_in_pieces_that_fit_the_servers_limit(town, tmp_path, limit, stops, questions):
    town.limit = limit
    data = import_dataset(write_log(tmp_path, 1, stops), roads=town.url)
    assert has_the_towns_times(data)
    assert len(town.requests) == questions + (2 if limit < 100 else 0)


def test_stored_times_outlive_the_server_and_the_stored_copy(town, tmp_path):
    import_dataset(write_log(tmp_path), roads=town.url)
    town.stop()
    data = open_dataset("town")
    assert has_the_towns_times(data) and has_the_towns_times(pickle.loads(pickle.dumps(data)))
    assert not data.times_estimated
    assert not any("estimate" in note or town.url in note for note in data.notes)
    Store().remove("town")
    assert has_the_towns_times(data) and has_the_towns_times(pickle.loads(pickle.dumps(data)))
    assert not list(Store().home.rglob("*.sqlite"))


def test_questions_hold_each_place_once_and_not_the_order_driven(town, tmp_path):
    data = import_dataset(write_log(tmp_path, 1, moved=[(52.01, 5.01)] * 2), roads=town.url)
    [(_, places)] = town.requests
    assert places.tolist() == np.unique(routes_of(data)[0].coordinates, axis=0).tolist()
    assert has_the_towns_times(data)


def test_a_stored_data_set_is_given_roads_and_loses_them_again(town, tmp_path):
    path = write_log(tmp_path)
    before = import_dataset(path)
    path.unlink()
    assert not town.requests
    data = add_roads("town", town.url, profile="bicycle")
    assert has_the_towns_times(data) and data.fingerprint != before.fingerprint
    assert all("/table/v1/cycling/" in path for path in town.paths)
    remove_roads(Store(), "town")
    after = open_dataset("town")
    assert (after.fingerprint, after.notes, after.times_estimated) == (before.fingerprint, before.notes, True)
    assert after.streets is None and not list(Store().home.rglob("*.sqlite"))


def test_only_new_routes_are_fetched(town, tmp_path):
    import_dataset(write_log(tmp_path, 6), roads=town.url)
    import_dataset(write_log(tmp_path, 8), roads=town.url)
    assert len(town.requests) == 8
    write_log(tmp_path, 9)
    data = open_dataset("town")
    assert (len(routes_of(data)), len(town.requests)) == (9, 9) and has_the_towns_times(data)


def test_an_import_that_names_no_roads_sends_nothing(town, tmp_path):
    import_dataset(write_log(tmp_path, 6), roads=town.url)
    assert import_dataset(write_log(tmp_path, 8)).streets is None
    assert len(town.requests) == 6


def test_afresh_asks_again(town, tmp_path):
    first = import_dataset(write_log(tmp_path), roads=town.url)
    town.slowness = 2
    assert add_roads("town", town.url).fingerprint == first.fingerprint
    again = add_roads("town", town.url, afresh=True)
    assert has_the_towns_times(again, 2) and again.fingerprint != first.fingerprint
    assert has_the_towns_times(first)


def test_a_cancelled_import_carries_on(town, tmp_path):
    def cancel(stage, done, total):
        if "roads" in stage and done >= 12:
            raise Cancelled

    path = write_log(tmp_path, 20)
    with pytest.raises(Cancelled):
        import_dataset(path, roads=town.url, progress=cancel)
    assert "town" not in Store()
    assert has_the_towns_times(import_dataset(path, roads=town.url))
    assert len(town.requests) == 20


@pytest.mark.parametrize("radius", [np.inf, 1000])
def test_stops_off_the_road_and_pairs_with_no_path_are_estimated_and_counted(town, tmp_path, radius):
    town.radius = radius
    data = import_dataset(write_log(tmp_path, 3, 10, moved=[FIELD, ISLAND]), roads=town.url)
    route = data.train[0]
    field, island = route.stop_ids.index("S0-1"), route.stop_ids.index("S0-2")
    estimated = np.zeros((10, 10), bool)
    estimated[[field, island]] = estimated[:, [field, island]] = True
    np.fill_diagonal(estimated, False)
    roads, guesses = seconds_between(route.coordinates, route.coordinates), estimate_travel_times(route.coordinates)
    assert np.array_equal(data.travel_times(route), np.where(estimated, guesses.round(1), roads))
    fallbacks = data.streets.fallbacks(route)
    assert np.flatnonzero(fallbacks.off_road).tolist() == [field] and np.array_equal(fallbacks.pairs, estimated)
    notes = " ".join(data.notes)
    assert "of 3 of the 27 stops, such as stop 'S0-1'" in notes and "no path for 48 of the 216 pairs" in notes


def test_a_depot_beyond_the_map_is_named(town, tmp_path):
    path = write_log(tmp_path)
    path.write_text(path.read_text().replace("52.0,5.0,Depot", "52.08,5.0,Depot"))
    [note] = [note for note in import_dataset(path, roads=town.url).notes if "No road" in note]
    assert "of the depot of 'depot'" in note


def test_the_wrong_map_is_refused_at_once_and_its_answers_are_forgotten(town, tmp_path):
    path, town.north = write_log(tmp_path, 28), 40.0
    with pytest.raises(InputError, match=r"Most stops .* covers another area"):
        import_dataset(path, roads=town.url)
    assert len(town.requests) == 12 and "town" not in Store() and not list(Store().home.rglob("*.sqlite"))
    town.north = 53.0
    assert has_the_towns_times(import_dataset(path, roads=town.url))


def test_a_refusal_leaves_the_stored_data_set_as_it_was(town, tmp_path):
    before = import_dataset(write_log(tmp_path, 3, 6, moved=[(52.02, 5.06 + step / 100) for step in range(3)]))
    with pytest.raises(InputError, match=r"most pairs of stops \(54 of the 90 .* no path by car"):
        add_roads("town", town.url)
    assert open_dataset("town").fingerprint == before.fingerprint


def test_the_datas_own_times_are_kept(town, tmp_path):
    path, ids = write_log(tmp_path, 1, 3), ["S0-0", "S0-1", "S0-2"]
    matrix = write_table(tmp_path, [["id", *ids], *([a, *(2 * (a != b) for b in ids)] for a in ids)], "km.csv")
    data = import_dataset(path, options=ImportOptions(times=matrix, times_unit="km"), roads=town.url)
    assert data.travel_times(routes_of(data)[0])[0].tolist() == [0, 256, 256]
    assert data.streets and any("own travel times are kept" in note for note in data.notes)


def test_the_challenges_times_are_kept(town, tmp_path):
    town.north = 90
    write_layout(tmp_path / "challenge")
    plain = import_dataset(tmp_path / "challenge")
    data = add_roads(plain.name, town.url)
    assert all(np.array_equal(data.travel_times(route), plain.travel_times(route)) for route in routes_of(data))


@pytest.mark.parametrize("content", [None, b"", b"not a database" * 100])
def test_a_lost_or_damaged_road_file_is_named_and_can_be_fetched_again(town, tmp_path, content):
    import_dataset(write_log(tmp_path), roads=town.url)
    [file] = Store().home.rglob("*.sqlite")
    file.unlink()
    if content is not None:
        file.write_bytes(content)
    with pytest.raises(InputError, match=r"roads of town .* damaged. Fetch them again with `invroute data roads town`"):
        open_dataset("town")
    assert has_the_towns_times(add_roads("town", town.url))


def test_a_road_file_of_a_newer_format_is_left_alone(town, tmp_path):
    import_dataset(write_log(tmp_path), roads=town.url)
    [file] = Store().home.rglob("*.sqlite")
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA user_version = 2")
    content = file.read_bytes()
    for attempt in (lambda: open_dataset("town"), lambda: add_roads("town", town.url)):
        with pytest.raises(InputError, match="newer invroute, in format 2"):
            attempt()
    assert file.read_bytes() == content


def test_a_road_file_of_format_1_opens_whole(tmp_path):
    data = Store(shutil.copytree(ROOT / "tests" / "stored" / "roads-1", tmp_path / "store")).load("town")
    route = data.train[0]
    assert data.streets.fallbacks(route).off_road.tolist() == [False, True, False, False]
    near = route.coordinates[[0, 2, 3]]
    assert np.array_equal(data.travel_times(route)[np.ix_([0, 2, 3], [0, 2, 3])], seconds_between(near, near))
    assert data.streets.known_lines(route, [(2, 3)])[2, 3].tolist()[1] == [near[2, 0], near[1, 1]]


def test_each_server_has_answers_of_its_own(town, tmp_path):
    import_dataset(write_log(tmp_path), roads=town.url)
    with grid_town() as other:
        other.slowness = 2
        assert has_the_towns_times(add_roads("town", other.url), 2)
    assert has_the_towns_times(add_roads("town", town.url)) and len(town.requests) == 6
