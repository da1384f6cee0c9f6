"""Remakes the pictures of the dashboard in assets/, from the demo city.

python -m scripts.readme_screenshots
"""

import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import chromium, drawn_map, serve, visit

ASSETS = Path(__file__).parents[1] / "assets"
# Each page's address, its height, and words that show only once its work has ended.
PICTURES = {
    "compare": ("", 935, "comes closest to the drivers"),
    "train": ("train", 1195, "Score on test routes"),
    "what-if": ("what-if?tab=Habit&try_habit=0.5", 884, "than the quickest tours"),
    "plan": ("plan", 865, "Times, with the windows"),
}


def main() -> None:
    with tempfile.TemporaryDirectory() as home, serve(home) as address, chromium() as browser:
        for name, (path, height, last_words) in PICTURES.items():
            page = visit(browser, f"{address}/{path}", height=height)
            drawn_map(page)
            expect(page.get_by_text(last_words).first).to_be_visible()
            expect(page.get_by_test_id("stProgress")).to_have_count(0)
            page.wait_for_timeout(2000)  # Icons and fades arrive after the first drawing.
            page.screenshot(path=ASSETS / f"{name}.png")
            page.context.close()


if __name__ == "__main__":
    main()
