"""`invroute study`."""

import json
from pathlib import Path

import click

from invroute.cli.options import json_option
from invroute.cli.preparation import prepare
from invroute.cli.terminal import progress_bars, show_notes
from invroute.data.export.csv_table import table_csv
from invroute.data.files.disk import write_atomically, writing_to
from invroute.data.store.datasets import DEMO
from invroute.errors import InputError
from invroute.progress import Progress
from invroute.routes.dataset import Dataset
from invroute.studies.catalogue import STUDIES, StudyRun
from invroute.studies.report import report_html
from invroute.studies.study import SIZE_NAMES, StudyResult


@click.command()
@click.argument("name", metavar="[NAME]", type=click.Choice(list(STUDIES)), required=False)
@click.argument("source", metavar="[DATA]", default=DEMO)
@click.option("--size", type=click.Choice(SIZE_NAMES), default="quick", help="A minute at most, or in full. [quick]")
@click.option("--depot", "depots", multiple=True, metavar="D", help="Only this depot. May be repeated.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default=".",
    help="The folder for NAME-SIZE.csv and NAME-SIZE.html. [here]",
)
@click.option("--workers", type=click.IntRange(1), help="Tasks at once. [all cores; 1 where training is timed]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--fresh", is_flag=True, help="Drop the finished parts of an earlier run, and start again.")
@json_option
def study(
    name: str | None,
    source: str,
    size: str,
    depots: tuple[str, ...],
    out: Path,
    workers: int | None,
    scheduler: str | None,
    fresh: bool,
    as_json: bool,
) -> None:
    """Rerun one of the paper's experiments. With no NAME, list them.

    DATA is `demo` by default. For time-windows it is a VRPLIB or Solomon file, or a folder with one and its examples.
    Stop with Ctrl+C: the same command carries on from the finished parts.
    """
    if name is None:
        questions = {each.name: each.question for each in STUDIES.values()}
        click.echo(json.dumps(questions) if as_json else "\n".join(f"{n:14}{q}" for n, q in questions.items()))
        return
    with progress_bars() as progress:
        run = StudyRun(name, _open(name, source, depots, progress), size)
        with writing_to(out):
            out.mkdir(parents=True, exist_ok=True)
        if fresh:
            run.forget()
        try:
            result = run.run(workers=workers, scheduler=scheduler, progress=progress)
        except KeyboardInterrupt:
            show_notes(["The finished parts are kept. Run the study again, without --fresh, to carry on."])
            raise
    _report(result, out / f"{name}-{size}", as_json)


def _open(name: str, source: str, depots: tuple[str, ...], progress: Progress) -> Dataset | Path | None:
    if STUDIES[name].on_routes:
        return prepare(source, depots, progress)
    if depots:
        raise InputError(f"The study {name} has only one depot. Leave --depot out.")
    return None if source == DEMO else Path(source)


def _report(result: StudyResult, stem: Path, as_json: bool) -> None:
    from plotly.offline import get_plotlyjs

    table, page = stem.with_suffix(".csv"), stem.with_suffix(".html")
    write_atomically(table, table_csv(result.measurements.rows))
    write_atomically(page, report_html(result, get_plotlyjs()).encode())
    setup, paper = result.measurements.setup, result.study.paper_finding
    if as_json:
        words = {"setup": setup, "finding": result.finding, "paper_finding": paper, "caveat": result.caveat}
        click.echo(json.dumps({"study": result.study.name, **words, "rows": result.measurements.rows}))
    else:
        click.echo(f"{setup}\n\nThis run:  {result.finding}\nThe paper: {paper}\n\n{result.caveat}")
    click.echo(f"Wrote {table} and {page}.", err=True)
