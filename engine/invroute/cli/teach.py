"""`invroute teach`."""

from pathlib import Path

import click

from invroute import lastmile
from invroute.cli.preparation import check_destination, prepare
from invroute.cli.terminal import progress_bars, show_notes
from invroute.errors import InputError
from invroute.lastmile.corrections.learning import MOST_UPDATES
from invroute.lastmile.proposals import read_proposals
from invroute.progress import Tally
from invroute.routes.dataset import Dataset
from invroute.wording import counted


@click.command()
@click.argument("saved", metavar="MODEL", type=click.Path(path_type=Path))
@click.argument("source", metavar="DATA")
@click.argument("corrections", type=click.Path(path_type=Path))
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The model file to write.")
@click.option(
    "--updates",
    type=click.IntRange(1, MOST_UPDATES),
    default=MOST_UPDATES,
    metavar="N",
    help=f"The most updates on one route. [{MOST_UPDATES}]",
)
def teach(saved: Path, source: str, corrections: Path, out: Path, updates: int) -> None:
    """Make MODEL learn from corrected routes of DATA.

    CORRECTIONS is a file that `invroute predict` wrote, with some stops put in a better order. Routes that it leaves
    as the model predicts them are passed over.
    """
    check_destination(out, source, saved, corrections)
    model = lastmile.load_model(saved)
    with progress_bars() as progress:
        data = prepare(source, (), progress)
        changed = _changed_routes(model, data, corrections)
        tally, outcomes = Tally(progress, "Learning", len(changed)), []
        for route_id, stop_ids in changed.items():
            lesson = lastmile.teach(model, data, route_id, stop_ids, updates=updates)
            model = lesson.model
            outcomes.append(f"{route_id}: {lesson.in_words()}")
            tally.add()
    lastmile.save_model(model, out)
    show_notes(outcomes)
    click.echo(f"Saved the model to {out}, after {counted(len(changed), 'correction')}.")


def _changed_routes(model: lastmile.Model, data: Dataset, corrections: Path) -> dict[str, list[str]]:
    orders = read_proposals(corrections)
    routes = {route.id: route for route in (*data.train, *data.test)}
    for route_id, stop_ids in orders.items():
        if route_id not in routes:
            raise InputError(f"{corrections} has the route {route_id!r}, which {data.name} lacks. Check DATA.")
        if stop_ids is None:
            raise InputError(f"{corrections}: route {route_id} has a position twice, or none. Give each stop its own.")
    predicted = lastmile.predict(model, data.with_routes(data.train, map(routes.__getitem__, orders)))
    changed = {route: stops for route, stops in orders.items() if stops and stops != predicted[route].stop_ids}
    if not changed:
        raise InputError(f"Every route in {corrections} is as the model predicts it. Change the order of some stops.")
    return changed
