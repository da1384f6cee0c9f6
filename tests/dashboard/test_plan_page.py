from dataclasses import replace

import pytest

from invroute_dashboard import state
from tests.dashboard.visiting import drawings, finished, open_link, words
from tests.fleet.logs import history, opened, orders


@pytest.fixture
def use(tmp_path, monkeypatch, empty_store):
    def use_rows(rows, **options):
        data = opened(tmp_path, rows, **options)
        monkeypatch.setattr(state, "dataset", lambda: data)
        return data

    return use_rows


def figures(app):
    return {metric.label: metric.value for metric in app.metric}


def titles(app):
    return [panel["title"] for content in drawings(app) for panel in content["panels"]]


def test_a_past_day_is_shown_three_ways_and_the_dial_moves_ours(use):
    app = open_link("plan", data=use(history(8, depot=False)).name)
    assert titles(app) == ["Planner", "Learned", "Shortest"]
    assert (figures(app)["Same legs"], figures(app)["Changed vehicle"]) == ("100%", "0 of 15")
    app.select_slider[0].set_value(0.0)
    assert figures(finished(app))["Changed vehicle"] == f"{len(app.dataframe[0].value)} of 15" != "0 of 15"
    next(button for button in app.button if button.label == "Plan all 2 days").click()
    assert finished(app).dataframe[1].value["Plan"].tolist() == ["Learned costs", "Shortest plan", "Markov baseline"]


def test_new_orders_on_a_schematic_follow_the_fleet_that_is_set(use):
    rows = [{name: cell for name, cell in one.items() if name not in ("lat", "lng")} for one in history(7) + orders()]
    app = open_link("plan", data=use(rows, times=True).name, view="New orders")
    assert (titles(app), figures(app)["Vehicles"]) == (["Learned", "Shortest"], "3")
    assert drawings(app)[0]["schematic"] and not drawings(app)[0]["tiles"]
    app.number_input(key="plan vehicles").set_value(2)
    app.number_input(key="plan capacity").set_value(8)
    assert figures(finished(app))["Orders placed"] == "16 of 18"
    assert "2 orders could not be placed" in words(app)


def test_a_log_with_no_dates_is_told_what_it_lacks(use, monkeypatch):
    data = use(history(2))
    undated = data.with_routes([replace(route, date=None) for route in data.train], [])
    monkeypatch.setattr(state, "dataset", lambda: undated)
    assert "has a date" in words(open_link("plan", data=data.name))
