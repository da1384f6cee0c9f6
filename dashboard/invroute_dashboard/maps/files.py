"""Where the JavaScript that draws maps lies."""

from importlib.metadata import distribution
from pathlib import Path

SCRIPTS = Path(__file__).with_name("static")
DECK_BUNDLE = Path(str(distribution("pydeck").locate_file("pydeck/nbextension/static")))
