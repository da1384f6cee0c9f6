from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.browser.driving import drawn_map, metric

WIDTH = 400


def boxes(parent, selector):
    found = parent.locator(selector).evaluate_all("parts => parts.map(part => part.getBoundingClientRect().toJSON())")
    return [box for box in found if box["width"]]


def assert_whole_and_apart(parts):
    assert parts and all(box["left"] >= 0 and box["right"] <= WIDTH - 15 for box in parts)
    assert_apart(parts)


def assert_apart(parts):
    for one, other in combinations(parts, 2):
        gaps = (max(one[a] - other[b], other[a] - one[b]) for a, b in (("left", "right"), ("top", "bottom")))
        assert max(gaps) >= 0, f"{one} covers {other}"


@pytest.mark.parametrize("path", ["/", "/?layout=Overlaid", "/explore?show=Routes"])
def test_on_a_phone_each_panel_has_the_full_width_and_nothing_is_covered(path, dashboard, visit):
    maps = drawn_map(visit(dashboard + path, width=WIDTH, height=800, has_touch=True))
    panels = boxes(maps, ".titles > div")
    assert panels and all(min(panel["width"], panel["height"]) > 300 for panel in panels)
    assert_whole_and_apart(boxes(maps, ".title, .legend span, button, select, input, .caption, .scale, .credit"))


@pytest.mark.parametrize("query", ["", "?view=Whole+depot&epochs=1"])
def test_on_a_phone_the_player_keeps_its_controls_and_large_panels(query, dashboard, visit):
    player = visit(f"{dashboard}/how-it-learns{query}", width=WIDTH, height=800).locator(".player")
    expect(player).to_be_visible()
    assert_whole_and_apart(boxes(player, "button, select, input, .legend li, .panel, .position"))
    assert min(box["width"] for box in boxes(player, ".steps .panel")) > 300
    assert min(box["width"] for box in boxes(player, ".goal .panel")) > 160


def test_on_a_phone_compare_opens_on_its_map_and_the_player_keeps_its_buttons_in_reach(dashboard, visit):
    page = visit(dashboard, width=WIDTH, height=800, has_touch=True)
    expect(drawn_map(page).locator(".titles > div").first).to_be_in_viewport(ratio=0.7)
    expect(page.get_by_test_id("stMainMenu")).to_be_in_viewport(ratio=1)

    page.get_by_test_id("stExpandSidebarButton").tap()
    page.get_by_role("link", name="How it learns").tap()
    expect(page.locator(".steps .panel").first).to_be_in_viewport(ratio=0.4)
    page.locator(".steps .panel").last.scroll_into_view_if_needed()
    expect(page.locator(".player").get_by_role("button", name="Play", exact=True)).to_be_in_viewport(ratio=1)


def test_panels_in_a_column_keep_their_titles_on_one_line(dashboard, visit):
    maps = drawn_map(visit(f"{dashboard}/what-if"))
    first, second = boxes(maps, ".title")
    assert first["height"] == second["height"]
    assert_apart(boxes(maps, ".title, button, .scale, .credit"))


def test_on_a_phone_a_tap_describes_a_customer_until_the_next_one(dashboard, visit):
    page = visit(f"{dashboard}/how-it-learns", width=WIDTH, height=800, has_touch=True)
    panel, tip = page.locator(".steps .panel").first, page.locator(".player .tip")
    panel.locator(".node").last.tap()
    expect(tip).to_contain_text("Customer")
    panel.tap(position={"x": 6, "y": 120})
    expect(tip).to_be_hidden()


def test_on_a_phone_the_button_train_and_its_score_share_the_first_screen(dashboard, visit):
    page = visit(f"{dashboard}/train", width=WIDTH, height=800, has_touch=True)
    drawn_map(page)
    expect(page.get_by_role("button", name="Train")).to_be_in_viewport(ratio=1)
    expect(metric(page, "Test score")).to_be_in_viewport(ratio=1)
