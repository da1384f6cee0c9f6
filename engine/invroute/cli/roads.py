"""The options by which commands name roads, or do without them."""

from collections.abc import Callable
from typing import Any

import click

from invroute.data.roads.source import PROFILES
from invroute.errors import InputError

profile_option = click.option(
    "--road-profile", type=click.Choice(list(PROFILES)), help="How the roads are travelled. [car]"
)
straight_option = click.option(
    "--straight-lines", is_flag=True, help="In GeoJSON and GPX, join the stops directly and not along the streets."
)


def road_options(purpose: str) -> Callable[[Any], Any]:
    roads = click.option("--roads", metavar="URL|FILE.osm.pbf", help=purpose)
    return lambda command: roads(profile_option(command))


def chosen_profile(roads: str | None, profile: str | None) -> str:
    if roads is None and profile:
        raise InputError("--road-profile needs roads to travel. Name them with --roads.")
    return profile or "car"
