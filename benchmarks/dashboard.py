"""What a visitor waits for, from the action to the result on screen. benchmarks/speed_up.py times the launches.

python -m benchmarks.dashboard [DATA [DEPOT]] [--deck]

With --deck, maps use deck.gl even if its WebGL is emulated.
"""

import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence

from playwright.sync_api import Page, expect

from tests.browser.driving import chromium, drawn_map, go_to, serve, set_number, settle, visit

REPEATS = 5
# Timed inside the page, from the first input event, so that Playwright's own polling does not count.
STOPWATCH = """(read) => {
  const value = eval(read), before = value();
  window.waited = new Promise((done) => {
    let started = null;
    const start = () => (started ??= performance.now());
    for (const type of ["click", "keydown"]) addEventListener(type, start, {capture: true, once: true});
    const poll = setInterval(() => {
      const now = value();
      if (started === null || !now || now === before) return;
      clearInterval(poll);
      done((performance.now() - started) / 1000);
    }, 10);
  });
}"""
MAP_DRAWN = """() => [...document.querySelectorAll('[data-testid^=stBidiComponent]')]
  .map((host) => host.shadowRoot?.querySelector('.maps')?.dataset.drawn).find(Boolean)"""
METRICS = "() => [...document.querySelectorAll('[data-testid=stMetric]')].map((card) => card.textContent).join()"
TRAINED = """() => document.body.textContent.includes('routes of this depot')
  && !document.querySelector('[data-testid=stProgress]') && location.search"""


def waited(page: Page, read: str, action: Callable[[], None]) -> float:
    """Seconds from the action until the JavaScript function `read` gives something new."""
    page.wait_for_timeout(1000)
    page.evaluate(STOPWATCH, read)
    action()
    seconds = page.evaluate("window.waited")
    settle(page)
    return seconds


def report(name: str, seconds: Sequence[float], target: float) -> None:
    print(
        f"{name}: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s (target {target})", flush=True
    )


def time_actions(page: Page) -> None:
    expect(page.get_by_text("comes closest to the drivers")).to_be_visible()
    shortcuts = [page.get_by_role("radio", name=name) for name in ("Best", "Worst", "Typical")]
    report("another route", [waited(page, MAP_DRAWN, shortcuts[turn % 3].click) for turn in range(REPEATS)], 0.5)

    go_to(page, "What if")
    page.get_by_role("tab", name="Tuning").click()
    drawn_map(page)
    slider = page.get_by_role("slider", name="Id difference penalty")
    for mode, keys in (("Trained weights", ["Home", *["ArrowRight"] * 4]), ("Retrain", ["ArrowLeft"] * 4)):
        page.get_by_role("radio", name=mode).click()
        page.wait_for_timeout(3000)
        seconds = [waited(page, METRICS, lambda key=key: slider.press(key)) for key in keys]
        report(f"penalty change, {mode.lower()}", seconds, 2)

    go_to(page, "Train")
    page.get_by_text("Solvers and more").click()
    seconds = []
    for seed in range(1, REPEATS + 1):  # A new seed each time, or the server would remember the result.
        set_number(page, "Seed", seed)
        expect(page.get_by_text("The settings have changed")).to_be_visible()
        seconds.append(waited(page, TRAINED, page.get_by_role("button", name="Train").click))
    report("training with the defaults", seconds, 5)


def main(data: str = "../shared/data/amazon", depot: str = "DBO2", *, deck: bool = False) -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        chromium() as browser,
        serve(home, "--data", data) as address,
    ):
        page = visit(browser, f"{address}/?depot={depot}", deck=deck)
        drawn_map(page)
        time_actions(page)


if __name__ == "__main__":
    main(*(word for word in sys.argv[1:] if word != "--deck"), deck="--deck" in sys.argv)
