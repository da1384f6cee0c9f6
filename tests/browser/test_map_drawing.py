"""The two ways of drawing a map, and the street tiles under both."""

import io
import math

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.driving import drawn_map, serve, settle
from tests.small_routes import write_challenge


def pixels(maps):
    return np.asarray(Image.open(io.BytesIO(maps.locator(".frame").screenshot())).convert("RGB"), dtype=float)


@pytest.mark.parametrize("path", ["/", "/explore", "/train", "/what-if", "/plan"])
def test_a_map_looks_alike_with_and_without_a_graphics_card(path, dashboard, visit):
    flat, deck = (drawn_map(visit(dashboard + path, deck=card)) for card in (False, True))
    expect(flat).to_have_attribute("data-flat", "")
    expect(flat.locator(".canvas canvas")).to_have_count(0)
    expect(deck.locator(".canvas canvas")).to_have_count(1)
    whole_flat, whole_deck = pixels(flat), pixels(deck)
    deck.locator(".canvas").evaluate("canvas => { canvas.style.visibility = 'hidden'; }")
    assert np.abs(whole_flat - whole_deck).mean() < np.abs(pixels(deck) - whole_deck).mean() / 2


@pytest.mark.parametrize("dark", [False, True])
def test_street_tiles_lie_where_they_belong(dark, browser, visit, small_demo, tmp_path):
    """Each tile is black to the north-west of the map's centre and white elsewhere, so the map must show a corner."""
    folder = write_challenge(tmp_path / "routes", small_demo.with_routes([], small_demo.test[:1]))
    tiles = {"INVROUTE_TILES": "http://localhost/tiles/{z}/{x}/{y}"}
    with serve(tmp_path / "home", "--data", folder, environment=tiles) as address:
        page = visit(f"{address}/how-it-learns", dark=dark)
        held = []
        page.route("**/tiles/**", lambda request: held.append(request))
        page.goto(address)
        settle(page)
        maps = drawn_map(page)
        expect(page.get_by_role("heading", name="All test routes")).to_be_visible()
        bare = pixels(maps)
        longitude, latitude, _ = map(float, maps.get_attribute("data-view").split(","))
        centre = np.array([longitude / 360 + 0.5, 0.5 - math.asinh(math.tan(math.radians(latitude))) / 2 / math.pi])

        for request in held:
            level, *place = map(int, request.request.url.split("/")[-3:])
            east, south = np.clip((centre * 2**level - place) * 256, 0, 256).astype(int)
            tile, file = Image.new("RGB", (256, 256), "black" if dark else "white"), io.BytesIO()
            tile.paste("white" if dark else "black", (0, 0, east, south))
            tile.save(file, "PNG")
            request.fulfill(body=file.getvalue(), headers={"Access-Control-Allow-Origin": "*"})
        expect(maps.locator(".credit")).to_contain_text("OpenStreetMap")
        page.wait_for_load_state("networkidle")

        # The dark theme inverts the tiles, so in both themes the corner is darker than the rest.
        shade = (pixels(maps) - bare).mean(axis=2)
        row, column = shade.shape[0] // 2, shade.shape[1] // 4
        patches = [
            np.median(shade[row + down : row + down + 20, column + right : column + right + 20])
            for down in (-24, 4)
            for right in (-24, 4)
        ]
        assert patches[0] < min(patches[1:]) - 50
