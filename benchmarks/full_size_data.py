"""Generates routes in the challenge's layout, as many and as large as the challenge's own."""

import datetime
import json
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from string import ascii_uppercase

import numpy as np

from invroute.routes.geography import estimate_travel_times

ROUTES_BY_DEPOT = (1100, 900, 800, 700, 650, 600, 550, 500, 500, 450, 400, 400, 350, 300, 300, 250, 250)
TRAINING_SHARE = 0.68
_STOP_IDS = np.array(["".join(pair) for pair in product(ascii_uppercase, repeat=2)])
_GRID = 36
"""Zones along each side of a depot's territory."""
_ZONE_DEGREES = 0.004
_SECONDS = np.array([f"{tenths / 10:6.1f}" for tenths in range(100_000)], "S6")


def generate(folder: Path, share: float = 1.0) -> int:
    """Writes `share` of each depot's routes, and returns the bytes of JSON."""
    rng = np.random.default_rng(0)
    build, apply, score = (folder / f"model_{role}_inputs" for role in ("build", "apply", "score"))
    kinds = ("route_data", "travel_times", "actual_sequences")
    training = [build / f"{kind}.json" for kind in kinds]
    testing = [parent / f"eval_{kind}.json" for parent, kind in zip((apply, apply, score), kinds, strict=True)]
    with ExitStack() as stack:
        files = {}
        for path in training + testing:
            path.parent.mkdir(parents=True, exist_ok=True)
            files[path] = stack.enter_context(path.open("wb"))
        for depot, full_count in enumerate(ROUTES_BY_DEPOT):
            count = round(full_count * share)
            for number in range(count):
                day = datetime.date(2018, 7, 1) + datetime.timedelta(number * 60 // count)
                paths = training if number < count * TRAINING_SHARE else testing
                for path, entry in zip(paths, _route(rng, depot, day), strict=True):
                    opening = b", " if files[path].tell() else b"{"
                    files[path].write(b'%s"RouteID_%02d-%04d": %s' % (opening, depot, number, entry))
        for file in files.values():
            file.write(b"}")
    return sum(path.stat().st_size for path in files)


def _route(rng: np.random.Generator, depot: int, day: datetime.date) -> tuple[bytes, bytes, bytes]:
    """The driver winds through a run of zones, three abreast, and now and then swaps two of them."""
    length = rng.integers(14, 31)
    run = rng.integers(_GRID**2 - length) + np.arange(length)
    zones = run[np.argsort(np.arange(length) + rng.normal(0, 0.6, length))]
    visits = zones[np.sort(rng.integers(length, size=rng.integers(100, 190)))]
    band, along, across = visits // (3 * _GRID), visits // 3 % _GRID, visits % 3
    row, column = 3 * band + np.where(along % 2, 2 - across, across), np.where(band % 2, _GRID - 1 - along, along)
    corner = np.array([30.0 + depot, -120.0 + 2 * depot])
    cells = np.column_stack([row, column]) + rng.random((len(visits), 2))
    places = np.vstack([corner - 0.02, corner + _ZONE_DEGREES * cells]).round(6)
    zone_ids = [
        f"{chr(65 + b)}-{a // 6 + 1}.{c + 1}{chr(65 + a % 6)}" for b, a, c in zip(band, along, across, strict=True)
    ]
    names = rng.choice(_STOP_IDS, len(places), replace=False).tolist()
    order = np.argsort(names).tolist()
    stops = {
        names[stop]: {
            "lat": places[stop, 0],
            "lng": places[stop, 1],
            "type": "Dropoff" if stop else "Station",
            "zone_id": zone_ids[stop - 1] if stop else float("nan"),
        }
        for stop in order
    }
    facts = {"station_code": f"D{depot + 1:02}", "date_YYYY_MM_DD": str(day), "route_score": "High", "stops": stops}
    seconds = estimate_travel_times(places[order]) * rng.uniform(0.85, 1.2, (len(order), len(order)))
    actual = {"actual": {names[stop]: stop for stop in order}}
    return json.dumps(facts).encode(), _matrix_json(list(stops), seconds), json.dumps(actual).encode()


def _matrix_json(names: list[str], seconds: np.ndarray) -> bytes:
    """Cells of one width let NumPy write the text, many times quicker than `json` does."""
    cells = np.empty(seconds.shape, [("key", "S5"), ("value", "S6"), ("comma", "S2")])
    cells["key"], cells["comma"] = [f'"{name}":' for name in names], ", "
    cells["value"] = _SECONDS[(seconds * 10).astype(int)]
    rows = (b'"%s": {%s}' % (name.encode(), row.tobytes()[:-2]) for name, row in zip(names, cells, strict=True))
    return b"{%s}" % b", ".join(rows)
