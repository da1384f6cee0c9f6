import io
import json
import re
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlparse

import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.driving import (
    AS_IF_WITH_A_CARD,
    click_first_row,
    drawn_map,
    final_figure,
    go_to,
    metric,
    panel_colours,
    serve,
    settle,
)
from tests.small_routes import write_challenge

VERDICT = "comes closest to the drivers"
HOSTILE = "<img src=x onerror=alert(1)>**b** [l](http://localhost) :red[c]"


def test_shortcuts_and_the_table_choose_a_route_and_the_link_keeps_it(dashboard, visit):
    page = visit(dashboard)
    score = metric(page, "This route's score")
    typical = final_figure(page, "This route's score")
    page.get_by_role("radio", name="Worst").click()
    expect(score).not_to_have_text(typical)
    worst = final_figure(page, "This route's score")
    assert float(worst) > float(typical)
    page.reload()
    expect(score).to_have_text(worst)

    expect(page.get_by_text(VERDICT)).to_be_visible()
    settle(page)
    click_first_row(page.get_by_test_id("stDataFrame").last)
    expect(page).to_have_url(re.compile(r"route=Northgate-091"))
    settle(page)
    page.get_by_role("button", name="Download routes").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Challenge format").click()
    assert "Northgate-091" in json.loads(download.value.path().read_text())


def test_playback_tooltips_and_a_view_that_survives_reruns(dashboard, visit):
    page = visit(dashboard, height=1100)
    maps = drawn_map(page)
    maps.locator(".zone rect").first.hover()
    expect(maps.locator(".zone:not(.faded)")).to_have_count(1)

    frame = maps.locator(".frame").bounding_box()
    for offset in range(-120, 121, 12):
        page.mouse.move(frame["x"] + frame["width"] / 4 + offset / 2, frame["y"] + frame["height"] / 2 + offset)
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        if maps.locator(".tooltip").is_visible():
            break
    assert re.search(r"Driver: (stop|zone) \d+ of \d+\nModel:", maps.locator(".tooltip").inner_text())

    maps.get_by_role("button", name="Zoom in").click()
    zoom = maps.get_attribute("data-zoom")
    page.get_by_role("radio", name="Overlaid").click()
    expect(maps.locator(".legend")).to_contain_text("Model only")
    assert maps.get_attribute("data-zoom") == zoom

    maps.get_by_role("button", name="Play or pause").click()
    expect(maps.locator(".caption")).to_have_text(re.compile(r"Stop [1-9]"))


def test_nonsense_in_the_link_gets_defaults_and_a_message(dashboard, visit):
    page = visit(f"{dashboard}/?data=/etc&depot=%00&route=x&epochs=1e9&moves=[1]&layout=7&try_area_penalty=NaN")
    expect(page.get_by_test_id("stToast")).to_contain_text("data, epochs, moves, try_area_penalty")
    drawn_map(page)


def test_it_listens_on_localhost_only_and_calls_nobody(dashboard, visit):
    port = urlparse(dashboard).port
    listening = {c.laddr.ip for c in psutil.net_connections() if c.laddr.port == port and c.status == "LISTEN"}
    assert listening
    assert listening <= {"127.0.0.1", "::1"}
    page, hosts = visit(dashboard), set()
    page.on("request", lambda request: hosts.add(urlparse(request.url).hostname))
    page.reload()
    drawn_map(page)
    assert hosts - {None} == {"localhost"}


@pytest.fixture
def tile_server():
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "black").save(tile, "PNG")

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200 if self.server.online else 503)
            self.send_header("Access-Control-Allow-Origin", "*")
            self.end_headers()
            self.wfile.write(tile.getvalue())

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        server.online = False
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_own_data_offline_and_online_with_ids_that_stay_text(browser, visit, small_demo, tile_server, tmp_path):
    def renamed(route):
        zones = tuple(zone and zone + HOSTILE for zone in route.zone_ids)
        return replace(route, id=route.id + HOSTILE, depot=HOSTILE + route.depot, zone_ids=zones)

    originals = {route.id + HOSTILE: route for route in small_demo.test[:2]}
    data = replace(
        small_demo.with_routes([], map(renamed, originals.values())),
        travel_times=lambda route: small_demo.travel_times(originals[route.id]),
    )
    folder = write_challenge(tmp_path / "routes", data)
    tiles = {"INVROUTE_TILES": f"http://127.0.0.1:{tile_server.server_port}/{{z}}/{{x}}/{{y}}.png"}
    with serve(tmp_path / "home", "--data", folder, environment=tiles) as address:
        page = visit(address)
        maps = drawn_map(page)
        expect(maps.locator(".credit")).to_have_text("No street map: offline")
        assert min(ink for ink, _ in panel_colours(maps)) > 300
        notice = page.get_by_test_id("stAlert").first
        assert f"Depot {HOSTILE}" in notice.inner_text().replace("\u2060", "")
        assert not notice.locator("a, strong, img").count()
        assert not page.locator("img[src=x]").count()

        tile_server.online = True
        page.reload()
        expect(drawn_map(page).locator(".credit")).to_contain_text("OpenStreetMap")
        go_to(page, "What if")
        expect(page.get_by_test_id("stAlert")).to_contain_text("Tuning needs a depot with at least two training")


def test_without_deck_the_routes_still_show(dashboard, browser):
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        context.add_init_script(AS_IF_WITH_A_CARD)
        context.route("**/invroute/deck/*", lambda request: request.abort())
        page = context.new_page()
        with page.expect_request("**/invroute/deck/*"):
            page.goto(dashboard)
        maps = page.locator(".maps[data-flat]")
        for ink, vivid in panel_colours(maps):
            assert ink > 1000 and vivid > 1000
        expect(page.get_by_role("heading", name="All test routes")).to_be_visible()


def test_a_map_that_loses_webgl_goes_on_without_it(dashboard, visit):
    page = visit(dashboard, deck=True)
    lose = "canvas => canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()"
    drawn_map(page).locator(".canvas canvas").evaluate(lose)
    maps = page.locator(".maps[data-flat]")
    for ink, vivid in panel_colours(maps):
        assert ink > 1000 and vivid > 1000
