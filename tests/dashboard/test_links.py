import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from invroute import Move, Rule, Settings
from invroute_dashboard.links import SETTING_NAMES, settings_from_query, settings_to_query
from invroute_dashboard.text import distance

NONSENSE = st.text() | st.sampled_from(
    ["NaN", "1e999", "[1]", "[[1,2]]", "{}", "null", "true", "-1", "[" * 5000, "9" * 400]
)


@pytest.mark.parametrize(
    "chosen",
    [
        Settings(),
        Settings(model="general", area_penalty=1.0),
        Settings(model="features", scales=[("Layout", 0.5)], moves=[Move("D", "a&b", "c")], patience=2),
    ],
)
def test_settings_survive_the_url(chosen):
    assert settings_from_query(settings_to_query(chosen), 100) == (chosen, [])


def test_only_the_nonsense_is_dropped():
    query = {"epochs": "101", "share": "0.5", "update": "x"}
    assert settings_from_query(query, 100) == (Settings(share=0.5), ["epochs", "update"])


@given(st.dictionaries(st.sampled_from(SETTING_NAMES), NONSENSE))
@settings(derandomize=True, deadline=None, max_examples=300)
def test_any_url_gives_settings_that_survive_it(query):
    chosen, _ = settings_from_query(query, 100)
    assert {chosen} == {settings_from_query(settings_to_query(chosen), 100)[0]}


def test_penalties_as_distances():
    assert [distance(value) for value in (0.0005, 0.01, 1, 10)] == ["50 m", "1 km", "100 km", "1,000 km"]


def test_explores_habit_is_not_taken_for_the_dial():
    assert settings_from_query({"habit": "true"}, max_epochs=20) == (Settings(), [])


def test_a_link_holds_the_dial_and_those_rules_that_fit():
    small, large = (Rule("first", shapely.Point(5, 52).buffer(0.01, quad_segs=corners), 3) for corners in (2, 100))
    for rule, kept in ((small, (small,)), (large, ())):
        query = settings_to_query(Settings(habit=0.4, rules=[rule]), Settings(), "try_")
        assert settings_from_query(query, 20, Settings(), "try_") == (Settings(habit=0.4, rules=kept), [])
