"""The stops of each trip as a `Route`."""

import zlib
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from invroute.arrays import FloatArray, IntArray
from invroute.data.logs.extras import other_headings, pack_extras
from invroute.data.logs.log import DAY, Log, Rows
from invroute.data.logs.parsing.dates import as_date
from invroute.data.logs.runs.grouping import ORDERS, free_name
from invroute.data.reading.faults import BadRoute, shown
from invroute.data.reading.limits import MAX_ORDERS
from invroute.data.reading.result import check_stop_count, check_zone_count
from invroute.progress import Progress, Tally
from invroute.routes.route import Route, UnroutedStop
from invroute.routes.stop_table import REASON
from invroute.wording import counted


def build_routes(
    log: Log, stops: pd.DataFrame, trips: pd.DataFrame, head: pd.Series, progress: Progress
) -> list[Route]:
    """`stops` is from `list_stops`, and `head` gives each row's stop. Bad routes are left out."""
    log.account.other_columns = other_headings(log, head)
    unrouted = _unrouted_stops(log)
    others = log.table.give_up(log.account.other_columns)
    ends = np.cumsum(np.bincount(stops.route, minlength=len(trips)))
    places, codes, zones = stops[["lat", "lng"]].to_numpy(), stops.stop.to_numpy(), stops.zone.to_numpy()
    stop_names, zone_names = np.array(log.words["stop"], object), np.array([None, *log.words["zone"][1:]], object)
    names, listing, routes = _trip_names(log, trips), np.arange(len(stops)), {}
    arrays = _stop_arrays(stops, trips)
    tally = Tally(progress, "Checking routes", len(trips))
    for trip, name, start, end in zip(trips.itertuples(), names, np.r_[0, ends].tolist(), ends.tolist(), strict=False):
        has_depot, own = not np.isnan(trip.lat), slice(start, end)
        zone_ids = zone_names[zones[own]].tolist()
        _check_size(log, trip, name, zone_ids)
        ids = _stop_ids(name, stop_names[codes[own]].tolist(), places[own], zone_ids, has_depot)
        order = np.array([0] * has_depot + sorted(range(has_depot, len(ids)), key=ids.__getitem__))
        listing[own] = listed = start + order
        routes[trip.Index] = dict(
            id=name,
            depot=log.words["depot"][trip.depot],
            date=as_date(trip.day),
            stop_ids=tuple(ids[stop] for stop in order.tolist()),
            coordinates=places[listed],
            zone_ids=tuple(zone_ids[stop] for stop in order.tolist()),
            sequence=np.argsort(order) if trip.driven else None,
            has_depot=has_depot,
            driver=log.words["driver"][trip.driver] or None,
            **{field: values[listed] for field, (values, known) in arrays.items() if known[trip.Index]},
        )
        tally.add()
    extras = pack_extras(others, head, stops.row.to_numpy()[listing], ends)
    capacities = stops.capacity.groupby(stops.route).max().dropna().to_dict() if "capacity" in stops else {}
    bad = log.bad_runs()
    built = {
        number: Route(**routes.pop(number), capacity=capacities.get(number), extras=extras[number] or {})
        for number, run in enumerate(trips.run.tolist())
        if run not in bad
    }
    _add_unrouted(log, built, trips, unrouted)
    return _without_lone_stops(log, built, trips)


def list_stops(drop_offs: Rows, trips: pd.DataFrame, details: pd.DataFrame) -> pd.DataFrame:
    """Each route's depot and then its drop-offs as they were driven, with their rows and details."""
    closed = trips[trips.lat.notna()]
    depots = closed[["row", "lat", "lng", "stop", "seconds"]].assign(route=closed.index, zone=0)
    others = drop_offs[["route", "lat", "lng", "stop", "zone", "seconds"]].reset_index(names="row")
    stops = pd.concat([depots, others], ignore_index=True).sort_values("route", kind="stable", ignore_index=True)
    return stops.join(details, on="row")


def _stop_arrays(stops: pd.DataFrame, trips: pd.DataFrame) -> dict[str, tuple[FloatArray, IntArray]]:
    """By field of `Route`: the values of all stops, and whether each route has any."""
    visits = stops.seconds - DAY * trips.day.fillna(0).to_numpy()[stops.route]
    columns = {"visit_seconds": visits.where(trips.driven.to_numpy()[stops.route])}
    columns |= {
        field: stops[name] for field, name in (("demands", "demand"), ("service_seconds", "service")) if name in stops
    }
    columns |= {"windows": stops[["opens", "closes"]]} if "opens" in stops else {}
    arrays: dict[str, tuple[FloatArray, IntArray]] = {}
    for field, column in columns.items():
        values = column.to_numpy(float)
        is_known = ~np.isnan(values).all(axis=1) if values.ndim > 1 else ~np.isnan(values)
        arrays[field] = values, np.bincount(stops.route[is_known], minlength=len(trips))
    return arrays


def _trip_names(log: Log, trips: pd.DataFrame) -> list[str]:
    taken, is_later = set(log.run_names), trips.run.duplicated()
    names = (log.run_names[run] for run in trips.run)
    return [free_name(name, taken) if later else name for name, later in zip(names, is_later, strict=True)]


def _check_size(log: Log, trip: Any, name: str, zone_ids: list[str | None]) -> None:
    try:
        if trip.driven or not name.startswith(ORDERS):
            check_stop_count(max(len(zone_ids), 2))
            check_zone_count(zone_ids)
        elif len(zone_ids) > MAX_ORDERS + 1:
            problem = f"the route has {len(zone_ids):,} stops, and the limit for a day's orders is {MAX_ORDERS:,}."
            raise BadRoute(problem, "Split them between depots.")
    except BadRoute as bad:
        row = trip.row if trip.row >= 0 else trip.first
        log.fault(row, "route_id", bad.problem.replace("the route", f"route {shown(name)}"), bad.cure)


def _stop_ids(route: str, ids: list[str], places: FloatArray, zones: list[str | None], has_depot: bool) -> list[str]:
    """A stop with no id is named after its place. Its row or position would give the driver's order away."""
    if all(ids) and len(set(ids)) == len(ids):
        return ids
    taken: set[str] = set()
    points = places.tolist()

    def shuffled(stop: int) -> tuple[bool, bool, str, int]:
        mixed = zlib.crc32(f"{stop} {route}".encode(errors="replace"))
        return not ids[stop], stop >= has_depot, zones[stop] or "", mixed

    for stop in sorted(range(len(ids)), key=shuffled):
        name = stem = ids[stop] or ("{:.6f} {:.6f}".format(*points[stop]) if stop >= has_depot else "depot")
        copies = 1
        while name in taken:
            copies += 1
            name = f"{stem} #{copies}"
        ids[stop] = name
        taken.add(name)
    return ids


def _unrouted_stops(log: Log) -> dict[int, UnroutedStop]:
    """By row."""
    stops = {}
    for row, reason in sorted(log.unrouted.items()):
        cells = ((heading, log.table.columns[heading][row].as_py()) for heading in log.account.other_columns)
        extras = {heading: text for heading, text in cells if text and (heading, text) != (REASON, reason)}
        stops[row] = UnroutedStop(log.cell(row, "stop_id") or log.name_rows([row]), reason, extras)
    return stops


def _add_unrouted(log: Log, built: dict[int, Route], trips: pd.DataFrame, unrouted: dict[int, UnroutedStop]) -> None:
    """An order whose own route has no stop left is listed with another route to predict, so that it is not lost."""
    if not log.unrouted or not built:
        return
    of_run = {trips.run[number]: number for number in reversed(built)}
    fallback = max(built, key=lambda number: (built[number].sequence is None, np.nan_to_num(trips.day[number])))
    listed, bad = defaultdict(list), log.bad_runs()
    for row, stop in unrouted.items():
        if log.runs[row] not in bad:
            listed[of_run.get(log.runs[row], fallback)].append(stop)
    for number, stops in listed.items():
        built[number] = replace(built[number], unrouted=tuple(stops))
    log.notes.append(
        f"Results list {counted(len(log.unrouted), 'order')} as unrouted, with the reason "
        f"({log.name_rows(log.unrouted)})."
    )


def _without_lone_stops(log: Log, built: dict[int, Route], trips: pd.DataFrame) -> list[Route]:
    """A driven route of one stop and no depot has no leg to learn from or to score."""
    lone = {n for n, route in built.items() if len(route.stop_ids) == 1 and route.sequence is not None}
    lone = {number for number in lone if not built[number].unrouted and not log.guess.is_own}
    log.leave_out(trips.set_index("first"), trips.index.isin(lone), "route", "of a single stop and no depot")
    return [route for number, route in built.items() if number not in lone]
