"""`invroute solvers`."""

import json
from dataclasses import asdict

import click

from invroute.cli.options import json_option
from invroute.solvers import solver_statuses


@click.command()
@json_option
def solvers(as_json: bool) -> None:
    """List the tour solvers, and how to get those that are missing."""
    statuses = solver_statuses()
    if as_json:
        click.echo(json.dumps({"solvers": [asdict(status) for status in statuses]}))
        return
    for status in statuses:
        state = "available" if status.available else "missing"
        click.echo(f"{status.name:<9}{state:<11}{status.description}")
        if not status.available:
            click.echo(f"{'':<20}{status.how_to_get}")
