"""Records the default scene of How it learns as assets/figure2.gif. Needs the `test` extra and Chromium.

Run it from the repository's root: python -m scripts.readme_animation
"""

import io

from PIL import Image

from invroute_dashboard.animation import standalone_html
from tests.browser.driving import chromium
from tests.support import ROOT

TARGET = ROOT / "assets" / "figure2.gif"
TICK_MS = 100
MOTION_MS = 2500
"""Within a step, the panels stand still after this long."""
READING_MS = 3000
_WIND_TO = "time => document.getAnimations().forEach(each => { each.pause(); each.currentTime = time; })"


def record() -> list[Image.Image]:
    """The player's own animations, wound by hand, so that a slow machine gives the same pictures."""
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1040, "height": 800}, color_scheme="light")
        page.set_content(standalone_html())
        page.add_style_tag(content="h1, body > p { display: none } .player { padding: 10px; --st-font: sans-serif }")
        player = page.locator(".player-host")
        player.evaluate("host => { host.player.advance = () => {}; }")
        pictures = []
        for step in range(player.evaluate("host => host.player.story.frames.length")):
            player.evaluate("(host, step) => step ? host.player.begin(step) : host.player.play()", step)
            for time in range(0, MOTION_MS + 1, TICK_MS):
                page.evaluate(_WIND_TO, time)
                pictures.append(Image.open(io.BytesIO(page.screenshot(clip=player.bounding_box()))).convert("RGB"))
        return pictures


def main() -> None:
    pictures = record()
    ticks = MOTION_MS // TICK_MS + 1
    durations = [READING_MS if (place + 1) % ticks == 0 else TICK_MS for place in range(len(pictures))]
    # It opens on a finished step, for wherever only the first picture shows.
    order = [*range(ticks - 1, len(pictures)), *range(ticks - 1)]
    palette = pictures[2 * ticks - 1].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (pictures[place].quantize(palette=palette, dither=Image.Dither.NONE) for place in order)
    first.save(TARGET, save_all=True, append_images=rest, duration=[durations[place] for place in order], loop=0)
    print(f"{TARGET.relative_to(ROOT)}: {TARGET.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
