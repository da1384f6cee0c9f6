"""A file of orders that comes apart from the history, and may leave out whatever the history knows."""

import datetime
import tempfile
from dataclasses import replace
from pathlib import Path

from invroute.data.export.csv_table import columns_csv
from invroute.data.files.disk import writing_to
from invroute.data.importing.uploads import Upload, UploadedFile
from invroute.data.reading.faults import renaming
from invroute.data.reading.options import ImportOptions
from invroute.data.store.datasets import suggest_name
from invroute.errors import InputError
from invroute.progress import silent
from invroute.routes.dataset import Dataset
from invroute.routes.day import Day, open_days
from invroute.routes.stop_table import stop_table

_PLAN_ONLY = ("route_id", "depot", "sequence", "type", "driver", "time", "capacity")


def read_orders(upload: UploadedFile, data: Dataset, days: list[Day]) -> tuple[list[Day], list[str]]:
    """The days to plan for the depot whose past `days` these are, and notes on how the file was read."""
    depot = days[-1].depot
    completed, notes = _completed(upload, data, next_working_day(days))
    with renaming(Path(completed.name), upload.name):
        read = Upload([completed]).preview(ImportOptions())
    # The history supplies the depot, and a plan needs no zones.
    notes += [note for note in read.notes if note not in read.account.depot and not note.startswith("No zones")]
    if unused := read.account.other_columns:
        notes.append(f"These columns only travel along to the sheets: {', '.join(unused)}.")
    routes = [route for route in read.test if route.sequence is None and route.driver is None and route.date]
    if not routes:
        raise InputError(f"{upload.name} has no orders to plan. Give rows with no vehicle and no sequence.")
    if others := len(read.train) + len(read.test) - len(routes):
        notes.append(f"Routes that already have a vehicle or a sequence were left aside: {others:,} of them.")
    if len(depots := {route.depot for route in routes}) > 1 or depots <= set(data.depots):
        if depot not in depots:
            raise InputError(f"{upload.name} has no orders for {depot}. Choose the depot {min(depots)}.")
        notes += [f"Only the orders for {depot} are planned here."] * (len(depots) > 1)
        routes = [route for route in routes if route.depot == depot]
    # Under a stored route's id, these orders would get that route's travel times.
    return open_days(
        (replace(route, id=f"{route.id}, uploaded", depot=depot) for route in routes), {depot: days}
    ), notes


def next_working_day(days: list[Day]) -> datetime.date:
    """The first date after the last of `days` that falls on one of their weekdays."""
    weekdays = {day.date.weekday() for day in days[-30:]}
    later = (days[-1].date + datetime.timedelta(days=ahead) for ahead in range(1, 8))
    return next(date for date in later if date.weekday() in weekdays or len(days) < 7)


def example_orders(data: Dataset, days: list[Day]) -> bytes:
    """The latest day's stops as a file of orders for the next working day."""
    table = stop_table([replace(days[-1].orders, date=None)], schematic=data.schematic)
    table["date"] = [next_working_day(days)] * len(table["date"])
    rows = days[-1].orders.drop_off_rows
    kept = {name: cells[rows] for name, cells in table.items() if name not in _PLAN_ONLY}
    return columns_csv({name: cells for name, cells in kept.items() if any(cell is not None for cell in cells)})


def _completed(upload: UploadedFile, data: Dataset, date: datetime.date) -> tuple[UploadedFile, list[str]]:
    """Adds the date and the known stops' positions, if the file has no such columns."""
    from invroute.data.tables.loading import load_table

    top = Upload([upload]).glimpse(ImportOptions())
    if top is None:
        raise InputError(f"{upload.name} is not a table. Give one row for each order.")
    needs_date = not top.columns.keys() & {"date", "time"}
    needs_places = "stop_id" in top.columns and not top.columns.keys() & {"lat", "location"}
    if data.schematic and not needs_places:
        raise InputError(
            f"{data.name} knows its stops by id and has no positions. Give {upload.name} a column stop_id, and no "
            "coordinates."
        )
    if not needs_date and not needs_places:
        return upload, []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, suggest_name(upload.name[-40:]))
        with renaming(path, upload.name), writing_to(path):
            path.write_bytes(upload.data)
            table = load_table(path, ImportOptions(), silent)
    columns, notes = {heading: table.columns[heading].to_pylist() for heading in table.headings}, []
    if needs_date:
        columns["date"] = [date] * len(table)
        notes.append(f"{upload.name} has no dates, so its orders are planned for {date}.")
    if needs_places:
        known = {
            name: place
            for route in (*data.train, *data.test)
            for name, place in zip(route.stop_ids, route.coordinates.tolist(), strict=True)
        }
        places = [known.get(name.strip(), (None, None)) for name in columns[top.columns["stop_id"]]]
        columns["lat"], columns["lng"] = map(list, zip(*places, strict=True)) if places else ([], [])
        notes.append("Each stop's position is the one that its id last had. An id that is new has none.")
    return UploadedFile(f"{Path(upload.name).stem}.csv", columns_csv(columns)), notes
