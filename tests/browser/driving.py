"""Starting the dashboard and Chromium, for tests, benchmarks and the README's pictures."""

import io
import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from weakref import WeakKeyDictionary

import numpy as np
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from invroute_dashboard.theme import DRIVER, MODEL, rgb
from tests.browser.runs import Runs

OTHER_NAME = "routes.test"
"""A name that is not a loopback name, and that Chromium takes to this machine."""
# Software WebGL, and no traffic but ours.
CHROMIUM_FLAGS = [
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
    f"--host-resolver-rules=MAP {OTHER_NAME} 127.0.0.1 , MAP * ~NOTFOUND , EXCLUDE localhost , EXCLUDE 127.0.0.1",
]
AS_IF_WITH_A_CARD = """{
  const { getParameter } = WebGL2RenderingContext.prototype, RENDERER = 0x9246;
  WebGL2RenderingContext.prototype.getParameter = function (name) {
    return name === RENDERER ? "A graphics card" : getParameter.call(this, name);
  };
}"""
"""Hides that WebGL is emulated, so that maps use deck.gl."""
PATIENCE_MS = int(os.environ.get("INVROUTE_TEST_PATIENCE", 120)) * 1000
_RUNS = WeakKeyDictionary()


def find_chromium():
    names = (os.environ.get("INVROUTE_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def serve(home, *options, shared=False, environment=None, python=sys.executable):
    """Yields the address that a real `invroute dashboard` prints, without a last slash."""
    command = [python, "-c", "from invroute.cli import main; main()", "dashboard", "--no-browser", "--port"]
    with announced([*command, free_port(), *["--shared"] * shared, *options], home, environment) as address:
        yield address


@contextmanager
def announced(command, home, environment=None, folder=None):
    """Starts a server, and yields the first address that it prints."""
    environment = {**os.environ, "INVROUTE_HOME": str(home), "INVROUTE_TILES": "", **(environment or {})}
    arguments = list(map(str, command))
    with subprocess.Popen(arguments, env=environment, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            found = next(filter(None, (re.search(r"http://\S+", line) for line in server.stdout)), None)
            assert found, "the dashboard did not start"
            yield found[0].rstrip("/")
        finally:
            server.kill()


def visit(browser, url, *, width=1280, height=900, dark=False, patient=False, deck=False, **options):
    """A new visitor, with cookies of their own. Close `page.context` afterwards.

    A `patient` one's `settle` also waits for a run that has yet to start. That adds a pause, so timings do without.
    """
    scheme = "dark" if dark else "light"
    context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=scheme, **options)
    context.set_default_timeout(PATIENCE_MS)
    if deck:
        context.add_init_script(AS_IF_WITH_A_CARD)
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


def finish(page):
    """Waits for the page's jobs too. While one runs, its figures are provisional and parts of the page are missing."""
    settle(page)
    expect(page.get_by_test_id("stProgress")).to_have_count(0)
    settle(page)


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


def expand(page, label):
    """Opens an expander and lets it come to rest. A click on something that still moves can miss it."""
    finish(page)
    title = page.locator("summary").filter(has_text=label)
    title.click()
    box = title.locator("..")
    expect(box).to_have_attribute("open", "")
    box.evaluate("box => Promise.allSettled(box.getAnimations({subtree: true}).map((motion) => motion.finished))")


def metric(page, label):
    return page.get_by_test_id("stMetric").filter(has_text=label).first.get_by_test_id("stMetricValue")


def final_figure(page, label):
    """For a figure that is read once. `expect(metric(...))` tries again, and so needs no such wait."""
    expect(metric(page, label)).to_be_visible()
    finish(page)
    return metric(page, label).inner_text()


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
    """For the left and right panel: how many pixels have its route's colour, and how many are vivid."""
    picture = np.asarray(Image.open(io.BytesIO(maps.locator(".frame").screenshot())).convert("RGB"), dtype=int)
    below_titles = picture[60:-40]
    return [
        (int((np.abs(half - rgb(colour)[:3]).max(axis=2) < 30).sum()), int((np.ptp(half, axis=2) > 90).sum()))
        for half, colour in zip(np.array_split(below_titles, 2, axis=1), (DRIVER, MODEL), strict=True)
    ]
