"""The player of How it learns: plain JavaScript and SVG, shown in the dashboard or saved as one file."""

from invroute_dashboard.animation.payload import story_payload
from invroute_dashboard.animation.standalone import standalone_html

__all__ = ["standalone_html", "story_payload"]
