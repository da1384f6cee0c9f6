"""Routes as a table with one row a stop, under the headings that the table reader takes."""

import datetime
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from invroute.arrays import FloatArray, IntArray
from invroute.routes.route import Route

if TYPE_CHECKING:
    from pandas import DataFrame

FIXED_HEADINGS = ("route_id", "depot", "date", "stop_id", "sequence", "lat", "lng", "zone_id", "type")
OPTIONAL_HEADINGS = ("driver", "time", "demand", "capacity", "window_start", "window_end", "service_seconds")
REASON = "reason"
"""The last column, which says why an order is in no route."""
_OURS = frozenset([*FIXED_HEADINGS, *OPTIONAL_HEADINGS, REASON])

StopTable = dict[str, list[Any]]
"""Each heading with its cells. An empty cell is None."""


def as_planned(route: Route, sequence: IntArray) -> Route:
    """`route` driven in another order. The times of the real visits would contradict that order, so they go."""
    return replace(route.blind(), sequence=sequence)


def stop_table(routes: Iterable[Route], *, schematic: bool = False) -> StopTable:
    """The stops in the order of each route's sequence, and after them its unrouted orders.

    Schematic coordinates and clustered zones are invroute's own, so their cells stay empty.
    """
    table: StopTable = {heading: [] for heading in FIXED_HEADINGS}
    for route in routes:
        for rows in (_stops(route, schematic), *_unrouted(route)):
            before, count = len(table["stop_id"]), len(rows["stop_id"])
            table |= {heading: [None] * before for heading in rows if heading not in table}
            for heading, cells in table.items():
                cells += rows.get(heading) or [None] * count
    ours = [heading for heading in (*FIXED_HEADINGS, *OPTIONAL_HEADINGS) if heading in table]
    order = [*ours, *(heading for heading in table if heading not in _OURS), *[REASON] * (REASON in table)]
    return {heading: table[heading] for heading in order}


def table_rows(table: StopTable) -> Iterator[dict[str, Any]]:
    return (dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True))


def stop_frame(routes: Iterable[Route], *, schematic: bool = False) -> "DataFrame":
    import pandas as pd

    frame = pd.DataFrame(stop_table(routes, schematic=schematic))
    frame["date"] = frame["date"].astype("datetime64[s]")
    return frame.astype({"sequence": "Int64", "lat": float, "lng": float})


def _stops(route: Route, schematic: bool) -> StopTable:
    count = len(route.stop_ids)
    stops = list(range(count)) if route.sequence is None else route.sequence.tolist()

    def listed(values: Sequence[Any]) -> list[Any]:
        return [values[stop] or None for stop in stops]

    def numbers(values: FloatArray) -> list[Any]:
        return [_number(value) for value in values[stops].tolist()]

    def clocks(seconds: FloatArray) -> list[Any]:
        return [_clock(route.date, value) for value in seconds[stops].tolist()]

    table = _shared_cells(route, count)
    table["stop_id"] = listed(route.stop_ids)
    table["type"] = ["Depot" if route.is_depot(stop) else "Dropoff" for stop in stops]
    if route.sequence is not None:  # The first drop-off is number 1, with a depot or without.
        table["sequence"] = [place + (not route.has_depot) for place in range(count)]
    if not schematic:
        table["lat"], table["lng"] = route.coordinates[stops].T.tolist()
    if not route.zones_clustered:
        table["zone_id"] = listed(route.zone_ids)
    if route.visit_seconds is not None:
        table["time"] = clocks(route.visit_seconds)
    if route.demands is not None:
        table["demand"] = numbers(route.demands)
    if route.windows is not None:
        table["window_start"], table["window_end"] = map(clocks, route.windows.T)
    if route.service_seconds is not None:
        table["service_seconds"] = numbers(route.service_seconds)
    return table | {_own_heading(heading): listed(texts) for heading, texts in route.extras.items()}


def _unrouted(route: Route) -> Iterator[StopTable]:
    for order in route.unrouted:
        extras: StopTable = {_own_heading(heading): [text or None] for heading, text in order.extras.items()}
        cells: StopTable = {"stop_id": [order.stop_id], "type": ["Dropoff"], REASON: [order.reason]}
        yield _shared_cells(route, 1) | extras | cells


def _shared_cells(route: Route, count: int) -> StopTable:
    capacity = None if route.capacity is None else _number(route.capacity)
    shared = {"route_id": route.id, "depot": route.depot, "date": route.date, "driver": route.driver}
    return {name: [value] * count for name, value in (shared | {"capacity": capacity}).items() if value is not None}


def _own_heading(heading: str) -> str:
    """A source may have a column that was not used under one of our names, such as a planned `sequence`."""
    return f"source_{heading}" if heading.strip().lower().replace(" ", "_") in _OURS else heading


def _number(value: float) -> float | int | None:
    return None if math.isnan(value) else int(value) if float(value).is_integer() else float(value)


def _clock(date: datetime.date | None, seconds: float) -> datetime.datetime | str | None:
    """Without a date, the hours of a night shift go on past 24."""
    if not math.isfinite(seconds):
        return None
    if date:
        return datetime.datetime.combine(date, datetime.time()) + datetime.timedelta(seconds=seconds)
    minutes, rest = divmod(round(seconds, 6), 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{rest:09.6f}".rstrip("0").rstrip(".")
