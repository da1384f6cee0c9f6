import ast
import io
import sys

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from invroute_dashboard import theme
from tests.browser.driving import announced, drawn_map, free_port, settle
from tests.browser.map_scene import CORNER, STOPS, Hand
from tests.support import ROOT

AREA = [(52.005, 5.008), (52.015, 5.008), (52.015, 5.024), (52.005, 5.024)]
TWO_PIXELS = 2e-4
SERVER = """
import sys, streamlit as st, uvicorn
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from invroute_dashboard.maps.files import SERVED_FOLDERS
routes = [Mount(f"/{address}", StaticFiles(directory=folder)) for address, folder in SERVED_FOLDERS.items()]
config = uvicorn.Config(st.App(sys.argv[1], routes=routes), host="127.0.0.1", port=int(sys.argv[2]), access_log=False)
listener = config.bind_socket()
listener.listen()
print(f"http://localhost:{sys.argv[2]}", flush=True)
uvicorn.Server(config).run([listener])
"""
every_way = pytest.mark.parametrize("way", ["mouse deck", "mouse canvas", "touch deck", "touch canvas"])


@pytest.fixture(scope="module")
def app(browser, tmp_path_factory):
    command = [sys.executable, "-c", SERVER, ROOT / "tests" / "browser" / "map_app.py", free_port()]
    with announced(command, tmp_path_factory.mktemp("map"), folder=ROOT) as address:
        yield address


@pytest.fixture
def open_map(app, visit):
    def opened(way, query=""):
        touch = "touch" in way
        page = visit(f"{app}/?{query}", width=400 if touch else 1000, height=1200, has_touch=touch, deck="deck" in way)
        assert (drawn_map(page).get_attribute("data-flat") is None) == ("deck" in way)
        return Hand(page, touch)

    return opened


def told(hand):
    """What Python knows, once it has answered."""
    settle(hand.page)
    return ast.literal_eval(hand.page.get_by_test_id("stCode").inner_text())


def assert_shapes(hand, *shapes):
    for corners, expected in zip(told(hand)["corners"], shapes, strict=True):
        np.testing.assert_allclose(corners, expected, atol=TWO_PIXELS, rtol=0)


def draw_area(hand):
    hand.press("Draw an area")
    hand.tap(*AREA, AREA[0])
    assert_shapes(hand, AREA)


@every_way
def test_drawing_undoing_cancelling_and_finishing(way, open_map):
    hand = open_map(way)
    hand.press("Draw an area")
    hand.tap(*AREA[:2])
    expect(hand.map.get_by_role("button", name="Finish")).to_be_disabled()
    hand.press("Cancel")
    expect(hand.map.locator(".draft")).to_have_count(0)

    hand.press("Draw an area")
    hand.tap(AREA[0], AREA[1], AREA[3], AREA[2])
    hand.press("Finish")
    expect(hand.map.get_by_role("status")).to_have_text("The edges of an area cannot cross.")
    hand.press("Undo last point")
    hand.press("Undo last point")

    # The unfinished shape and the view outlast a rerun, and the map can be moved meanwhile.
    before = hand.view
    hand.drag(AREA[2], (52.013, 5.022))
    moved = hand.view
    assert moved[:2] == pytest.approx([before[0] + 0.002, before[1] + 0.002], abs=TWO_PIXELS)
    hand.page.get_by_role("button", name="Run again").click()
    assert told(hand)["runs"] == 2
    hand.tap(*AREA[2:])
    hand.press("Finish")
    assert_shapes(hand, AREA)

    hand.press("Draw a line")
    hand.tap(STOPS[1], STOPS[4], STOPS[4])
    assert_shapes(hand, AREA, STOPS[[1, 4]])
    hand.page.get_by_role("button", name="Run again").click()
    assert told(hand)["heard"] == ["ShapeDrawn", "ShapeDrawn"]
    expect(hand.map.locator(".shape")).to_have_count(2)
    assert hand.view == moved


@every_way
def test_moving_adding_and_removing_corners(way, open_map):
    hand = open_map(way)
    draw_area(hand)
    view, moved, added = hand.view, (52.017, 5.026), (52.01, 5.004)
    hand.tap((52.01, 5.016))
    hand.drag(AREA[2], moved)
    assert_shapes(hand, [*AREA[:2], moved, AREA[3]])
    hand.drag((52.01, 5.008), added)
    assert_shapes(hand, [AREA[0], added, AREA[1], moved, AREA[3]])
    hand.drag(AREA[0], (52.019, 5.016))
    expect(hand.map.get_by_role("status")).to_contain_text("cannot cross")
    hand.tap(AREA[3])
    hand.press("Remove corner")
    assert_shapes(hand, [AREA[0], added, AREA[1], moved])
    hand.press("Delete shape")
    assert told(hand)["heard"] == ["ShapeDrawn", "ShapeClicked", *["ShapeEdited"] * 3, "ShapeRemoved"]
    expect(hand.map.locator(".shape")).to_have_count(0)
    assert hand.view == view


@every_way
def test_clicking_a_stop_and_dragging_it_onto_a_stop_or_a_leg(way, open_map):
    hand = open_map(way, "panels=2")
    view = hand.view
    hand.tap(STOPS[3])
    hand.drag(STOPS[5], CORNER, panel=1)  # Far from the straight line between that leg's stops.
    assert told(hand)["order"] == "ABFCDE"
    hand.hold(hand.spot(STOPS[1]))
    hand.move(hand.spot(STOPS[1]), hand.spot(STOPS[3]))
    expect(hand.map.get_by_role("status")).to_have_text("Visit B after D.")
    hand.release()
    assert told(hand)["order"] == "AFCDBE"
    hand.drag(STOPS[4], STOPS[0])
    assert told(hand)["order"] == "AEFCDB"
    hand.drag(STOPS[2], CORNER)  # Nothing is there now.
    hand.drag(STOPS[3], STOPS[2])  # It follows that stop already.
    assert told(hand)["heard"] == ["StopClicked", *["StopMoved"] * 3]
    assert hand.view == view


def test_an_open_route_can_be_given_another_start(open_map):
    hand = open_map("mouse canvas", "open=1")
    hand.drag(STOPS[0], STOPS[5])
    assert told(hand)["order"] == "BCDEFA"
    start, aside = hand.spot(STOPS[3]), hand.spot(AREA[2])
    hand.hold(start)
    hand.move(start, aside)
    box = hand.map.locator(".handle.first").bounding_box()
    hand.move(aside, (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))
    hand.release()
    assert told(hand)["order"] == "DBCEFA"


def test_quick_events_on_a_slow_page_all_arrive_once(open_map):
    hand = open_map("mouse canvas", "delay=1")
    hand.tap(STOPS[1], STOPS[1], STOPS[2])
    hand.drag(STOPS[1], STOPS[4])
    hand.page.get_by_role("button", name="Run again").click()
    hand.tap(STOPS[3])
    assert told(hand)["heard"] == [*["StopClicked"] * 3, "StopMoved", "StopClicked"]


def test_keys_and_a_change_that_the_page_refuses(open_map):
    hand = open_map("mouse canvas", "refuse=1")
    hand.press("Draw a line")
    hand.page.keyboard.press("Escape")
    hand.press("Draw an area")
    hand.tap(*AREA, STOPS[5])
    hand.page.keyboard.press("Backspace")
    hand.page.keyboard.press("Enter")
    assert_shapes(hand, AREA)
    outline = hand.map.locator(".shape .outline")
    before = outline.get_attribute("d")
    hand.tap(AREA[0])
    hand.drag(AREA[2], STOPS[3])
    assert told(hand)["heard"][-1] == "ShapeEdited"
    expect(outline).to_have_attribute("d", before)


def test_two_fingers_zoom_and_draw_nothing(open_map):
    hand = open_map("touch deck")
    hand.press("Draw an area")
    zoom, middle, step = hand.view[2], hand.spot(AREA[1]), np.array([0, 30])
    hand.fingers("touchStart", middle - step, middle + step)
    hand.fingers("touchMove", middle - 2 * step, middle + 2 * step)
    hand.fingers("touchEnd")
    expect(hand.map).to_have_attribute("data-zoom", f"{zoom + 1:.2f}")
    assert hand.spot(AREA[1]) == pytest.approx(middle, abs=2)
    expect(hand.map.locator(".draft .handle")).to_have_count(0)


@pytest.mark.parametrize(
    ("way", "query", "whole", "part"),
    [("mouse deck", "", "All 5 stops", "Stop 1 of 5"), ("mouse canvas", "open=1", "All 6 stops", "Stop 2 of 6")],
)
def test_playback_follows_a_legs_own_line(way, query, whole, part, open_map):
    hand = open_map(way, query)
    expect(hand.map.locator(".caption")).to_have_text(whole)
    hand.map.get_by_role("slider").fill("1.9")
    expect(hand.map.locator(".caption")).to_have_text(part)
    picture = Image.open(io.BytesIO(hand.page.screenshot())).convert("RGB")

    def is_driven(place):
        return np.abs(np.subtract(picture.getpixel(tuple(hand.spot(place))), theme.rgb(theme.ORANGE)[:3])).max() < 40

    assert is_driven((STOPS[1] + CORNER) / 2) and is_driven(0.7 * CORNER + 0.3 * STOPS[2])
    assert not is_driven((STOPS[1] + STOPS[2]) / 2) and not is_driven((STOPS[2] + STOPS[3]) / 2)
