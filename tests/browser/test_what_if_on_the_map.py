import json
import re
from urllib.parse import parse_qs, urlparse

import numpy as np
import pytest
from playwright.sync_api import expect

from invroute import load_model, load_rules, open_dataset
from tests.browser.driving import drawn_map, expand, final_figure, metric, settle, slide
from tests.browser.map_scene import Hand

BY_MOUSE_AND_BY_TOUCH = pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])


@pytest.fixture(scope="module")
def route():
    return open_dataset("demo").select(["Northgate"]).test[0]


@pytest.fixture
def open_tab(dashboard, visit, route):
    def opened(tab, touch=False):
        address = f"{dashboard}/what-if?depot=Northgate&route={route.id}&tab={tab}"
        page = visit(address, width=400 if touch else 1280, height=1900 if touch else 1100, has_touch=touch)
        drawn_map(page)
        return page

    return opened


def title(page, panel):
    return drawn_map(page).locator(".title").nth(panel)


def linked_rules(page):
    settle(page)
    rules = parse_qs(urlparse(page.url).query).get("try_rules")
    return json.loads(rules[0])["features"] if rules else []


def download(page, button):
    with page.expect_download() as coming:
        page.get_by_role("button", name=re.compile(f"{button}$")).click()
    return coming.value.path()


def test_the_map_and_the_figures_follow_the_dial(open_tab):
    page = open_tab("Habit")
    usual = float(final_figure(page, "Minutes a route"))
    expect(title(page, 1)).to_contain_text("Model")
    slide(page, "Habit", "Home")
    expect(title(page, 1)).to_contain_text("Quickest")
    expect(page.get_by_text(re.compile(r"Habit 0 saves [\d.]+ minutes a route.* on a day of"))).to_be_visible()
    assert float(final_figure(page, "Minutes a route")) < usual
    expect(page).to_have_url(re.compile("try_habit=0"))
    expect(page.locator(".textpoint")).to_have_text(["Quickest tour", "Model", "Drivers"])


@BY_MOUSE_AND_BY_TOUCH
def test_a_rule_is_drawn_changed_switched_off_and_removed(open_tab, route, touch):
    page = open_tab("Rules", touch)
    hand, south_west, size = Hand(page, touch), route.drop_offs.min(axis=0), np.ptp(route.drop_offs, axis=0)
    corners = south_west + size * [(0.25, 0.25), (0.25, 0.75), (0.7, 0.75), (0.7, 0.25)]
    hand.press("Draw an area")
    hand.tap(*corners)
    hand.press("Finish")
    expect(page.get_by_text(re.compile(r"The rule changes \d+ of"))).to_be_visible()
    expect(page.get_by_text("Keeping the rules changes this route")).to_be_visible()
    [drawn] = linked_rules(page)
    assert np.allclose(drawn["geometry"]["coordinates"][0][:4], corners[:, ::-1], atol=size.max() / 50)

    press = "tap" if touch else "click"
    getattr(page.get_by_role("radio", name="In one go"), press)()
    assert linked_rules(page)[0]["properties"] == {"rule": "together"}
    hand.map.scroll_into_view_if_needed()
    hand.tap(corners.mean(axis=0))
    expect(hand.map.get_by_role("button", name="Delete shape")).to_be_visible()
    address = page.url
    hand.drag(corners[0], corners[0] - size / 8)
    expect(page).not_to_have_url(address)
    assert linked_rules(page)[0]["geometry"] != drawn["geometry"]
    hand.press("Done")
    getattr(page.get_by_text("1 · Area"), press)()
    expect(page.get_by_text("Every rule is switched off")).to_be_visible()
    assert page.evaluate("document.querySelector('[data-testid=stMain]').scrollWidth") <= page.viewport_size["width"]
    getattr(page.get_by_role("button", name=re.compile("Remove$")), press)()
    assert linked_rules(page) == []


def test_a_barrier_downloads_and_loads_again_and_a_bad_file_is_explained(open_tab, route):
    page = open_tab("Rules")
    hand, middle = Hand(page, touch=False), route.drop_offs.mean(axis=0)
    hand.press("Draw a barrier")
    hand.tap(middle, middle + np.ptp(route.drop_offs, axis=0) / 5)
    hand.press("Finish")
    drawn = linked_rules(page)
    file = download(page, "Download rules")
    assert [rule.kind for rule in load_rules(file)] == ["barrier"]

    page = open_tab("Rules")
    page.get_by_role("button", name="Load rules").click()
    for content, shown in ((b"[1, 2]", "mine.geojson: This is not a GeoJSON"), (file.read_bytes(), "1 · Barrier")):
        chosen = {"name": "mine.geojson", "mimeType": "application/geo+json", "buffer": content}
        page.locator("input[type=file]").set_input_files(chosen)
        expect(page.get_by_text(shown).first).to_be_visible()
        settle(page)
    assert linked_rules(page) == drawn


@BY_MOUSE_AND_BY_TOUCH
def test_a_stop_is_dragged_and_a_correction_taught_and_saved(open_tab, route, touch):
    page = open_tab("Teach", touch)
    predicted = final_figure(page, "Minutes")
    south, north = (route.drop_offs[end(route.drop_offs[:, 0])] for end in (np.argmin, np.argmax))
    Hand(page, touch).drag(south, north, panel=1)
    expect(metric(page, "Minutes")).not_to_have_text(predicted)
    page.get_by_role("button", name="Undo").click()
    expect(metric(page, "Minutes")).to_have_text(predicted)

    page.get_by_role("button", name="Reverse between them").click()
    page.get_by_role("button", name="Learn from this").click()
    expect(title(page, 0)).to_have_text("The first update")
    expect(page.get_by_text(re.compile(r"On \d+ validation routes"))).to_be_visible()
    expand(page, "Save or download")
    settle(page)
    assert len(load_model(download(page, "Model")).corrected) == 1
    page.get_by_role("button", name="Forget this correction").click()
    expect(metric(page, "Minutes")).to_have_text(predicted)
    expect(title(page, 0)).to_contain_text("Model")
