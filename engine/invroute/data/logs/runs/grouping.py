"""Which rows belong together: those of a route id, of a driver on one day, or the orders of a day."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from invroute.data.logs.log import DAY, UNNAMED_DEPOT, Log, Rows, numbered, spread
from invroute.data.logs.parsing.dates import as_date
from invroute.data.logs.parsing.outcomes import CANCELLED, FAILED
from invroute.data.logs.parsing.roles import DEPOT
from invroute.data.logs.runs.shifts import add_shifts
from invroute.data.reading.faults import Fault, FaultyData, shown

ORDERS = "orders"
"""The first word in the id of a day's orders to plan."""


def group_rows(log: Log, rows: Rows) -> Rows:
    """Adds `run` and `to_plan`, and gives all the rows of a run the same `depot` and `day`."""
    rows = _sort_out_unowned(log, rows)
    if rows.driver.any() and rows.route.any():
        rows["driver"] = rows.driver.where(rows.driver > 0, _only_driver(rows))
    rows = add_shifts(rows)
    _lend_days(rows)
    by_time = rows.number.isna().all() and rows.seconds.notna().any()
    rows["run"] = numbered(rows.assign(own=rows.driver * (rows.route == 0)), ["to_plan", "route", "own"])
    parts = _split_runs(log, rows, by_time)
    _name_runs(log, rows, parts)
    if "is_garbled" in rows:
        rows = rows.take(np.flatnonzero(~rows.pop("is_garbled")))
    _unify_depots_and_days(log, rows)
    log.account.route = _account(log, rows, parts)
    return rows.drop(columns=["shift", "time_is_dated", "file"])


def free_name(name: str, taken: set[str]) -> str:
    """`name`, or else the name of its next trip. It is added to those `taken`."""
    if name in taken:
        name = next(trip for number in count(2) if (trip := f"{name} trip {number}") not in taken)
    taken.add(name)
    return name


def _sort_out_unowned(log: Log, rows: Rows) -> Rows:
    """A row with neither route nor driver is an order to plan, or else nobody's."""
    unowned = (rows.route == 0) & (rows.driver == 0)
    if not unowned.any():
        return rows.assign(to_plan=False)
    has_vehicles = bool({"route_id", "driver"} & log.columns.keys())
    if has_vehicles and _are_all_numbered_zero(rows[unowned & (rows.role != DEPOT)]):
        rows["number"] = rows.number.mask(unowned & (rows.role != DEPOT))
    has_order = rows.number.notna() | rows.seconds.notna()
    may_be_depot = (rows.role == DEPOT) | (rows.number == 0)
    is_day_to_plan = (unowned & ~has_order).groupby(rows.day).transform("any").eq(True)
    rows["to_plan"] = unowned & is_day_to_plan & (~has_order | may_be_depot)
    if not has_vehicles:
        is_driven_day = (has_order & ~may_be_depot).groupby(rows.day).transform("any").eq(True)
        rows["to_plan"] &= ~is_driven_day & (not log.options.row_order)
        _check_one_vehicle(log, rows[~rows.to_plan])
        return rows
    lost = unowned & (~rows.to_plan | rows.outcome.isin([FAILED, CANCELLED]))
    column = "route_id" if "route_id" in log.columns else "driver"
    is_harmless = rows.outcome.isin([FAILED, CANCELLED]) | (column == "driver" and lost.mean() <= 0.05)
    for row in rows.index[lost & ~is_harmless]:
        problem = f"the {column.removesuffix('_id')} is missing."
        log.fault(row, column, problem, "Give it on every row, or delete this row.", of_route=False)
    return log.leave_out(rows, lost, "row", f"with no {column.removesuffix('_id')}", column)


def _are_all_numbered_zero(orders: Rows) -> bool:
    """Many systems give 0 to each order that has no vehicle yet. A depot's rows would be at one place."""
    places = len(orders[["lat", "lng", "stop"]].drop_duplicates())
    return bool((orders.number == 0).all() and places > orders.depot.nunique() and places > orders.day.nunique())


def _check_one_vehicle(log: Log, rows: Rows) -> None:
    """With no route or driver, a day is a route only if it is plain that one vehicle drove it."""
    if rows.empty or "" in (log.options.columns.get("driver"), log.options.columns.get("route_id")):
        return
    places = rows[rows.number.notna()].drop_duplicates(["file", "day", "number", "lat", "lng", "stop"])
    is_plain = not places.duplicated(["file", "day", "number"]).any() if len(places) else rows.file.nunique() > 1
    if not is_plain:
        headings = ", ".join(map(shown, log.table.headings[:12])) + ", ..." * (len(log.table.headings) > 12)
        cure = (
            "Add or rename one, or assign it (`invroute data import --column route_id=HEADING`). A driver or a vehicle "
            "serves as well (`--column driver=HEADING`). If one vehicle drove them all, say `--column driver=`."
        )
        problem = f"there is no route_id column among {headings}."
        raise FaultyData([Fault(log.table.name, "", problem, cure, row=log.table.header_row)])


def _only_driver(rows: Rows) -> pd.Series:
    """For a route's rows that name no driver, such as the depot's: the driver of its other rows that day."""
    named = rows.driver.where((rows.driver > 0) & (rows.route > 0))
    return named.groupby([rows.route, rows.day], dropna=False).transform("first").fillna(0).astype(rows.driver.dtype)


def _lend_days(rows: Rows) -> None:
    """A row with no date, such as a stop never reached, takes that of its route's or driver's row above."""
    if rows.day.isna().any() and rows.day.notna().any():
        owners = [rows.route, rows.driver * (rows.route == 0)]
        rows["day"] = rows.day.groupby(owners).ffill().groupby(owners).bfill()


def _split_runs(log: Log, rows: Rows, by_time: bool) -> dict[str, pd.Series]:
    """Cuts up the runs, and returns for each column which rows were told apart by it."""
    has_id = rows.route > 0
    named = rows.depot.where(rows.depot > 0)
    rows["depot"] = named.groupby([rows.run, rows.day], dropna=False).transform("first").where(named.isna(), named)
    rows["depot"] = rows.depot.fillna(0).astype(np.int32)
    parts = {"depot": spread(rows.depot, rows, "nunique") > 1}
    parts["day"] = _split(rows, [rows.depot * (has_id | rows.to_plan), rows.day, rows["shift"]], ~has_id | by_time)
    parts["depot"] &= parts["day"] & (has_id | rows.to_plan)
    parts["day"] |= ~has_id
    if rows.depot.nunique() > 1:  # Two depots may each have a "Van 1".
        parts["depot"] |= _split(rows, [rows.depot * ~has_id], pd.Series(False, rows.index))
    if rows.driver.any():
        parts["driver"] = _split(rows, [rows.driver], has_id & by_time)
    if rows.file.any():
        has_no_owner = ~has_id & (rows.driver == 0) & ~rows.to_plan
        # One route may run on from one file into the next, so only a clash or the lack of a date splits it.
        apart = has_no_owner | (rows.day.isna() & ~spread(rows.number.notna(), rows, "any")) | _numbers_clash(rows)
        parts["file"] = _split(rows, [rows.file * (apart & ~rows.to_plan)], apart)
    _split_restarts(rows)
    return parts


def _split(rows: Rows, by: list[pd.Series], always: pd.Series) -> pd.Series:
    """Splits the runs that start afresh with each value of `by`, as a van's name does each day.

    The runs of the rows in `always` are split in any case. Returns which rows' runs were split.
    """
    own = rows[["run", "number", "day"]].assign(part=rows.groupby([rows.run, *by], dropna=False).ngroup())
    if own.part.max() == own.run.max():
        return pd.Series(False, rows.index)
    parts = own.groupby("part").agg(
        run=("run", "first"), size=("run", "size"), start=("number", "min"), day=("day", "min")
    )
    runs = parts.groupby("run").agg(
        parts=("size", "size"),
        smallest=("size", "min"),
        starts=("start", "nunique"),
        early=("day", "min"),
        late=("day", "max"),
    )
    positions = own[own.number.notna()].drop_duplicates(["part", "number"])
    repeats = runs.index.isin(positions.run[positions.duplicated(["run", "number"])])
    afresh = repeats | ((runs.smallest > 1) & ((runs.starts <= 1) | (runs.late - runs.early > 1)))
    split = rows.run.map(runs.parts > 1) & (always | rows.run.map(afresh))
    rows["run"] = numbered(own.assign(part=own.part.where(split, -1)), ["run", "part"])
    return split


def _numbers_clash(rows: Rows) -> pd.Series:
    """Whether each row's run has one sequence number for different stops."""
    stops = rows.loc[rows.number.notna() & (rows.role != DEPOT), ["run", "number", "lat", "lng", "stop"]]
    stops = stops.assign(stop=stops.stop * stops.lat.isna()).round({"lat": 3, "lng": 3}).drop_duplicates()
    return rows.run.isin(stops.run[stops.duplicated(["run", "number"])])


def _split_restarts(rows: Rows) -> None:
    """A driver's numbers may start again with each trip of the day. Times, or else the rows, then tell them apart."""
    if (rows.route > 0).all():
        return
    own = rows.loc[(rows.route == 0) & rows.number.notna() & _numbers_clash(rows), ["run", "number", "seconds"]]
    own = own.sort_values(["run", "seconds"], kind="stable")
    step = own.number.groupby(own.run).diff()
    restarts = (step < 0) & (own.number <= spread(own.number, own, "min") + 1)
    trip = restarts.groupby(own.run).cumsum()
    is_tidy = ~spread((step < 0) & ~restarts, own, "any")
    if is_tidy.any():
        trip = trip.where(is_tidy, 0).reindex(rows.index, fill_value=0)
        rows["run"] = numbered(rows.assign(trip=trip), ["run", "trip"])


def _name_runs(log: Log, rows: Rows, parts: dict[str, pd.Series]) -> None:
    firsts = rows.drop_duplicates("run").sort_values("run")
    is_split = {column: split[firsts.index].tolist() for column, split in parts.items()}
    files = [Path(file).name.split(".")[0] for file in log.table.origin.files]

    def words(number: int, row: Rows) -> Iterator[str]:
        def by(column: str) -> bool:
            return column in is_split and is_split[column][number]

        driver = log.words["driver"][row.driver]
        yield log.words["route"][row.route] or driver or ORDERS * row.to_plan
        yield log.words["depot"][row.depot] * by("depot")
        yield str(as_date(row.day) or "") * by("day")
        yield driver * by("driver")
        yield files[row.file] * by("file")

    names = [" ".join(filter(None, words(*item))) or files[0] for item in enumerate(firsts.itertuples())]
    taken: set[str] = set()
    log.run_names = [free_name(name, taken) for name in names]
    log.runs = np.full(len(log.table), -1)
    log.runs[rows.index] = rows.run
    renamed = [
        name for name, code in zip(names, firsts.route, strict=True) if code and name != log.words["route"][code]
    ]
    if renamed:
        log.notes.append(f"Route ids repeat, so each run is a route of its own, such as {min(renamed)!r}.")


def _unify_depots_and_days(log: Log, rows: Rows) -> None:
    names = log.words["depot"]
    counts = rows[rows.depot > 0].groupby(["run", "depot"]).size().sort_values(ascending=False, kind="stable")
    usual = rows.run.map(counts.reset_index().drop_duplicates("run").set_index("run").depot).fillna(0).astype(np.int32)
    for row in rows[(rows.route > 0) & (rows.depot > 0) & (rows.depot != usual)].drop_duplicates("run").index:
        here, elsewhere = shown(names[rows.depot[row]]), shown(names[usual[row]])
        problem = f"route {shown(log.run_name(row))} has the depot {here} here, and {elsewhere} elsewhere."
        log.fault(row, "depot", problem, "Give a route one depot.")
    if len(only := usual[usual > 0].unique()) == 1:
        usual = usual.mask(rows.to_plan, only[0])
    rows["depot"], names[0] = usual, UNNAMED_DEPOT
    early = spread(rows.day, rows, "min")
    for row in rows[rows.day - early > 1].drop_duplicates("run").index:  # A route may run past midnight.
        first = log.name_rows([rows.day[rows.run == rows.run[row]].idxmin()], "date")
        problem = f"the date is {as_date(rows.day[row])}, but {as_date(early[row])} in {first}."
        if "date" in log.columns:
            log.fault(
                row, "date", f"in route {shown(log.run_name(row))}, {problem}", "Give each day's route its own id."
            )
    rows["day"] = early


def _account(log: Log, rows: Rows, parts: dict[str, pd.Series]) -> str:
    has_id, has_driver = rows.route > 0, (rows.route == 0) & (rows.driver > 0)
    sentences = []
    if has_id.any():
        apart = {"day": "date", "depot": "depot", "driver": "driver", "file": "file"}
        split = [apart[column] for column, own in parts.items() if (own & has_id).any()]
        same = f" and the same {' and '.join(split)}" * bool(split)
        sentences.append(f"A route is the rows with the same {log.heading('route_id')}{same}.")
    if has_driver.any():
        dated = next((column for column in ("date", "time") if column in log.columns and rows.day.notna().any()), None)
        day = f" on one day, going by {log.heading(dated)}" if dated else ""
        sentences.append(f"A route is the work of one {log.heading('driver')}{day}.")
    if (~has_id & ~has_driver & ~rows.to_plan).any():
        sentences.append("The table names no route and no driver, so each day of each file is one route.")
    if (rows.seconds // DAY > rows.day).any():
        sentences.append("Work that goes on past midnight belongs to the day on which it began.")
    if rows.to_plan.any():
        sentences.append("The rows with a date but no vehicle and no order are that day's orders to plan.")
    return " ".join(sentences)
