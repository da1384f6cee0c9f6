"""`invroute evaluate`."""

from dataclasses import replace
from typing import Any

import click

from invroute import lastmile
from invroute.cli.choosing import AskedSettings
from invroute.cli.options import given, json_option, scope_options, training_options
from invroute.cli.preparation import prepare
from invroute.cli.terminal import progress_bars, show_evaluation


@click.command()
@click.argument("source", metavar="DATA")
@click.option("--from", "saved", metavar="MODEL", help="Score this saved model instead of training one.")
@scope_options
@training_options
@click.option("--validation", is_flag=True, help="Score the latest quarter of the training routes, for tuning.")
@json_option
def evaluate(
    source: str,
    saved: str | None,
    depots: tuple[str, ...],
    threads: int | None,
    validation: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Train on DATA and score its test routes.

    Defaults in brackets are those of the model `paper`.
    """
    model = lastmile.load_model(saved).but(**given(options)) if saved else None
    asked = AskedSettings.of(options)
    with progress_bars() as progress:
        data = prepare(source, depots, progress)
        data = data.for_validation() if validation else data
        settings, choice = asked.settled(data, threads, progress)
        model = model or lastmile.train(data, settings, threads=threads, progress=progress)
        evaluation = lastmile.evaluate(model, data, threads=threads, progress=progress)
    show_evaluation(replace(evaluation, notes=(*choice, *evaluation.notes)), data, as_json)
