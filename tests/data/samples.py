"""Small sources to read, as tables and in the challenge's layout."""

import csv
import io
import json
import random

import pytest

from invroute.data import ImportOptions, open_dataset
from invroute.data.store.datasets import Store
from invroute.errors import InputError

HEADER = ["route_id", "depot", "date", "stop_id", "sequence", "lat", "lng", "zone_id"]
STOP_IDS = ("DP", "NA", "007", "Café", "B2")


def stop_rows(routes=4, *, seed=0):
    """Route R1 is in rows 2 to 6 of a table with a header, R2 in rows 7 to 11, and so on."""
    rng = random.Random(seed)
    rows = []
    for route in range(routes):
        for position, stop in enumerate(STOP_IDS):
            lat, lng = (round(centre + rng.random() / 50 * bool(position), 5) for centre in (47.3, -122.3))
            zone = f"A-1.{position // 2 + 1}B" if position else ""
            rows.append([f"R{route + 1}", "Süd", f"2024-03-{10 + route % 20}", stop, position, lat, lng, zone])
    return rows


def changed(rows, **changes):
    """The rows with each named column passed through a function."""
    return [
        [changes.get(name, lambda cell: cell)(cell) for name, cell in zip(HEADER, row, strict=True)] for row in rows
    ]


def only(rows, *columns):
    return [[row[HEADER.index(column)] for column in columns] for row in [HEADER, *rows]]


def as_text(table, separator=",", newline="\n", **style):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=newline, **style).writerows(table)
    return text.getvalue()


def write_table(folder, content, name="routes.csv"):
    """`content` is bytes, text, or rows with their header."""
    content = as_text(content) if isinstance(content, list) else content
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(path, *, test_sequences=True, **options):
    store = Store(path.parent / "store")
    return open_dataset(path, store=store, options=ImportOptions(**options), test_sequences=test_sequences)


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        read(path, **options)
    return str(caught.value)


def driven(route):
    return [route.stop_ids[stop] for stop in route.sequence]


def challenge_files(rows):
    files = {"route_data": {}, "actual_sequences": {}, "travel_times": {}}
    for route, depot, date, stop, position, lat, lng, zone in rows:
        entry = files["route_data"].setdefault(route, {"station_code": depot, "date_YYYY_MM_DD": date, "stops": {}})
        kind = "Dropoff" if position else "Station"
        entry["stops"][stop] = {"lat": lat, "lng": lng, "type": kind, "zone_id": zone or float("nan")}
        files["actual_sequences"].setdefault(route, {"actual": {}})["actual"][stop] = position
    for route, entry in files["route_data"].items():
        rng, stops = random.Random(route), entry["stops"]
        files["travel_times"][route] = {a: {b: rng.randrange(9000) / 10 * (a != b) for b in stops} for a in stops}
    return files


def write_layout(folder, rows=None, *, prefix="new_", edit=lambda train, test: None):
    """The last two routes test. `edit` may change each part's files first."""
    rows = rows or stop_rows(6)
    train, test = challenge_files(rows[:-10]), challenge_files(rows[-10:])
    edit(train, test)
    files = {f"model_build_inputs/{kind}": content for kind, content in train.items()}
    for kind, content in test.items():
        files[f"model_{'score' if 'sequence' in kind else 'apply'}_inputs/{prefix}{kind}"] = content
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / f"{name}.json").write_text(json.dumps(content))
    return folder
