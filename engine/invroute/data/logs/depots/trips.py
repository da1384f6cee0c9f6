"""Cutting each run into trips where it returns to its depot, and giving each trip its depot if it has one."""

import numpy as np
import pandas as pd

from invroute.data.logs.depots.marking import SAME_YARD_METRES
from invroute.data.logs.log import Log, Rows, numbered, spread
from invroute.data.logs.parsing.coordinates import read_places
from invroute.data.logs.parsing.roles import DEPOT
from invroute.data.logs.stops.positions import metres, places_of
from invroute.data.reading.faults import shown
from invroute.errors import InputError
from invroute.wording import counted

_FAR_DEPOT_METRES = 200_000


def given_depots(log: Log, rows: Rows) -> pd.DataFrame:
    """For each row, its depot's position as the table's columns or else the user give it; NaN with neither."""
    given = pd.DataFrame(np.nan, rows.index, ["lat", "lng"])
    if "depot_location" in log.columns or {"depot_lat", "depot_lng"} <= log.columns.keys():
        own = pd.DataFrame(read_places(log, "depot_")[rows.index], rows.index, ["lat", "lng"])
        own = own.where(own.any(axis=1) & (own.abs() <= [90, 180]).all(axis=1), axis=0)
        given = own.groupby(rows.run).transform("first")
        if (metres(own, given) > SAME_YARD_METRES).mean() > 0.2:  # They are where each leg starts.
            given[:] = np.nan
    if given.lat.isna().all():
        for column in ("depot_lat", "depot_lng", "depot_location"):
            log.columns.pop(column, None)
    if log.options.depot_at:
        given = given.fillna(dict(zip(("lat", "lng"), log.options.depot_at, strict=True)))
    return given


def cut_trips(log: Log, rows: Rows) -> Rows:
    """Adds `trip`, which rises at each visit to the depot."""
    is_visit = (rows.role == DEPOT) & rows.driven & rows.order.notna()
    visits, is_first = spread(is_visit, rows, "sum"), ~rows.run.duplicated()
    trip = is_visit.groupby(rows.run).cumsum()
    is_reload = "type" in log.columns and "re" in {
        log.cell(row, "type")[:2].lower() for row in rows.index[is_visit][:9]
    }
    if (
        is_visit.any()
        and not (is_visit & is_first).any()
        and visits.max() == 1
        and not (rows.by_time.any() or is_reload)
    ):
        # The numbers go round a loop that begins anywhere, so the stops before the depot come last.
        rows = rows.iloc[np.lexsort(((trip == 0) & (visits == 1), rows.run))]
        return rows.assign(trip=1)
    return rows.assign(trip=trip)


def find_trips(log: Log, stops: Rows, given: pd.DataFrame, found_by: str) -> tuple[Rows, pd.DataFrame]:
    """The drop-offs, each with the number of its `route`, and the routes.

    A route has its `run`, and its depot's `lat`, `lng`, `stop`, `seconds` and `row`, which is -1 if there is none.
    """
    depots = stops[stops.role == DEPOT]
    drop_offs = stops[stops.role != DEPOT]
    _report_empty_runs(log, depots[~depots.run.isin(drop_offs.run)])
    drop_offs = drop_offs.assign(route=numbered(drop_offs, ["run", "trip"]))
    firsts = drop_offs.drop_duplicates("route").sort_values("route")
    routes = firsts[["run", "trip", "depot", "driver", "day", "driven", "to_plan", "number"]].reset_index(names="first")
    located = depots[depots.spot >= 0].reset_index(names="row")
    facts = ["row", "lat", "lng", "stop"]
    leaving = located[located.order.notna()].drop_duplicates(["run", "trip"], keep="last")
    routes = routes.merge(leaving[["run", "trip", "seconds", *facts]], how="left")
    of_run = routes[["run"]].merge(located.drop_duplicates("run"), how="left")
    routes[facts] = routes[facts].fillna(of_run[facts])
    has_row = routes.lat.notna()
    routes[["lat", "lng"]] = places_of(routes).fillna(given.loc[routes["first"]].reset_index(drop=True))
    is_given = routes.lat.notna() & ~has_row
    routes["stop"] = routes.stop.fillna(routes.run.map(depots.groupby("run").stop.first()))
    _borrow_depots(log, routes)
    routes = routes.fillna({"row": -1, "stop": 0}).astype({"row": np.int64, "stop": np.int64})
    if is_given.any():
        _check_distance(log, routes[is_given], firsts)
    log.account.depot = _account(log, routes, has_row, is_given, found_by)
    if trips := routes.run[routes.run.duplicated()].nunique():
        sentence = f"The vehicle returns to its depot on the way in {counted(trips, 'route')}, so each trip is a route."
        log.account.route += f" {sentence}"
        log.notes.append(sentence)
    return drop_offs, routes


def _report_empty_runs(log: Log, depots: Rows) -> None:
    """A route id with a single row may be the end of a file that was cut off. Others are vehicles that stayed home."""
    if depots.empty:
        return
    rows_in_table = np.bincount(log.runs[log.runs >= 0], minlength=len(log.run_names))
    firsts = depots.drop_duplicates("run")
    is_lone = (rows_in_table[firsts.run] == 1) & (firsts.route > 0)
    log.fault_each(
        firsts.index[is_lone],
        "route_id",
        lambda row: f"route {shown(log.run_name(row))} has no drop-off.",
        "Add its stops, or remove it.",
    )
    log.leave_out(firsts, ~is_lone, "route", "with no drop-off")


def _borrow_depots(log: Log, routes: pd.DataFrame) -> None:
    """A route with no depot takes the one place that its depot's other routes have, or else its driver's."""
    # In our own tables, the stops of an open route beside closed ones may count from 0.
    may_borrow = ~(log.guess.is_own & (routes.number == 0))
    lacking = routes.lat.isna() & may_borrow
    if not lacking.any() or lacking.all():
        return
    for keys in (["depot"], ["depot", "driver"]):
        groups = [routes[key] for key in keys]
        first = routes[["lat", "lng", "stop"]].where(routes.lat.notna()).groupby(groups).transform("first")
        is_elsewhere = pd.Series(metres(places_of(routes), places_of(first)) > SAME_YARD_METRES)
        takes = routes.lat.isna() & may_borrow & ~is_elsewhere.groupby(groups).transform("any")
        routes.loc[takes, ["lat", "lng", "stop"]] = first[takes]
    if added := routes.run[lacking & routes.lat.notna() & ~routes.to_plan].nunique():
        log.notes.append(f"The depot had no row in {counted(added, 'route')}, and was added from the other routes.")


def _check_distance(log: Log, routes: pd.DataFrame, firsts: Rows) -> None:
    depots, stops = places_of(routes).to_numpy(), places_of(firsts.loc[routes["first"]]).to_numpy()
    if (away := float(np.median(metres(depots, stops)))) < _FAR_DEPOT_METRES:
        return
    where = f"The depot at {depots[0, 0]:g}, {depots[0, 1]:g} lies {away / 1000:,.0f} km from the stops"
    if away > 10 * _FAR_DEPOT_METRES or np.median(metres(depots[:, ::-1], stops)) < _FAR_DEPOT_METRES:
        raise InputError(f"{where} in {log.table.name}. Give its latitude first, and check the signs.")
    log.notes.append(f"{where}. Check its position.")


def _account(log: Log, routes: pd.DataFrame, has_row: pd.Series, is_given: pd.Series, found_by: str) -> str:
    closed = routes[routes.lat.notna()]
    sentences = []
    if len(closed):
        places = places_of(closed).round(2).drop_duplicates()
        columns = [log.heading(c) for c in ("depot_lat", "depot_lng", "depot_location") if c in log.columns]
        sources = [found_by] * bool(has_row.any())
        sources += [" and ".join(columns) or "the position that you gave"] * bool(is_given.any())
        where = f"The depot is at {closed.lat.iloc[0]:.5f}, {closed.lng.iloc[0]:.5f}"
        where = f"The routes start from {len(places):,} places" if len(places) > 1 else where
        where = where if "lat" in log.columns or "location" in log.columns else "The routes have a depot"
        sentences.append(f"{where}, going by {' and '.join(sources)}.")
    if log.options.depot_at and not is_given.any() and len(routes):
        log.notes.append("The depot's position that you gave was not needed, since every route has its own.")
    if opened := len(routes) - len(closed):
        which = f"No depot was found for {counted(opened, 'route')}" if len(closed) else "No depot was found"
        sentences.append(
            f"{which}, so the first stop is predicted like any other. If there is a depot, give its position "
            "(`invroute data import --depot-at LAT,LNG`)."
        )
        log.notes.append(sentences[-1])
    if "depot" in log.columns and routes.depot.nunique() > 1:
        sentences.append(
            f"Routes are learned together by {log.heading('depot')}, which has {routes.depot.nunique():,} values."
        )
    return " ".join(sentences)
