"""`invroute predict`."""

from pathlib import Path
from typing import Any

import click

from invroute import lastmile
from invroute.cli.options import given, prediction_options, scope_options
from invroute.cli.preparation import check_destination, prepare
from invroute.cli.terminal import progress_bars, show_notes
from invroute.lastmile.proposals import write_proposals


@click.command()
@click.argument("saved", metavar="MODEL")
@click.argument("source", metavar="DATA")
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The JSON file to write.")
@scope_options
@prediction_options
@click.option("--no-moves", is_flag=True, help="Drop the moves that the model was trained with.")
@click.option("--no-scales", is_flag=True, help="Drop the scales that the model was saved with.")
def predict(saved: str, source: str, out: Path, depots: tuple[str, ...], threads: int | None, **options: Any) -> None:
    """Order the stops of DATA's test routes.

    The output is in the challenge's format, proposed_sequences.json. Penalties and solvers are the model's
    own unless given here.
    """
    check_destination(out)
    dropped = {name: () for name in ("moves", "scales") if options.pop(f"no_{name}")}
    model = lastmile.load_model(saved).but(**dropped | given(options))
    with progress_bars() as progress:
        data = prepare(source, depots, progress, test_sequences=False)
        predictions = lastmile.predict(model, data, threads=threads, progress=progress)
    write_proposals(predictions.values(), out)
    show_notes(predictions.notes)
    click.echo(f"Wrote {len(predictions)} {'synthetic ' if data.synthetic else ''}routes to {out}.")
