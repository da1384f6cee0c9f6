"""Roads on the pages: who may name them, and maps that never wait for them."""

import pytest

from invroute.data import import_dataset
from invroute.data.roads.source import RoadSource
from invroute.data.store.datasets import Store
from invroute_dashboard import state
from invroute_dashboard.hosting import HOST
from tests.dashboard.visiting import drawings, finished, open_link, run, words
from tests.data.roads.grid_town import FIELD, grid_town, write_log


@pytest.fixture
def town(empty_store):
    with grid_town() as running:
        yield running


def marks(app, kind):
    layers = drawings(app)[0]["panels"][0]["layers"]
    return [row for layer in layers if layer["@@type"] == kind for row in layer["data"]]


def points_a_line(app):
    return {len(row["path"]) for row in marks(app, "PathLayer")}


def button(app, label):
    return next((each for each in app.button if each.label == label), None)


def address_field(app):
    return next((field for field in app.text_input if "address" in field.label), None)


def test_the_owner_gives_roads_switches_to_straight_lines_and_removes_them(town, tmp_path):
    import_dataset(write_log(tmp_path, 4, 4))
    app = open_link("data", data="town")
    assert points_a_line(app) == {3} and not town.requests and not app.toggle
    run(address_field(app).set_value(town.url).root)
    button(app, "Fetch the roads").click()
    assert points_a_line(finished(finished(app))) == {9}
    app.toggle[0].set_value(False)
    assert points_a_line(run(app)) == {3}
    button(app, "Remove the roads").click()
    assert not finished(finished(app)).toggle and Store().entry("town").times_estimated


def test_a_map_does_not_wait_for_a_silent_server_and_fetches_only_what_it_shows(town, tmp_path):
    import_dataset(write_log(tmp_path, 12, 4), roads=town.url)
    town.requests.clear()
    town.mishaps = ["silence"]
    app = open_link("data", data="town", finish=False)
    assert points_a_line(app) == {3} and "The streets are on their way" in words(app)
    town.released.set()
    assert points_a_line(finished(app)) == {9} and "on their way" not in words(app)
    assert len(town.requests) == 1 + 4


def test_a_map_marks_stops_off_the_road_and_says_when_the_server_is_gone(town, tmp_path):
    import_dataset(write_log(tmp_path, 4, 4, moved=[FIELD]), roads=town.url)
    town.stop()
    app = open_link("data", data="town")
    assert {(row["text"], *row["position"]) for row in marks(app, "TextLayer")} == {("No road", *FIELD[::-1])}
    assert "Some legs are drawn straight" in words(app) and "cannot be reached" in words(app)


@pytest.mark.slow
def test_plan_follows_the_demo_citys_streets():
    app = open_link("plan")
    corners = {tuple(point) for row in marks(app, "PathLayer") for point in row["path"]}
    stops = {tuple(row["position"]) for row in marks(app, "ScatterplotLayer")}
    assert len(corners - stops) > 2 * len(stops) > 0


@pytest.mark.slow
def test_playback_follows_the_demo_citys_streets():
    app = open_link(epochs="0")
    [trail] = marks(app, "TrailLayer")
    assert min(map(len, trail["legs"])) >= 4 and max(map(len, trail["legs"])) > 10


@pytest.fixture
def visitor(town, tmp_path, monkeypatch):
    """The store of a shared server's visitor, with one upload."""
    store = Store(Store().home / "visitors" / "one")
    monkeypatch.setattr(HOST, "shared", True)
    monkeypatch.setattr(state, "visitor_store", lambda: store)
    import_dataset(write_log(tmp_path, 4, 4), store=store)
    return store


def test_a_visitor_can_use_only_the_hosts_roads_and_never_sees_their_address(town, visitor, monkeypatch):
    app = open_link("data", data="town")
    assert not address_field(app) and not any("roads" in each.label for each in app.button)
    monkeypatch.setattr(HOST, "roads", RoadSource.named(town.url))
    town.always = (404,)
    button(run(app), "Use this server's roads").click()
    assert "does not answer as OSRM does" in words(finished(app)) and "127.0.0.1" not in words(app)
    town.mishaps = [None] * 4
    button(app, "Use this server's roads").click()
    assert "Some legs are drawn straight" in words(finished(finished(app))) and "127.0.0.1" not in words(app)
    assert visitor.entry("town").road_source == HOST.roads and not address_field(app)


def test_a_visitor_cannot_change_the_hosts_data_set(town, visitor, tmp_path, monkeypatch):
    monkeypatch.setattr(HOST, "opened", import_dataset(write_log(tmp_path, 4, 4), name="hosts", roads=town.url))
    monkeypatch.setattr(HOST, "roads", RoadSource.named(town.url))
    app = open_link("data", data="hosts")
    assert points_a_line(app) == {9} and not any("roads" in each.label for each in app.button)


def test_plan_goes_by_estimates_while_the_server_is_gone(town, tmp_path):
    import_dataset(write_log(tmp_path, 8, 4, a_day=2), roads=town.url)
    town.always = (404,)
    app = finished(open_link("plan", data="town"))
    assert "with estimated times" in words(app) and not app.error and drawings(app)
    town.always = None
    button(app, "Try the roads again").click()
    assert "with estimated times" not in words(finished(finished(app))) and drawings(app)
