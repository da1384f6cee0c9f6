"""Timing one launch of the dashboard, from the command to a map that answers the mouse."""

import time
from collections.abc import Mapping

from playwright.sync_api import Browser

from tests.browser.driving import AS_IF_WITH_A_CARD, serve

ANY_ROUTE, SHOWN, ANSWERS, FINAL = (
    "any route is shown",
    "the prediction is shown",
    "it answers the mouse",
    "its drawing is final",
)
# Timed inside the page, so that Playwright's own polling does not count. Only the finished page has metrics.
_WATCH = """window.moments = {};
setInterval(() => {
  const hosts = [...document.querySelectorAll('[data-testid^=stBidiComponent]')];
  const maps = hosts.map((host) => host.shadowRoot?.querySelector('.maps[data-shown]')).filter(Boolean);
  const compared = document.querySelector('[data-testid=stMetric]') && maps.find((m) => m.querySelector('.strip *'));
  const now = Date.now() / 1000;
  if (maps.length) moments.any ??= now;
  if (!compared) return;
  const { left, top } = compared.getBoundingClientRect();
  window.spot = [left + 150, top + 150];
  window.firstZoom ??= compared.dataset.zoom;
  moments.shown ??= now;
  if (Number(compared.dataset.zoom) > Number(firstZoom) + 0.5) moments.answers ??= now;
  if (compared.dataset.drawn) moments.final ??= now;
}, 20)"""
_GIVE_UP_MS = 120_000


def launch(
    browser: Browser, home: str, data: str, environment: Mapping[str, str], *, deck: bool = False
) -> dict[str, float]:
    """The seconds until each moment. The mouse double-clicks the map, from when it shows until it zooms in."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.add_init_script(AS_IF_WITH_A_CARD * deck + _WATCH)
    started = time.time()
    with serve(home, "--data", data, environment=environment) as address:
        page.goto(address)
        spot = page.wait_for_function("window.spot", polling=20, timeout=_GIVE_UP_MS).json_value()
        while not page.evaluate("moments.answers"):
            assert time.time() - started < _GIVE_UP_MS / 1000, "the map never answered"
            page.mouse.dblclick(*spot)
            page.wait_for_timeout(100)
        page.wait_for_function("moments.final", polling=100, timeout=_GIVE_UP_MS)
        moments = page.evaluate("moments")
        page.close()
    names = {ANY_ROUTE: "any", SHOWN: "shown", ANSWERS: "answers", FINAL: "final"}
    return {name: moments[key] - started for name, key in names.items()}
