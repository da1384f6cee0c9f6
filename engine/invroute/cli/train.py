"""`invroute train`."""

import json
from pathlib import Path
from typing import Any

import click

from invroute import lastmile
from invroute.cli.choosing import AskedSettings
from invroute.cli.options import json_option, scope_options, training_options
from invroute.cli.preparation import check_destination, prepare
from invroute.cli.terminal import evaluation_json, progress_bars, show_notes
from invroute.wording import counted


@click.command()
@click.argument("source", metavar="DATA")
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The model file to write.")
@click.option("--from", "saved", metavar="MODEL", help="Continue this model: one update a route, oldest first.")
@click.option("--all-routes", is_flag=True, help="Learn from the test routes too, where they have a driver's sequence.")
@scope_options
@training_options
@json_option
def train(
    source: str,
    out: Path,
    saved: str | None,
    all_routes: bool,
    depots: tuple[str, ...],
    threads: int | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Train on DATA and save the model.

    Defaults in brackets are those of the model `paper`.
    """
    check_destination(out, source)
    previous = lastmile.load_model(saved) if saved else None
    asked = AskedSettings.of(options, previous.settings.online() if previous else None)
    with progress_bars() as progress:
        data = prepare(source, depots, progress)
        if all_routes:
            data = data.with_routes((*data.train, *(route for route in data.test if route.sequence is not None)), ())
        settings, choice = asked.settled(data, threads, progress)
        model = lastmile.train(data, settings, previous=previous, threads=threads, progress=progress)
        lastmile.save_model(model, out)
        scorable = as_json and data.scorable
        evaluation = lastmile.evaluate(model, data, threads=threads, progress=progress) if scorable else None
    notes = evaluation.notes if evaluation else (*model.notes, *model.cautions(model.adapt(data)), *data.notes)
    show_notes(notes := (*choice, *notes))
    if as_json:
        scores = evaluation_json(evaluation, data) if evaluation else {"score": None, "routes": 0, "per_route": {}}
        saved_model = {"kind": model.kind.name, "notes": notes, "model": str(out), "losses": model.losses}
        click.echo(json.dumps(scores | saved_model))
    else:
        kind = "synthetic route" if data.synthetic else "route"
        epochs = counted(len(model.losses), "epoch")
        click.echo(f"Saved the model to {out}, from {counted(len(data.train), kind)} and {epochs}.")
