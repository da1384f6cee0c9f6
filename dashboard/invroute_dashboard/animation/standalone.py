"""The player's sources, and a story with its player as one HTML file that needs no network."""

import html
from typing import Any

import orjson

from invroute.teaching import Scene, scene_story
from invroute_dashboard.animation.payload import story_payload
from invroute_dashboard.web import FOLDER
from invroute_dashboard.web.bundle import bundle

SCRIPT = bundle(FOLDER / "player" / "player.js")
STYLE = (FOLDER / "player" / "player.css").read_text(encoding="utf-8")
HOST = '<div class="player-host"></div>'


def standalone_html(payload: dict[str, Any] | None = None) -> str:
    """A story and its player as one web page, which needs no server and no network.

    Args:
        payload: The story, from `story_payload`. By default it is the scene of the paper's Figure 2.

    Returns:
        The text of an HTML file.
    """
    payload = payload or story_payload(scene_story(Scene()))
    title = html.escape(payload["title"])
    # Without a "<", no id in the data can end the script.
    story = orjson.dumps(payload).decode().replace("<", "\\u003c")
    return f"""<!doctype html>
<html lang="en-GB">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>How it learns: {title}</title>
<style>
:root {{ color-scheme: light dark; background: light-dark(#ffffff, #11151c); color: light-dark(#1d2433, #e8ebf2); }}
body {{ max-width: 1240px; margin: 0 auto; padding: 20px 24px; font: 15px/1.4 system-ui, sans-serif; }}
h1 {{ margin: 0; font-size: 1.6em; }}
body > p {{ margin: 0.4em 0 1.2em; opacity: 0.72; }}
.player-host {{ margin-bottom: 1.5em; }}
{STYLE}</style>
<h1>How it learns</h1>
<p>{title}. The learner adjusts a weight on each edge until the expert's routes are the cheapest.</p>
{HOST}
<p>When it picks its routes, the learner handicaps the expert: their edges count 1 more, and all others 1 less.
Made with invroute, after Figure 2 of Zattoni Scroccaro, van Beek, Mohajerin Esfahani and Atasoy,
“Inverse Optimization for Routing Problems” (2024).</p>
<script type="module">
{SCRIPT}
mount(document, {story});
</script>
</html>
"""
