"""Links made with release 4cb91d6 keep working: each page's address, and each URL parameter with its values."""

import json
from dataclasses import replace

import pytest

from invroute.data import import_dataset
from invroute.studies.catalogue import STUDIES, StudyRun
from invroute.teaching import Scene, scene_story
from invroute_dashboard.animation import story_payload
from invroute_dashboard.links import settings_from_query
from tests.dashboard.visiting import drawings, open_link, words, write_log

ADDRESSES = {
    "": "Compare",
    "compare": "Compare",
    "explore": "Explore",
    "train": "Train",
    "how-it-learns": "How it learns",
    "what-if": "What if",
    "studies": "Studies",
    "data": "Data",
}
SOLVERS = ("native", "gurobi", "cpsat", "ortools", "lkh")
MOVE = {"depot": "Northgate", "origin": "A-1.1A", "destination": "A-1.2A", "penalty": 2.0}
# The last value of each differs from its default.
SETTINGS = {
    "model": ("paper", "features", "general"),
    "epochs": (0, 1),
    "step_size": (0.001,),
    "schedule": ("inverse", "constant", "inverse-sqrt"),
    "update": ("standard", "exponentiated", "adagrad"),
    "order": ("reshuffled", "sampled", "given"),
    "average": ("weighted", "mean", "last"),
    "patience": (None, 2),
    "margin": (0.5,),
    "nonnegative": (True, False),
    "seed": (3,),
    "area_penalty": (0, 0.3),
    "region_penalty": (0, 0.1),
    "difference_penalty": (0, 3.0),
    "difference_rule": ("sum", "count"),
    "moves": ([MOVE | {"penalty": None}], [MOVE]),
    "scales": ([["Layout", 0.5]],),
    "start": ("euclidean", "uniform"),
    "share": (0.5,),
    "solver": SOLVERS,
    "stop_solver": SOLVERS,
    "time_limit": (5.0,),
}
TRIED = {
    "area_penalty": 0.01,
    "region_penalty": 0.03,
    "difference_penalty": 10.0,
    "difference_rule": "sum",
    "moves": [MOVE | {"penalty": None}],
    "scales": [["Layout", 2.0]],
    "solver": "cpsat",
    "stop_solver": "ortools",
    "time_limit": 2.0,
}
STUDY_TITLES = (
    "Time windows",
    "Tailored against general",
    "Share of the data",
    "Solvers",
    "Starting weights",
    "Noise on the weights",
    "Online learning",
)
STEPS = {
    "exponentiated": "0.000002 0.000005 0.00001 0.00002 0.00005 0.0001 0.0002 0.0005 0.001 0.01 0.1",
    "standard": "0.02 0.05 0.1 0.2 0.5 1 2 5 10 100 1000",
}


def as_text(value):
    return value if isinstance(value, str) else json.dumps(value)


def as_json(settings, names):
    return {name: json.loads(json.dumps(settings.to_json()[name])) for name in names}


def titles(app):
    return [panel["title"] for panel in drawings(app)[0]["panels"]]


@pytest.fixture(scope="module")
def data(small_demo, tmp_path_factory):
    """The name of a small stored data set."""
    folder = tmp_path_factory.mktemp("links")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("INVROUTE_HOME", str(folder / "store"))
        patch.setattr(StudyRun, "run", lambda *arguments, **options: None)  # A study would take minutes.
        yield import_dataset(write_log(folder / "linked.csv", (*small_demo.train, *small_demo.test))).name


@pytest.mark.parametrize(("address", "title"), ADDRESSES.items())
def test_an_address_opens_its_page(data, address, title):
    assert open_link(address, data=data, finish=False).title[0].value == title


def test_data_depot_and_route_choose_what_is_shown(data, small_demo):
    for route in small_demo.test[-2:]:
        app = open_link(data=data, depot="Southfield", route=route.id)
        assert [box.value for box in app.selectbox[:3]] == [data, "Southfield", route.id]
        south_west = drawings(app)[0]["bounds"][0]
        assert south_west == pytest.approx(route.drop_offs.min(axis=0)[::-1], abs=3e-4)


@pytest.mark.parametrize("name", SETTINGS)
def test_a_setting_accepts_its_values(name):
    for value in SETTINGS[name]:
        settings, refused = settings_from_query({name: as_text(value)}, max_epochs=20)
        assert (as_json(settings, [name]), refused) == ({name: value}, [])


def test_settings_and_tried_settings_reach_the_pages_and_stay_in_the_link(data):
    chosen = {name: values[-1] for name, values in SETTINGS.items()}
    query = {name: as_text(value) for name, value in chosen.items()}
    query |= {f"try_{name}": as_text(value) for name, value in TRIED.items()}
    app = open_link("data", data=data, finish=False, **query)
    choices = app.session_state["session"].choices
    assert as_json(choices.settings, chosen) == chosen
    assert as_json(choices.trial, chosen) == chosen | TRIED
    assert not app.toast and app.query_params.keys() >= query.keys()


def test_the_settings_of_a_link_are_those_that_are_trained(data):
    scores = {metric.label: metric.value for metric in open_link("train", data=data, epochs="2").metric}
    assert scores["Epochs done"] == "2 of 2"


@pytest.mark.parametrize("rival", ["Model", "Untrained", "Shortest"])
def test_against_chooses_the_drivers_rival(data, rival):
    assert titles(open_link(data=data, against=rival))[1].startswith(rival)


@pytest.mark.parametrize(("layout", "panels"), [("Side by side", 2), ("Overlaid", 1)])
def test_layout_chooses_one_map_or_two(data, layout, panels):
    assert len(titles(open_link(data=data, layout=layout))) == panels


def test_show_and_habit_each_change_the_map_of_explore(data):
    queries = [{"show": view} for view in ("Zones", "Areas", "Regions", "Routes")] + [{"habit": "true"}]
    maps = [json.dumps(drawings(open_link("explore", data=data, **query))[0]["panels"]) for query in queries]
    assert len(set(maps)) == len(queries)
    assert json.dumps(drawings(open_link("explore", data=data, habit="false"))[0]["panels"]) == maps[0]


@pytest.mark.parametrize(("view", "on_map"), [("Small example", False), ("Whole depot", True)])
def test_view_chooses_the_animation(data, view, on_map):
    assert bool(drawings(open_link("how-it-learns", data=data, view=view))[0]["map"]) == on_map


@pytest.mark.parametrize(("rule", "step"), [("exponentiated", "0.00005"), ("standard", "5")])
def test_a_link_sets_up_the_small_example(rule, step):
    query = {"customers": "4", "vehicles": "3", "capacity": "5", "demands": "1 2 1 3", "scene_seed": "11"}
    query |= {"expert": "1 4 | 2 | 3", "rule": rule.capitalize(), f"{rule}_step": step}
    scene = Scene(customers=4, vehicles=3, capacity=5, demands=(1, 2, 1, 3), seed=11, expert=((1, 4), (2,), (3,)))
    app = open_link("how-it-learns", **query)
    assert drawings(app)[0] == story_payload(scene_story(replace(scene, update=rule, step_size=float(step))))
    assert set(app.select_slider(key=f"{rule}_step").options) >= set(STEPS[rule].split())


@pytest.mark.parametrize(
    ("tab", "sentence"),
    [("Try a change", "Validation score"), ("Sweep", "scored on validation routes"), ("Saved runs", "No run is saved")],
)
def test_tab_opens_its_part_of_what_if(data, tab, sentence):
    assert sentence in words(open_link("what-if", data=data, tab=tab))


def test_mode_chooses_whether_a_change_is_trained_with(data):
    change = {"try_area_penalty": "0", "try_region_penalty": "0", "try_difference_penalty": "0"}
    kept, retrained = (open_link("what-if", data=data, mode=mode, **change) for mode in ("Trained weights", "Retrain"))
    assert kept.metric[0].value != retrained.metric[0].value


@pytest.mark.parametrize("title", STUDY_TITLES)
def test_study_chooses_the_study(data, title):
    [question] = [study.question for study in STUDIES.values() if study.title == title]
    assert open_link("studies", data=data, study=title, finish=False).subheader[0].value == question
