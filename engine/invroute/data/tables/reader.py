"""A table's stops as routes."""

import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from invroute.data.reading.faults import BadRoute, shown
from invroute.data.reading.options import ImportOptions
from invroute.data.reading.result import Reading, check_stop_count, check_zone_count
from invroute.data.tables.cells import open_table
from invroute.data.tables.depots import drop_offs, evident_depot, shared_places, stated_depot
from invroute.data.tables.stops import Report, Stop, assign_columns, read_stops
from invroute.progress import Progress, Tally
from invroute.routes.geography import looks_swapped, misplaced_stops
from invroute.routes.route import Route
from invroute.wording import counted

UNNAMED_DEPOT = "depot"


def read_table(path: Path, options: ImportOptions, progress: Progress, *, needs_sequence: bool = True) -> Reading:
    """Without `needs_sequence`, a table that has no such column is taken as routes to predict."""
    progress("Reading rows", 0, 1)
    table = open_table(path, options)
    report = Report(path, assign_columns(path, table, options, needs_sequence=needs_sequence))
    stops = read_stops(table, report, options, progress)
    progress("Reading rows", 1, 1)
    depots: dict[str, dict[str, list[Stop]]] = defaultdict(dict)
    for route_id, own in _routes(stops, report).items():
        depots[_depot_name(route_id, own, report)][route_id] = own
    checks_places = not _all_swapped(stops, report, options)
    tally = Tally(progress, "Checking routes", sum(map(len, depots.values())))
    reading = Reading(faults=report.faults)
    guesses: Counter[str] = Counter()
    for name, routes in depots.items():
        if checks_places:
            _check_places(routes, report)
        for route_id, depot in _depot_rows(name, routes, guesses):
            if route := _route(route_id, name, depot, drop_offs(routes[route_id], depot), report):
                (reading.test if route.sequence is None else reading.history).append(route)
            tally.add()
    reading.faults.sort(key=lambda fault: fault.row)
    reading.notes = [*table.notes, *report.notes, *(note.format(counted(n, "route")) for note, n in guesses.items())]
    if "date" not in report.headings and len(reading.history) > 1:
        reading.notes.append("There are no dates, so the routes whose ids sort last are the test routes.")
    return reading


def _routes(stops: list[Stop], report: Report) -> dict[str, list[Stop]]:
    """The rows of each route. An id that starts afresh on each day or at each depot names several routes."""
    by_id: dict[str, list[Stop]] = defaultdict(list)
    for stop in stops:
        by_id[stop.route_id].append(stop)
    routes: dict[str, list[Stop]] = {}
    renamed: dict[int, str] = {}
    for route_id, own in by_id.items():
        runs: dict[tuple[str, ...], list[Stop]] = defaultdict(list)
        several_depots = len({stop.depot for stop in own}) > 1
        for stop in own:
            runs[(stop.depot,) * several_depots + (str(stop.date or ""),)].append(stop)
        starts = [min((s.position for s in run if s.position is not None), default=None) for run in runs.values()]
        names = [" ".join([route_id, *key]).strip() for key in runs]
        restarts = len(set(starts) - {None}) <= 1 and min(map(len, runs.values())) > 1
        if len(runs) > 1 and restarts and not by_id.keys() & names:
            routes.update(zip(names, runs.values(), strict=True))
            renamed.update({stop.row: name for name in names for stop in routes[name]})
        else:
            routes[route_id] = own
    if renamed:
        report.notes.append(f"Route ids repeat, so each run is a route of its own, such as {min(renamed.values())!r}.")
        report.faults[:] = [
            replace(fault, route=fault.route and renamed.get(fault.row, fault.route)) for fault in report.faults
        ]
    return routes


def _depot_name(route_id: str, stops: list[Stop], report: Report) -> str:
    names = Counter(stop.depot for stop in stops if stop.depot)
    name = names.most_common(1)[0][0] if names else UNNAMED_DEPOT
    if odd := next((stop for stop in stops if stop.depot not in ("", name)), None):
        problem = f"route {shown(route_id)} has the depot {shown(odd.depot)} here, and {shown(name)} elsewhere."
        report.add(odd.row, "depot", problem, "Give a route one depot.", route_id)
    return name


def _all_swapped(stops: list[Stop], report: Report, options: ImportOptions) -> bool:
    """Northern India, swapped, is the Arctic, which is therefore believed only if the user assigned the columns."""
    places = np.array([stop.place for stop in stops if not math.isnan(stop.place[0])]).reshape(-1, 2)
    swapped = looks_swapped(places, trust_arctic="lat" in options.columns)
    if not len(places) or not swapped.all():
        return False
    lat, lng = report.headings["lat"], report.headings["lng"]
    cure = f"Swap the headings {shown(lat)} and {shown(lng)}, or assign both columns (`invroute data import --column`)."
    report.add(
        stops[0].row, "lat", f"the latitude is {places[0, 0]:g}: the coordinates look swapped in every row.", cure
    )
    return True


def _check_places(routes: dict[str, list[Stop]], report: Report) -> None:
    located = {route_id: [s for s in stops if not math.isnan(s.place[0])] for route_id, stops in routes.items()}
    places = {route_id: np.array([stop.place for stop in stops]) for route_id, stops in located.items() if stops}
    for route_id, index, column, problem, cure in misplaced_stops(places):
        report.add(located[route_id][index].row, column, problem, cure, route_id)


def _depot_rows(name: str, routes: dict[str, list[Stop]], guesses: Counter[str]) -> Iterator[tuple[str, Stop]]:
    stated = {route_id: stated_depot(stops) for route_id, stops in routes.items()}
    known = {stop.place for stop in stated.values() if stop}
    own_ids = {stop.stop_id for stop in stated.values() if stop and stop.stop_id}
    ids = {stop_id.casefold() for stop_id in (name, "depot", "station", *(own_ids if len(own_ids) == 1 else ()))}
    likely = known or shared_places(list(routes.values()))
    for route_id, stops in routes.items():
        depot = stated[route_id] or evident_depot(stops, ids, likely)
        if depot is None and len(known) == 1:
            guesses["The depot had no row in {}, and was added from the other routes."] += 1
            depot = replace(stops[0], stop_id="depot", place=next(iter(known)))
        elif depot is None:
            guesses["The first row was taken as the depot in {}. To choose another, give it the sequence 0."] += 1
            depot = stops[0]
        yield route_id, depot


def _route(route_id: str, name: str, depot: Stop, others: list[Stop], report: Report) -> Route | None:
    stops = [depot, *others]
    try:
        check_stop_count(len(stops))
        check_zone_count([stop.zone_id for stop in others])
    except BadRoute as bad:
        report.add(
            depot.row, "route_id", bad.problem.replace("the route", f"route {shown(route_id)}"), bad.cure, route_id
        )
        return None
    for stop, column, problem, cure in _inconsistencies(stops):
        report.add(stop.row, column, f"in route {shown(route_id)}, {problem}", cure, route_id)
    if (start := depot.position) is not None:  # A tour is a loop, so the stops before the depot come last.
        others = sorted(others, key=lambda stop: stop.position is not None and stop.position < start)
    stops = [depot, *others]
    ids = _stop_ids(route_id, stops)
    order = [0, *sorted(range(1, len(stops)), key=ids.__getitem__)]
    return Route(
        route_id,
        name,
        min((stop.date for stop in stops if stop.date), default=None),
        tuple(ids[index] for index in order),
        np.array([stops[index].place for index in order]),
        (None, *(stops[index].zone_id for index in order[1:])),
        None if others[0].position is None else np.argsort(order),
    )


def _inconsistencies(stops: list[Stop]) -> Iterator[tuple[Stop, str, str, str]]:
    numbered = sorted(
        (s for s in stops if s.position is not None and not math.isnan(s.position)), key=lambda s: (s.position, s.row)
    )
    for first, second in pairwise(numbered):
        if first.position == second.position:
            problem = f"position {first.position:g} is repeated from row {first.row}."
            yield second, "sequence", problem, "Give each stop its own position."
    unnumbered = [stop for stop in stops[1:] if stop.position is None]
    if 0 < len(unnumbered) < len(stops) - 1:
        problem = f"the position is missing for {counted(len(unnumbered), 'stop')}."
        yield unnumbered[0], "sequence", problem, "Number every stop, or none to have the route predicted."
    rows: dict[str, int] = {}
    for stop in stops:
        if stop.is_depot and stop is not stops[0]:
            problem = f"this is a second depot, after row {stops[0].row}."
            yield stop, "type", problem, "Make each trip from the depot a route of its own."
        elif stop.stop_id and rows.setdefault(stop.stop_id, stop.row) != stop.row:
            problem = f"stop {shown(stop.stop_id)} is repeated from row {rows[stop.stop_id]}."
            yield stop, "stop_id", problem, "Keep one row a stop, or give each visit its own id."
    dated = [(stop.date, stop.row, stop) for stop in stops if stop.date]
    if dated:
        (early, row, _), (late, _, stop) = (pick(dated, key=lambda item: item[:2]) for pick in (min, max))
        if (late - early).days > 1:  # A route may run past midnight.
            yield stop, "date", f"the date is {late}, but {early} in row {row}.", "Give each day's route its own id."


def _stop_ids(route_id: str, stops: list[Stop]) -> list[str]:
    """A stop with no id is named after its place. Its row or position would give the driver's order away."""
    ids = [stop.stop_id for stop in stops]
    taken = set(ids)

    def shuffled(index: int) -> tuple[bool, str, int]:
        stop = stops[index]
        return index > 0, stop.zone_id or "", zlib.crc32(f"{index} {route_id}".encode(errors="replace"))

    for index in sorted((index for index, stop_id in enumerate(ids) if not stop_id), key=shuffled):
        lat, lng = stops[index].place
        name = place = f"{lat:.6f} {lng:.6f}" if index else "depot"
        copies = 1
        while name in taken:
            copies += 1
            name = f"{place} #{copies}"
        ids[index] = name
        taken.add(name)
    return ids
