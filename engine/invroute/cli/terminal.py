"""What commands show. Results go to standard output; progress and notes go to standard error."""

import json
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click
import rich.progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from invroute.lastmile import Evaluation
from invroute.progress import Progress
from invroute.routes.dataset import Dataset
from invroute.wording import counted

_INVALID_SHOWN = 10


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """A bar for each stage on a terminal; elsewhere, a line as each stage starts."""
    console = Console(stderr=True)
    bars = rich.progress.Progress(
        rich.progress.SpinnerColumn(),
        rich.progress.TextColumn("{task.description}", markup=False),
        rich.progress.BarColumn(),
        rich.progress.TaskProgressColumn(),
        rich.progress.TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
    stages: dict[str, rich.progress.TaskID] = {}
    lock = threading.Lock()

    def show(stage: str, done: int, total: int) -> None:
        with lock:
            if stage not in stages:
                stages[stage] = bars.add_task(stage)
                if bars.disable:
                    click.echo(f"{stage}...", err=True)
            bars.update(stages[stage], completed=done, total=total)

    with bars:
        yield show


def show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Note: {note}", err=True)


def evaluation_json(evaluation: Evaluation, data: Dataset) -> dict[str, Any]:
    facts = {
        "synthetic": data.synthetic,
        "times_estimated": data.times_estimated,
        "skipped_routes": data.skipped_routes,
    }
    return evaluation.to_json() | facts


def show_evaluation(evaluation: Evaluation, data: Dataset, as_json: bool) -> None:
    for route, fault in list(evaluation.invalid.items())[:_INVALID_SHOWN]:
        click.echo(f"Invalid: {route} {fault}.", err=True)
    # How the file was read comes first, so that advice on the model stands next to its figures.
    show_notes(sorted(evaluation.notes, key=lambda note: note not in data.notes))
    if as_json:
        click.echo(json.dumps(evaluation_json(evaluation, data)))
        return
    table = Table("Depot", box=None, pad_edge=False)
    for heading in ("Routes", "Score", "Same legs", "Order agreement", *["Zone error"] * evaluation.has_zones):
        table.add_column(heading, justify="right")
    for depot, part in evaluation.per_depot().items():
        figures = [
            str(part.routes),
            f"{part.score:.4f}",
            _shown(part.same_legs, ".0%"),
            _shown(part.order_agreement, ".2f"),
        ]
        table.add_row(Text(depot), *figures, *[f"{part.zone_error:.1%}"] * evaluation.has_zones)
    Console(highlight=False).print(table)
    interval = evaluation.interval
    label = "Estimated mean" if data.times_estimated else "Mean"
    click.echo(
        f"\n{label} score {evaluation.score:.4f} on {evaluation.routes} {'synthetic ' if data.synthetic else ''}routes "
        f"(95% interval {interval.low:.4f} to {interval.high:.4f}; lower is better)."
    )
    if evaluation.same_legs is not None and evaluation.order_agreement is not None:
        click.echo(
            f"The predictions drive {evaluation.same_legs:.0%} of the drivers' legs, and put "
            f"{(1 + evaluation.order_agreement) / 2:.0%} of the pairs of stops in the drivers' order."
        )
    if evaluation.results:
        unit = "estimated minutes" if data.times_estimated else "minutes"
        click.echo(
            f"A predicted route takes {evaluation.minutes:.0f} {unit}, and a driver's {evaluation.driver_minutes:.0f}."
        )
    if evaluation.has_zones:
        click.echo(f"Zone error {evaluation.zone_error:.1%}.")
    if evaluation.invalid:
        click.echo(f"Found {counted(len(evaluation.invalid), 'invalid proposal')}.")


def _shown(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
