"""The dashboard as others reach it: behind a proxy, under a base path, and started by Streamlit itself."""

import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.driving import OTHER_NAME, announced, drawn_map, free_port, go_to, serve
from tests.browser.proxy import behind_nginx
from tests.support import ROOT

DARK_BACKGROUND = "rgb(16, 21, 30)"


def owners_button(page):
    return page.get_by_role("button", name="Accept the licence")


@pytest.mark.parametrize("way", ["flag", "environment", "file"])
def test_maps_work_under_a_base_path_behind_nginx(way, visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = ["--base-path", "/tools/routes/"] if way == "flag" else []
    environment = {"STREAMLIT_SERVER_BASE_URL_PATH": "tools/routes"} if way == "environment" else {}
    if way == "file":
        (tmp_path / ".streamlit").mkdir()
        (tmp_path / ".streamlit" / "config.toml").write_text('[server]\nbaseUrlPath = "/tools/routes"')
    with serve(tmp_path / "home", *options, shared=True, environment=environment) as printed:
        assert urlsplit(printed).path == "/tools/routes"
        with behind_nginx(printed, tmp_path) as address:
            page = visit(address, dark=True, deck=True)
            drawn_map(page)
            page.wait_for_function("performance.getEntries().some((file) => /routes.invroute.deck/.test(file.name))")
            expect(page.get_by_test_id("stApp")).to_have_css("background-color", DARK_BACKGROUND)
            cookies = {cookie["name"]: cookie["path"] for cookie in page.context.cookies()}
            assert cookies["invroute_visitor"] == "/tools/routes"
            page.goto(f"{address}/data")
            drawn_map(page)
            expect(page.get_by_text("None yet. What you add")).to_be_visible()
            expect(owners_button(page)).to_have_count(0)


@pytest.mark.parametrize("keeps_host", [True, False])
def test_a_visitor_through_a_proxy_is_refused_and_told_why(keeps_host, dashboard, browser, tmp_path):
    with behind_nginx(dashboard, tmp_path, keeps_host=keeps_host) as address, browser.new_page() as page:
        page.goto(f"{address}/data")
        expect(page.get_by_text(f"--allow-host {OTHER_NAME}")).to_be_visible()
        expect(page.get_by_role("heading", level=1, name="Data")).to_have_count(0)


def test_an_allowed_name_has_the_owners_powers(visit, tmp_path):
    with serve(tmp_path / "home", "--allow-host", OTHER_NAME) as printed:
        for keeps_host in (True, False):
            with behind_nginx(printed, tmp_path, keeps_host=keeps_host) as address:
                expect(owners_button(visit(f"{address}/data"))).to_be_visible()


def test_streamlit_runs_a_checkout_in_the_classroom_mode(visit, tmp_path):
    command = [sys.executable, "-u", "-m", "streamlit", "run", "dashboard/app.py", "--server.headless=true"]
    command += [f"--server.port={free_port()}", "--server.address=localhost"]
    with announced(command, tmp_path, {"PYTHONPATH": ""}, ROOT) as address:
        page = visit(address, dark=True)
        drawn_map(page)
        expect(page.get_by_test_id("stApp")).to_have_css("background-color", DARK_BACKGROUND)
        go_to(page, "Data")
        expect(page.get_by_text("None yet. What you add")).to_be_visible()
        expect(owners_button(page)).to_have_count(0)


def test_a_map_whose_script_cannot_load_says_so(dashboard, browser):
    with browser.new_page() as page:
        page.route("**/invroute/**/map.js", lambda request: request.fulfill(status=404))
        page.goto(dashboard)
        expect(page.get_by_role("alert").filter(has_text="its script did not load")).to_have_count(1)
