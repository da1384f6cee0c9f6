"""`invroute data`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.table import Table
from rich.text import Text

from invroute.cli.options import json_option
from invroute.cli.preparation import check_destination
from invroute.cli.roads import chosen_profile, profile_option, road_options, straight_option
from invroute.cli.terminal import progress_bars, show_notes
from invroute.data import ImportOptions, import_dataset, open_dataset
from invroute.data.download import amazon, lade
from invroute.data.export.formats import FORMATS, ending_of, prepare_lines, routes_bytes
from invroute.data.files.disk import write_atomically
from invroute.data.reading.limits import size_text
from invroute.data.reading.options import COLUMNS, DATE_ORDERS, TIMES_UNITS
from invroute.data.roads.adding import give_roads, remove_roads
from invroute.data.roads.source import RoadSource
from invroute.data.store.datasets import Entry, Store
from invroute.data.tables.template import template_csv
from invroute.errors import InputError
from invroute.lastmile.suitability import opening_model
from invroute.routes.dataset import Dataset, notes_beside
from invroute.routes.day import waiting_days
from invroute.wording import counted

_LISTED_FACTS = "name depots train_routes test_routes skipped_routes times_estimated size imported source notes"

_skip_option = click.option("--skip-bad-routes", is_flag=True, help="Leave out routes with faults, and count them.")
_yes_option = click.option("--yes", "-y", is_flag=True, help="Do not ask first.")


@click.group()
def data() -> None:
    """Import, export, list, download and remove data sets, and give them roads."""


def _assignments(context: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    if wrong := [value for value in values if "=" not in value]:
        raise click.BadParameter(f"{wrong[0]!r} must read COLUMN=HEADING, such as lat=Northing.")
    pairs = (value.split("=", 1) for value in values)
    return {column.strip().lower(): heading.strip() for column, heading in pairs}


@data.command("import")
@click.argument("path", type=click.Path(path_type=Path))
@click.option("--name", help="What to call it. [the file's name]")
@click.option(
    "--column",
    "columns",
    multiple=True,
    callback=_assignments,
    metavar="COLUMN=HEADING",
    help=f"Assign one of {', '.join(COLUMNS)}. An empty heading means none. May be repeated.",
)
@click.option("--row-order", is_flag=True, help="Each route's rows are in the order in which they were driven.")
@click.option("--depot-at", metavar="LAT,LNG", help="The depot's position, for a log that does not hold it.")
@click.option(
    "--times",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Your own travel times or distances by stop id, as a square table or as from-to rows.",
)
@click.option("--times-unit", type=click.Choice(TIMES_UNITS), help="The unit of --times. [its heading's, or else s]")
@road_options("Times and lines along real streets, from an OSRM server, which is sent the positions, or an extract.")
@click.option("--date-order", type=click.Choice(DATE_ORDERS), help="For dates such as 01/02/2024.")
@click.option("--encoding", help="For text that is not UTF-8, UTF-16 or Western European, such as cp1250.")
@click.option("--sheet", help="The workbook's sheet to read.")
@click.option("--zones", "zone_template", metavar="PATTERN", help="How zone ids nest, such as {region}-{area}-{zone}.")
@_skip_option
@click.option("--overwrite", is_flag=True, help="Replace a data set of that name that came from elsewhere.")
def import_(
    path: Path, name: str | None, overwrite: bool, roads: str | None, road_profile: str | None, **options: Any
) -> None:
    """Store PATH under a name that works as DATA, and say how it was read.

    PATH is a log with one row for each stop or parcel (CSV, TSV, xlsx, xls, ods, Parquet, GeoJSON, GPX or VROOM's
    solution), a folder or zip of such files, or a folder or zip in the challenge's layout.
    """
    store = Store()
    with progress_bars() as progress:
        dataset = import_dataset(
            path,
            name=name,
            store=store,
            progress=progress,
            options=ImportOptions(**options),
            overwrite=overwrite,
            roads=roads,
            road_profile=chosen_profile(roads, road_profile),
        )
    _announce(store.entry(dataset.name))
    click.echo(_next_steps(dataset), err=True)


@data.command()
@click.argument("source", metavar="DATA")
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The file to write.")
@straight_option
def export(source: str, out: Path, straight_lines: bool) -> None:
    """Write DATA's routes as they were understood, one row a stop.

    The ending of --out chooses the format: .csv, .xlsx, .geojson or .gpx. Travel times are not written.
    """
    if ending_of(out) not in FORMATS:
        raise InputError(f"The ending of {out} names no format that can be written. Use one of: {', '.join(FORMATS)}.")
    check_destination(out, source)
    with progress_bars() as progress:
        dataset = open_dataset(source, progress=progress)
        dataset = replace(dataset, streets=None) if straight_lines else dataset
        routes = [*dataset.train, *dataset.test]
        notes = prepare_lines(dataset, routes, ending_of(out), progress)
    write_atomically(out, routes_bytes(dataset, routes, ending_of(out)))
    show_notes([*dataset.notes, *notes])
    click.echo(f"Wrote {counted(len(routes), 'synthetic route' if dataset.synthetic else 'route')} to {out}.")


@data.command("roads")
@click.argument("name")
@click.argument("address", metavar="[URL|FILE.osm.pbf]", required=False)
@profile_option
@click.option("--afresh", is_flag=True, help="Ask again for what is already stored, as after the map has changed.")
@click.option("--remove", is_flag=True, help="Return to straight lines, and delete the stored roads.")
def roads_(name: str, address: str | None, road_profile: str | None, afresh: bool, remove: bool) -> None:
    """Give a stored data set travel times and lines along real streets.

    They come from an OSRM server, which is sent the stops' positions, or from an OpenStreetMap extract, which needs
    the extra `roads`. Without either, the data set's present roads are used again.
    """
    store = Store()
    if remove:
        if address or road_profile or afresh:
            raise InputError("--remove takes the roads away, so it cannot go with new ones. Give only the name.")
        remove_roads(store, name)
    else:
        if address:
            source = RoadSource.named(address, road_profile or "car")
        elif present := store.entry(name).road_source:
            source = replace(present, profile=road_profile or present.profile)
        else:
            raise InputError(f"{name} has no roads yet. Give the URL of an OSRM server, or an .osm.pbf file.")
        with progress_bars() as progress:
            give_roads(store, name, source, progress, afresh=afresh)
    _announce(store.entry(name))


@data.command("list")
@json_option
def list_(as_json: bool) -> None:
    """Show the stored data sets."""
    store = Store()
    listing = store.listing()
    if as_json:
        entries = [{fact: getattr(entry, fact) for fact in _LISTED_FACTS.split()} for entry in listing.entries]
        click.echo(json.dumps({"datasets": entries, "unreadable": listing.unreadable, "home": str(store.home)}))
        return
    table = Table(box=None, pad_edge=False)
    table.add_column("Name", no_wrap=True)
    for heading in ("Depots", "Train", "Test", "Skipped", "Times", "Size"):
        table.add_column(heading, justify="right")
    for entry in listing.entries:
        counts = (len(entry.depots), entry.train_routes, entry.test_routes, entry.skipped_routes)
        times = "estimated" if entry.times_estimated else "roads" if entry.roads.get("gives_times") else "given"
        table.add_row(Text(entry.name), *(f"{count:,}" for count in counts), times, size_text(entry.size_with_roads))
    if listing.entries:
        Console(highlight=False).print(table)
    click.echo(f"{counted(len(listing.entries), 'data set')} in {store.home}. The synthetic `demo` is always there.")
    for reason in listing.unreadable.values():
        click.echo(reason, err=True)


@data.command()
@click.argument("which", type=click.Choice(["amazon", "lade"]), default="amazon", metavar="[amazon|lade]")
@click.option("--routes-only", is_flag=True, help="Stop before Amazon's travel times.")
@click.option("--url", help="The address of a mirror.")
@_skip_option
@_yes_option
def download(which: str, routes_only: bool, yes: bool, **options: Any) -> None:
    """Fetch real routes, after showing their terms.

    `amazon`, the default, is the full data of Amazon's last-mile challenge. `lade` is 2 MB of couriers' routes
    in Jilin. Stop with Ctrl+C: the same command carries on from there.
    """
    store, public = Store(), lade if which == "lade" else amazon
    if public is amazon:
        options["routes_only"] = routes_only
    if public.download_state(store) != "all":
        click.echo(f"{public.CREDIT}\n{public.LICENCE} See {public.LICENCE_URL}\n{public.SIZE}", err=True)
        _confirm("Download it?", yes)
    try:
        with progress_bars() as progress:
            public.download(store, progress, **options)
    finally:
        if public.download_state(store) != "nothing":
            _announce(store.entry(public.NAME))


@data.command()
@click.argument("name")
@_yes_option
def remove(name: str, yes: bool) -> None:
    """Delete the stored copy of a data set. Its source is left alone."""
    store = Store()
    if name in store:
        _confirm(f"Delete the stored data set {name}?", yes)
    store.remove(name)
    click.echo(f"Deleted {name}.")


@data.command()
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path), default="template.csv")
def template(out: Path) -> None:
    """Write a table of synthetic routes to copy from."""
    if out.is_file():
        raise InputError(f"{out} is already there. Give another name.")
    write_atomically(out, template_csv())
    click.echo(f"Wrote {out}.", err=True)


def _next_steps(dataset: Dataset) -> str:
    name = dataset.name
    steps = [f"see the routes with `invroute dashboard --data {name}`"]
    if waiting_days(dataset.train, dataset.test):
        steps.append(f"plan the open orders with `invroute plan {name} --out plan.csv`")
    elif dataset.scorable:
        steps.append(f"score a model with `invroute evaluate {name} --model {opening_model(dataset)}`")
    return f"Next, {', or '.join(steps)}."


def _confirm(question: str, yes: bool) -> None:
    if not yes and not click.confirm(f"{question} (--yes skips this question)", err=True):
        raise click.Abort


def _announce(entry: Entry) -> None:
    for topic, sentences in entry.account.items():
        click.echo(f"{topic}: {sentences}", err=True)
    show_notes(notes_beside(entry.account, entry.notes))
    click.echo(
        f"Stored as {entry.name}: {counted(len(entry.depots), 'depot')}, {entry.train_routes:,} training and "
        f"{counted(entry.test_routes, 'test route')}."
    )
