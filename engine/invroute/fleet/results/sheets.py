"""A sheet for each vehicle: its stops in order, with the times to keep."""

import io
import re
import zipfile
from typing import Any

import numpy as np

from invroute.data.export.csv_table import columns_csv
from invroute.fleet.day_plan import DayPlan
from invroute.routes.route import Route
from invroute.routes.stop_table import StopTable, stop_table
from invroute.wording import clock_time

_LEFT_OUT = ("route_id", "depot", "type", "driver", "capacity", "service_seconds")


def vehicle_sheets(made: DayPlan) -> bytes:
    """A zip of CSV files, one a vehicle, and one more for the orders that were not placed."""
    tables = [(route.driver or route.id, _sheet(route, made.schematic)) for route in made.routes]
    if left := made.unplaced:
        tables.append(
            ("not placed", {"stop_id": [one.stop_id for one in left], "reason": [one.reason for one in left]})
        )
    buffer, taken = io.BytesIO(), set()
    with zipfile.ZipFile(buffer, "w") as archive:
        for number, (name, table) in enumerate(tables, start=1):
            stem = re.sub(r"[^\w-]+", " ", name).strip()[:60]
            stem = f"{stem} ({number})" if stem.casefold() in taken else stem
            taken.add(stem.casefold())
            archive.writestr(zipfile.ZipInfo(f"{made.day.date} {stem}.csv"), columns_csv(table))
    return buffer.getvalue()


def _sheet(route: Route, schematic: bool) -> StopTable:
    table = stop_table([route], schematic=schematic)
    clocks: dict[str, Any] = {"time": route.visit_seconds}
    if route.windows is not None:
        clocks |= {"window_start": route.windows[:, 0], "window_end": route.windows[:, 1]}
    table |= {name: [clock_time(at) if np.isfinite(at) else None for at in times] for name, times in clocks.items()}
    headings = dict.fromkeys(["sequence", "time", "stop_id", *table])
    return {
        name: table[name]
        for name in headings
        if name not in _LEFT_OUT and any(cell is not None for cell in table[name])
    }
