"""The options by which commands name roads, or do without them."""

import click

from invroute.data.roads.source import PROFILES

profile_option = click.option(
    "--road-profile", type=click.Choice(list(PROFILES)), help="How the roads are travelled. [car]"
)
