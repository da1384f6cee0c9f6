"""Starting the dashboard and Chromium, for tests, benchmarks and the README's pictures."""

import io
import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from weakref import WeakKeyDictionary

import numpy as np
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.browser.runs import Runs

# Software WebGL, and no traffic but ours.
CHROMIUM_FLAGS = [
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE localhost , EXCLUDE 127.0.0.1",
]
PATIENCE_MS = int(os.environ.get("INVROUTE_TEST_PATIENCE", 120)) * 1000
_RUNS = WeakKeyDictionary()


def find_chromium():
    names = (os.environ.get("INVROUTE_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*, emulated_card=True):
    """Without `emulated_card`, Chromium emulates only WebGL, as it does by itself where there is no graphics card."""
    flags = [*CHROMIUM_FLAGS, *["--use-angle=swiftshader"] * emulated_card]
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=flags)
        yield browser
        browser.close()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def serve(home, *options, shared=False, environment=None, python=sys.executable):
    """Yields the address of a real `invroute dashboard`. `shared` treats localhost as a classroom's network."""
    port = free_port()
    as_shared = "import invroute.cli.dashboard as command; command._is_loopback = lambda host: False; " * shared
    command = [python, "-c", f"{as_shared}from invroute.cli import main; main()", "dashboard"]
    environment = {**os.environ, "INVROUTE_HOME": str(home), "INVROUTE_TILES": "", **(environment or {})}
    arguments = [*command, "--no-browser", "--port", str(port), *map(str, options)]
    with subprocess.Popen(arguments, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("The dashboard is at" in line for line in server.stdout), "the dashboard did not start"
            yield f"http://localhost:{port}"
        finally:
            server.kill()


def visit(browser, url, *, width=1280, height=900, dark=False, patient=False, **options):
    """A new visitor, with cookies of their own. Close `page.context` afterwards.

    A `patient` one's `settle` also waits for a run that has yet to start. That adds a pause, so timings do without.
    """
    scheme = "dark" if dark else "light"
    context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=scheme, **options)
    context.set_default_timeout(PATIENCE_MS)
    page = context.new_page()
    if patient:
        _RUNS[page] = Runs(page)
    page.goto(url)
    settle(page)
    return page


def settle(page):
    """Waits for the running script to end, and fails if it raised."""
    expect(page.get_by_role("heading", level=1)).to_be_visible()
    if page in _RUNS:
        _RUNS[page].wait(PATIENCE_MS)
    expect(page.locator('[data-testid="stApp"]')).to_have_attribute("data-test-script-state", "notRunning")
    failures = page.get_by_test_id("stException")
    assert not failures.count(), failures.first.inner_text()


def drawn_map(page):
    """The first map, once it has been drawn."""
    found = page.locator(".maps[data-drawn]").first
    expect(found).to_be_visible()
    return found


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text(title)
    settle(page)


def choose(page, label, option):
    page.get_by_test_id("stSelectbox").filter(has=page.get_by_text(label, exact=True)).get_by_role("combobox").click()
    page.get_by_role("option", name=option).first.click()
    settle(page)


def metric(page, label):
    return page.get_by_test_id("stMetric").filter(has_text=label).first.get_by_test_id("stMetricValue")


def set_number(page, label, value):
    field = page.get_by_role("spinbutton", name=label)
    field.fill(str(value))
    field.press("Enter")
    settle(page)


def slide(page, label, key):
    page.get_by_role("slider", name=label).press(key)
    settle(page)


def click_first_row(table):
    """A table is a canvas, which takes no clicks until it has drawn its cells."""
    table.scroll_into_view_if_needed()
    expect(table.get_by_role("gridcell", include_hidden=True).first).to_be_attached()
    table.click(position={"x": 60, "y": 50}, delay=150)


def panel_colours(maps):
    """For the left and right panel in the light theme: how many pixels are route ink, and how many are vivid."""
    picture = np.asarray(Image.open(io.BytesIO(maps.locator(".frame").screenshot())).convert("RGB"), dtype=int)
    below_titles = picture[60:-40]
    return [
        (int((half.max(axis=2) < 110).sum()), int((np.ptp(half, axis=2) > 90).sum()))
        for half in np.array_split(below_titles, 2, axis=1)
    ]
