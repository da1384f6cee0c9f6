"""`invroute sweep`."""

from typing import Any

import click

from invroute.cli.choosing import AskedSettings
from invroute.cli.options import scope_options, training_options
from invroute.cli.preparation import prepare
from invroute.cli.terminal import progress_bars, show_notes
from invroute.data.export.csv_table import table_csv
from invroute.lastmile.effects import minutes_in_words
from invroute.lastmile.kinds import kind_of
from invroute.tuning import sweeps


@click.command()
@click.argument("source", metavar="DATA")
@click.option(
    "--vary",
    type=(click.Choice([name.replace("_", "-") for name in sweeps.USUAL_VALUES]), str),
    multiple=True,
    metavar="SETTING VALUES",
    help="Such as `--vary area-penalty 0,0.01,1`. May be repeated. Without it, the three penalties are searched, "
    "or the step size of a model that has none.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead of the local cores.")
@scope_options
@training_options
def sweep(
    source: str,
    vary: tuple[tuple[str, str], ...],
    scheduler: str | None,
    depots: tuple[str, ...],
    threads: int | None,
    **options: Any,
) -> None:
    """Score settings on DATA's validation routes, as CSV."""
    asked = AskedSettings.of(options)
    texts = {name.replace("-", "_"): text for name, text in vary}
    axes = {name: sweeps.parse_values(name, text) for name, text in texts.items()}
    with progress_bars() as progress:
        data = prepare(source, depots, progress)
        settings, choice = asked.settled(data, threads, progress)
        if not axes and not kind_of(settings).applies("area_penalty"):
            axes = {"step_size": sweeps.usual_values("step_size", settings)}
        where: dict[str, Any] = {"workers": threads, "scheduler": scheduler, "progress": progress}
        found = (
            sweeps.sweep(data, settings, axes, **where) if axes else sweeps.suggest_penalties(data, settings, **where)
        )
    click.echo(table_csv(found.rows()).decode("utf-8-sig"), nl=False)
    best = " ".join(f"--{name.replace('_', '-')} {getattr(found.best, name):g}" for name in found.axes)
    routes = "synthetic validation routes" if data.synthetic else "validation routes"
    score, minutes, _ = found.figures[found.best]
    driving = f"A route then takes {minutes_in_words(minutes or 0.0, data.times_estimated)}."
    show_notes([*choice, *data.notes, f"The best score on {routes} is {score:.4f}, with {best}. {driving}"])
