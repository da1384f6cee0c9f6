"""Timing one launch of the dashboard, from the command to a map that answers the mouse."""

import time
from collections.abc import Mapping

from playwright.sync_api import Browser

from tests.browser.driving import AS_IF_WITH_A_CARD, drawn_map, serve

# Timed inside the page, so that Playwright's own polling does not count. Only the finished page has metrics.
_WATCH = """window.moments = {};
setInterval(() => {
  const hosts = [...document.querySelectorAll('[data-testid^=stBidiComponent]')];
  const maps = hosts.map((host) => host.shadowRoot?.querySelector('.maps[data-shown]')).filter(Boolean);
  const compared = document.querySelector('[data-testid=stMetric]') && maps.find((m) => m.querySelector('.strip *'));
  const now = Date.now() / 1000;
  if (maps.length) moments["any route is shown"] ??= now;
  if (!compared) return;
  moments["the prediction is shown"] ??= now;
  if (compared.dataset.drawn) moments["its map answers the mouse"] ??= now;
}, 20)"""
_GIVE_UP_MS = 120_000
_MOST_CLICKS = 30


def launch(
    browser: Browser, home: str, data: str, environment: Mapping[str, str], *, deck: bool = False
) -> dict[str, float]:
    """The seconds until each moment. A double click then proves that the map does answer the mouse."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.add_init_script(AS_IF_WITH_A_CARD * deck + _WATCH)
    started = time.time()
    with serve(home, "--data", data, environment=environment) as address:
        page.goto(address)
        page.wait_for_function("moments['its map answers the mouse']", polling=200, timeout=_GIVE_UP_MS)
        moments = page.evaluate("moments")
        maps = drawn_map(page)
        zoom = maps.get_attribute("data-zoom")
        for _ in range(_MOST_CLICKS):  # A page that lags can take a double click for two single ones.
            maps.dblclick(position={"x": 150, "y": 150})
            page.wait_for_timeout(300)
            if maps.get_attribute("data-zoom") != zoom:
                break
        else:
            raise AssertionError("The map does not answer the mouse.")
        page.close()
    return {name: moment - started for name, moment in moments.items()}
