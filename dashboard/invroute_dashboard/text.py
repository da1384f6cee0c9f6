"""Putting users' words and our numbers on screen."""

import datetime
import html
import re

from invroute.data.store.datasets import suggest_name
from invroute.lastmile.kinds import Unit
from invroute.lastmile.zones.zoning import KM_PER_DEGREE

_CONTROLS = {"with `--row-order`": "below", "say `--column driver=`": "say so below", "--times-unit": "the unit"}


def without_commands(text: str) -> str:
    """The engine's messages name the flag for each cure. The pages have a control for it instead."""
    for flag, control in _CONTROLS.items():
        text = text.replace(flag, control)
    return re.sub(r" \(`(invroute |--)[^`]*`\)| Choose it with `--model.*", "", text)


def plain(text: object) -> str:
    """Text for anywhere that Streamlit reads Markdown, so that it shows as typed."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))
    # Links and emoji are found after escapes are read. An invisible word joiner stops both.
    return re.sub(r"(\\[:@]|www)(?=\S)", "\\1\u2060", escaped).replace("\n", "  \n")


def chart_text(text: object) -> str:
    """Text for Plotly, which reads some HTML."""
    return html.escape(str(text), quote=False)


def file_name(*words: str, suffix: str) -> str:
    return f"{'-'.join(map(suggest_name, words))}.{suffix}"


def distance(degrees: float) -> str:
    """What a weight in degrees amounts to on the ground."""
    km = degrees * KM_PER_DEGREE
    return f"{km * 1000:.3g} m" if abs(km) < 0.9995 else f"{km:.3g} km" if abs(km) < 999.5 else f"{km:,.0f} km"


def cost(value: float, unit: Unit) -> str:
    """A model's cost: as a distance where it is one."""
    if unit.metres is None:
        return f"{value:.2f} {unit.name}".strip()
    return distance(value * unit.metres / (1000 * KM_PER_DEGREE))


def day_label(date: datetime.date) -> str:
    return f"{date:%a} {date.day} {date:%b %Y}"
