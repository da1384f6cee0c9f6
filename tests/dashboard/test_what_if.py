"""What if's tabs Habit, Rules and Teach, without a browser. tests/browser draws and drags."""

import json
from dataclasses import replace

import pytest

from invroute import Settings, evaluate, train
from invroute.data.store import Store
from invroute.lastmile.rules.geojson import rules_to_geojson
from invroute.tuning.saved_runs import SavedRuns
from invroute_dashboard import state
from tests.dashboard.visiting import drawings, finished, open_link, run, words
from tests.lastmile.every_kind import scattered
from tests.lastmile.test_rules import area, barrier
from tests.small_routes import make_data

ROUTES = [scattered(seed, 20) for seed in range(11)]
RULES = [area("first", 0.6, 0.3, 1, 0.7), barrier((0.5, -5), (0.5, 5))]


@pytest.fixture
def use(monkeypatch, empty_store):
    def use_data(train=ROUTES[:8], test=ROUTES[8:], **facts):
        data = make_data(train, test)
        data = replace(data, name="demo", fingerprint=f"{data.fingerprint} {facts} {data.scorable}", **facts)
        monkeypatch.setattr(state, "dataset", lambda: data)
        return data

    return use_data


def figure(app, label):
    return next(metric.value for metric in app.metric if metric.label.startswith(label))


def press(app, label):
    next(button for button in app.button if button.label.startswith(label)).click()
    return finished(app)


def with_rules(rules, **query):
    return open_link("what-if", tab="Rules", try_rules=json.dumps(rules_to_geojson(rules)), **query)


def test_the_page_opens_on_the_price_of_habit_and_the_dial_reaches_the_link(use):
    data = use()
    app = open_link("what-if")
    assert app.subheader[0].value == "What do our drivers' habits cost?" and drawings(app) and app.get("plotly_chart")
    app.select_slider[0].set_value(0.2)
    expected = evaluate(train(data).but(habit=0.2), data)
    assert figure(finished(app), "Minutes a route") == f"{expected.minutes:.1f}"
    assert expected.effects.of_dial() in words(app) and app.query_params["try_habit"] == "0.2"


def test_estimates_are_called_so_and_routes_without_drivers_give_way_to_validation_routes(use):
    use(test=[ROUTES[9].blind()], times_estimated=True)
    app = open_link("what-if")
    assert "On 2 validation routes, drivers take an estimated" in words(app) and figure(app, "Estimated minutes")


def test_a_control_that_can_do_nothing_is_not_shown(use):
    lone = [scattered(seed, 1) for seed in range(100, 105)]
    use(lone[:4], lone[4:], schematic=True)
    app = open_link("what-if")
    assert not app.select_slider and "Rules" not in [tab.label for tab in app.tabs]
    assert not [button for button in open_link("what-if", tab="Teach").button if button.label != "Save"]


def test_rules_from_a_link_are_costed_changed_and_removed(use):
    data = use()
    app = with_rules(RULES)
    expected = evaluate(train(data).but(rules=RULES), data)
    assert figure(app, "Minutes a route") == f"{expected.minutes:.1f}"
    assert "Rule 2 (barrier) is not kept on 3 routes" in words(app)
    assert sorted(app.dataframe[0].value["Route"]) == ["r10", "r8", "r9"]
    app.toggle[0].set_value(False)
    finished(app).number_input[0].set_value(4.0)
    assert finished(app).session_state["session"].choices.rules == (
        RULES[0].but(enabled=False),
        RULES[1].but(minutes=4),
    )
    assert press(app, "Remove").session_state["session"].choices.rules == (RULES[1].but(minutes=4),)


def test_a_shape_that_the_map_cannot_edit_is_still_drawn_and_rules_too_long_for_a_link_say_so(use):
    use()
    app = with_rules([RULES[0].but(geometry=RULES[0].geometry.buffer(0.001, quad_segs=100))])
    [drawing] = drawings(app)
    assert not drawing["editing"]["shapes"] and "1 · First" in json.dumps(drawing["panels"], ensure_ascii=False)
    assert "too long for the page's link" in words(app) and "try_rules" not in app.query_params


def test_a_saved_run_shows_its_minutes_and_gives_its_dial_and_rules_back(use):
    use()
    app = with_rules(RULES[:1], try_habit="0.5")
    app.text_input[0].set_value("Market first")
    minutes = figure(press(app, "Save"), "Minutes a route")
    app = open_link("what-if", tab="Saved runs")
    [row] = app.dataframe[0].value.to_dict("records")
    assert (row["Changes"], f"{row['Test minutes']:.1f}") == ("habit 0.5, 1 rule", minutes)
    chosen = press(app, "Use its dial").session_state["session"].choices
    assert (chosen.habit, chosen.rules, chosen.settings) == (0.5, tuple(RULES[:1]), Settings())


@pytest.mark.parametrize("model", ["paper", pytest.param("places", marks=pytest.mark.slow)])
def test_an_edit_is_undone_taught_and_forgotten_and_no_other_visitor_sees_it(use, model):
    use()
    app = open_link("what-if", tab="Teach", model=model)
    before = figure(app, "Minutes")
    assert figure(press(app, "Move after"), "Minutes") != before
    assert figure(press(app, "Undo"), "Minutes") == before
    press(press(app, "Move after"), "Learn from this")
    assert "On 2 validation routes" in words(app)
    assert drawings(app)[0]["panels"][0]["title"] == "The first update"
    assert "On 3 test routes" in words(open_link("what-if", model=model))
    app.text_input[0].set_value("Taught")
    press(app, "Save")
    [saved], _ = SavedRuns(Store()).load()
    assert sorted(saved.test) == ["r10", "r9"]
    assert figure(press(app, "Forget"), "Minutes") == before


def test_a_link_to_a_tool_is_rewritten_and_its_notice_is_shown_once_before_any_style():
    app = open_link("what-if", tab="Sweep", epochs="many", finish=False)
    assert (app.query_params["tab"], app.query_params["tool"]) == ("Tuning", "Sweep")
    toasts_and_styles = app[2]
    assert toasts_and_styles[0].type == "toast"
    assert "The link's epochs could not be used" in toasts_and_styles[0].value
    assert not run(app).toast
