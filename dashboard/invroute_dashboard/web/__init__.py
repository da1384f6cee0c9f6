"""The code that runs in the browser: `maps/` and `player/`, over the modules in `shared/`. None of it is built."""

from pathlib import Path

FOLDER = Path(__file__).parent
