"""`invroute predict`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from invroute import lastmile
from invroute.cli.options import given, prediction_options, scope_options
from invroute.cli.preparation import check_destination, prepare
from invroute.cli.roads import straight_option
from invroute.cli.terminal import progress_bars, show_notes
from invroute.data.export.formats import check_format, ending_of, prepare_lines
from invroute.data.files.disk import write_atomically
from invroute.lastmile.proposals import predictions_bytes
from invroute.routes.stop_table import as_planned
from invroute.wording import counted


@click.command()
@click.argument("saved", metavar="MODEL")
@click.argument("source", metavar="DATA")
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The file to write.")
@scope_options
@prediction_options
@click.option("--no-moves", is_flag=True, help="Drop the moves that the model was trained with.")
@click.option("--no-scales", is_flag=True, help="Drop the scales that the model was saved with.")
@click.option("--no-rules", is_flag=True, help="Drop the rules that the model was saved with.")
@straight_option
def predict(saved: str, source: str, out: Path, depots: tuple[str, ...], threads: int | None, **options: Any) -> None:
    """Order the stops of DATA's test routes.

    The ending of --out chooses the format: .csv, .xlsx, .geojson or .gpx. Any other gives the challenge's
    proposed_sequences.json. Penalties, solvers, the habit and the rules are the model's own unless given here.
    """
    check_destination(out, source, saved)
    straight_lines = options.pop("straight_lines")
    dropped = {name: () for name in ("moves", "scales", "rules") if options.pop(f"no_{name}")}
    model = lastmile.load_model(saved).but(**dropped | given(options))
    with progress_bars() as progress:
        data = prepare(source, depots, progress, test_sequences=False)
        check_format(data, ending_of(out))
        predictions = lastmile.predict(model, data, threads=threads, progress=progress)
        data = replace(data, streets=None) if straight_lines else data
        planned = [as_planned(prediction.route, prediction.sequence) for prediction in predictions.values()]
        notes = prepare_lines(data, planned, ending_of(out), progress)
    write_atomically(out, predictions_bytes(data, list(predictions.values()), ending_of(out)))
    show_notes([*predictions.notes, *notes])
    click.echo(f"Wrote {len(predictions)} {'synthetic ' if data.synthetic else ''}routes to {out}.")
    if unrouted := sum(len(prediction.route.unrouted) for prediction in predictions.values()):
        click.echo(f"It also lists {counted(unrouted, 'order')} that could not be routed, each with its reason.")
