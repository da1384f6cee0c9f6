"""Remakes the pictures of the dashboard in assets/, from the demo city.

python -m scripts.readme_screenshots
"""

import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import chromium, drawn_map, serve, visit

ASSETS = Path(__file__).parents[1] / "assets"
PICTURES = {"compare": ("", 935), "train": ("train", 1230), "what-if": ("what-if?try_difference_penalty=0.001", 1230)}


def main() -> None:
    with tempfile.TemporaryDirectory() as home, serve(home) as address, chromium() as browser:
        for name, (path, height) in PICTURES.items():
            page = visit(browser, f"{address}/{path}", height=height)
            drawn_map(page)
            if name == "compare":
                expect(page.get_by_text("comes closest to the drivers")).to_be_visible()
            page.wait_for_timeout(2000)  # Icons and fades arrive after the first drawing.
            page.screenshot(path=ASSETS / f"{name}.png")
            page.context.close()


if __name__ == "__main__":
    main()
