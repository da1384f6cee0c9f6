"""Every page shows a kind of model that the dashboard has never heard of, and routes with no depot or no zones."""

from dataclasses import replace

import numpy as np
import pytest

from invroute.lastmile.kinds import KINDS
from invroute.routes.route import Route
from invroute.studies.catalogue import StudyRun
from invroute_dashboard import state
from tests.dashboard.visiting import drawings, finished, open_link, words
from tests.small_routes import make_data, without_depot
from tests.toy_model import PARTS, registered

PLACES = {
    "compare": ("", {}),
    "overlaid": ("", {"layout": "Overlaid"}),
    "explore": ("explore", {}),
    "explore routes": ("explore", {"show": "Routes"}),
    "train": ("train", {}),
    "animation": ("how-it-learns", {"view": "Whole depot"}),
    "habit": ("what-if", {"try_habit": "0.5"}),
    "rules": ("what-if", {"tab": "Rules"}),
    "teach": ("what-if", {"tab": "Teach"}),
    "trial": ("what-if", {"tab": "Tuning"}),
    "data": ("data", {}),
}


def shortened(route):
    """Twenty of its stops, so that a model of single stops trains in a moment."""
    kept = route.sequence[np.linspace(0, len(route.sequence) - 1, 20, dtype=int)]
    lists = {name: tuple(getattr(route, name)[stop] for stop in kept) for name in ("stop_ids", "zone_ids")}
    return Route(
        route.id, route.depot, route.date, **lists, coordinates=route.coordinates[kept], sequence=np.arange(20)
    )


def without_zones(route):
    return replace(route, zone_ids=(None,) * len(route.zone_ids))


SHAPES = {
    "zoned": lambda route: route,
    "bare": without_zones,
    "open": without_depot,
    "open and bare": lambda route: without_zones(without_depot(route)),
}


@pytest.fixture
def use(small_demo, monkeypatch, empty_store):
    """Makes the pages show a few short routes of the given shape."""
    depot = small_demo.select(small_demo.depots[:1])

    def use_shape(shape, train=depot.train[-8:], test=depot.test[:3]):
        parts = ([SHAPES[shape](shortened(route)) for route in routes] for routes in (train, test))
        data = make_data(*parts)
        data = replace(data, name="demo", fingerprint=f"{shape} {data.fingerprint}")
        monkeypatch.setattr(state, "dataset", lambda: data)
        return data

    monkeypatch.setattr(StudyRun, "run", lambda *arguments, **options: None)
    with registered():
        yield use_shape


def labels(app):
    return {widget.label for widget in (*app.selectbox, *app.select_slider, *app.button, *app.metric)}


def press(app, label):
    next(button for button in app.button if button.label.startswith(label)).click()
    return finished(app)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("model", "shape"),
    [
        ("compass", "open and bare"),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in (("compass", "zoned"), ("compass", "bare"), ("paper", "open"), ("features", "open and bare"))
        ),
    ],
)
def test_a_page_draws_any_model_on_any_routes(use, model, shape, place):
    use(shape)
    address, query = PLACES[place]
    app = open_link(address, model=model, **query)
    assert not app.error and not app.toast
    assert drawings(app) or app.get("plotly_chart")
    if "open" in shape and place not in ("animation", "data"):
        assert "Depot Northgate" not in str(drawings(app))


def test_compare_explains_a_model_of_stops_without_a_word_of_zones(use):
    use("bare")
    app = open_link(model="compass")
    assert "Stop pairs in the driver's order" in labels(app) and "zone" not in words(app).lower()
    assert list(app.table[1].value["Cost of this move"]) == [*PARTS, "Total"]


def test_train_offers_a_new_kind_with_only_the_settings_that_apply(use):
    use("zoned")
    app = open_link("train")
    zone_settings = {"Area penalty", "Start", "Solver for zones", "Id difference"}
    assert zone_settings <= labels(app)
    [picker] = [group for group in app.button_group if group.label == "Model"]
    assert picker.options == [kind.label for kind in KINDS.values()]
    picker.set_value("compass").run()
    press(app, "Train")
    assert app.query_params["model"] == "compass" and not zone_settings & labels(app)
    assert all(part in words(app) for part in PARTS)


def test_a_new_kind_is_scaled_saved_swept_and_used_to_predict(use):
    use("bare")
    app = open_link("what-if", model="compass", tab="Tuning")
    assert {slider.label for slider in app.select_slider} == set(PARTS)
    app.select_slider[0].set_value(0.0)
    finished(app).text_input[0].set_value("Flat")
    press(app, "Save")
    [row] = open_link("what-if", tab="Saved runs").dataframe[0].value.to_dict("records")
    assert (row["Name"], row["Model"], row["Changes"]) == ("Flat", "Compass", f"{PARTS[-1]} × 0")
    app = open_link("what-if", model="compass", tab="Sweep")
    assert app.selectbox(key="swept").options == ["Step size", "Epochs", "Share of the data"]
    assert "The best validation score" in words(app)
    assert len(drawings(press(open_link("data", model="compass"), "Predict"))) == 2
    assert not open_link("studies", model="compass", finish=False).error


def test_pages_say_how_the_test_routes_lie_in_time(use, small_demo):
    routes = small_demo.select(small_demo.depots[:1]).train
    use("zoned", train=routes[::2], test=routes[1:6:2])
    for address in ("", "train"):
        text = words(open_link(address))
        assert "3 are from before the last training day" in text
        assert "later" not in text and "earlier" not in text
