"""Which model a data set opens on, Compare's switch and table, and the places model on the pages."""

from html import escape
from itertools import combinations, pairwise

import pytest

from invroute import Settings, evaluate, open_dataset, train
from invroute.data import import_dataset
from invroute.lastmile.explanation import explain
from invroute.tuning.model_choice import standing_labels, standings, verdict
from tests.dashboard.test_any_model import press, shortened, without_zones
from tests.dashboard.visiting import drawings, finished, open_link, run, words, write_log


@pytest.fixture(scope="module", autouse=True)
def stored(small_demo, tmp_path_factory):
    """Short routes, stored as `zoned` with Amazon's zone ids and as `bare` with none."""
    folder, depot = tmp_path_factory.mktemp("choice"), small_demo.select(small_demo.depots[:1])
    routes = [shortened(route) for route in (*depot.train[-8:], *depot.test[:3])]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("INVROUTE_HOME", str(folder / "store"))
        import_dataset(write_log(folder / "zoned.csv", routes))
        import_dataset(write_log(folder / "bare.csv", map(without_zones, routes)))
        yield


@pytest.fixture(scope="module")
def places(stored):
    """The model that Compare shows on `bare`, and its result on one route."""
    data = open_dataset("bare")
    model = train(data, Settings(model="places"))
    return model, data, evaluate(model, data).results[data.test[0].id]


def model_of(app):
    """The model in use, and the one that the URL names."""
    return app.session_state["session"].choices.settings.model, app.query_params.get("model")


def figures(app):
    return {metric.label: metric.value for metric in app.metric}


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"data": "zoned"}, ("paper", None)),
        ({"data": "bare"}, ("places", "places")),
        ({"data": "bare", "model": "paper"}, ("paper", "paper")),
        ({"data": "bare", "model": "nonsense"}, ("places", "places")),
        ({"data": "bare", "epochs": "1"}, ("paper", "paper")),
        ({"data": "bare", "try_area_penalty": "0.1"}, ("paper", "paper")),
    ],
)
def test_a_link_opens_on_the_model_that_suits_its_data_unless_it_names_settings(query, expected):
    assert model_of(open_link("explore", finish=False, **query)) == expected


def test_a_page_that_opens_no_data_keeps_the_links_model():
    assert model_of(open_link("how-it-learns", data="bare", model="paper", finish=False)) == ("paper", "paper")


def test_another_data_set_opens_on_its_own_model():
    app = open_link("explore", data="zoned", epochs="1", finish=False)
    for name, expected in (("bare", ("places", "places")), ("zoned", ("paper", None))):
        app.selectbox[0].set_value(name)
        assert model_of(run(app)) == expected and "epochs" not in app.query_params


def test_a_poor_fit_has_a_button_in_place_of_a_flag_and_no_zone_error():
    app = open_link(data="bare", model="paper")
    assert "These routes have no zones" in words(app) and "--model" not in words(app)
    assert "Zone error" not in {*figures(app), *app.dataframe[0].value}
    assert "Zone error" in figures(open_link(data="zoned"))
    assert model_of(press(app, "Use the places model")) == ("places", "places")


def test_the_table_has_the_engines_figures_and_one_job_serves_everyone():
    rows = list(standings(open_dataset("bare")))
    scores = {row.name: f"{row.evaluation.score:.4f}" for row in rows}
    ann, bob = (open_link(data="bare", table=True, **query) for query in ({}, {"model": "general", "epochs": "1"}))
    assert ann.session_state["job standings"] is bob.session_state["job standings"]
    expected = [scores[name] for name in standing_labels()]
    assert [cell.strip("*") for cell in ann.table[0].value["Estimated score"]] == expected
    assert verdict(rows) in words(ann)
    own, *others = bob.table[0].value.values.tolist()
    assert "General, your settings" in own[0] and [row[1] for row in others] == expected


def test_the_table_is_not_started_before_the_first_map():
    app = open_link(data="zoned", finish=False)
    if not drawings(app):
        assert app.session_state["job training"].wait(100)
        run(app)
    assert drawings(app) and "job standings" not in app.session_state
    assert "job standings" in finished(app).session_state


def test_the_headline_counts_legs_pairs_and_minutes(places):
    *_, result = places
    driven, predicted = result.route.sequence.tolist(), result.prediction.sequence.tolist()
    legs = set(pairwise(driven)) & set(pairwise(predicted))
    pairs = set(combinations(driven[1:], 2)) & set(combinations(predicted[1:], 2))
    shown = figures(open_link(data="bare", route=result.route.id))
    assert shown["Same legs as the driver"] == f"{len(legs)} of 19"
    assert shown["Stop pairs in the driver's order"] == f"{len(pairs) / (19 * 18 / 2):.0%}"
    assert shown["Estimated minutes"].startswith(f"{result.minutes:.0f} ")
    assert f"driver {result.driver_minutes:.0f}" in shown["Estimated minutes"]


def test_why_leads_with_the_largest_forks_and_offers_the_rest(places):
    model, data, result = places
    forks = explain(model, data, result.prediction).forks
    app = open_link(data="bare", route=result.route.id)
    assert len(app.radio[0].options) == 4 < len(forks)
    assert app.radio[0].value == max(forks, key=lambda fork: fork.costs.total_extra).origin
    next(toggle for toggle in app.toggle if toggle.key == "all forks").set_value(True)
    assert len(run(app).selectbox[-1].options) == len(forks)


@pytest.mark.parametrize("name", ["bare", "zoned"])
def test_the_strip_of_a_model_of_stops_has_stops(name):
    route = open_dataset(name).test[0]
    driver, model = drawings(open_link(data=name, model="places", route=route.id))[0]["strip"]["orders"]
    assert driver == [route.stop_ids[stop] for stop in route.visits(route.sequence)]
    assert sorted(model) == sorted(driver)


def test_train_shows_the_flow_and_the_weights_in_words(places):
    model, data, _ = places
    learned = model.costs.learned(data.depots[0])
    app = open_link("train", data="bare")
    heads = [row for layer in drawings(app)[0]["panels"][0]["layers"] for row in layer["data"] if "angle" in row]
    assert heads and {tuple(row["position"]) for row in heads} <= set(map(tuple, learned.flow.heads[:, ::-1].round(6)))
    strongest = max(learned.weights, key=lambda weight: abs(weight.effect))
    assert escape(strongest.label) in "".join(element.proto.body for element in app.get("html"))


def test_what_if_scales_each_part_of_the_places_model(places):
    model, *_ = places
    sliders = {slider.label for slider in open_link("what-if", data="bare", tab="Try a change").select_slider}
    assert sliders >= set(model.kind.scalable_parts)


def test_explore_shows_no_areas_regions_or_quality_where_there_are_none():
    bare, zoned = (open_link("explore", data=name) for name in ("bare", "zoned"))
    assert figures(zoned).keys() - figures(bare).keys() == {"Areas", "Regions"}
    assert bare.button_group[0].options == ["Zones", "Routes"]
    assert "Quality" not in bare.dataframe[0].value
