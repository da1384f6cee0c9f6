"""`invroute score`."""

from pathlib import Path

import click

from invroute.cli.options import json_option
from invroute.cli.terminal import progress_bars, show_evaluation
from invroute.data import open_dataset
from invroute.lastmile import score_proposals
from invroute.lastmile.proposals import read_proposals


@click.command()
@click.argument("source", metavar="DATA")
@click.argument("proposals", type=click.Path(path_type=Path))
@click.option("--depot", "depots", multiple=True, metavar="D", help="Only this depot. May be repeated.")
@json_option
def score(source: str, proposals: Path, depots: tuple[str, ...], as_json: bool) -> None:
    """Score PROPOSALS against the drivers of DATA's test routes.

    PROPOSALS is a file that `invroute predict` wrote, any table with the columns route_id, stop_id and sequence, or
    the challenge's proposed_sequences.json.
    """
    proposed = read_proposals(proposals)
    with progress_bars() as progress:
        data = open_dataset(source, progress=progress)
    show_evaluation(score_proposals(data.select(depots) if depots else data, proposed), data, as_json)
