"""Which positions can be used, and which lie so far off that the user should look at them."""

import numpy as np
import pandas as pd

from invroute.arrays import FloatArray
from invroute.data.logs.log import Log, Rows, numbered, spread
from invroute.data.logs.parsing.roles import DEPOT
from invroute.data.reading.faults import shown
from invroute.data.tables.values import parse_degrees
from invroute.routes.geography import looks_swapped, misplaced_stops, on_globe
from invroute.wording import counted

Flaws = dict[int, tuple[str, str, str]]
"""By row: the column, the problem and the cure."""

_SUSPECT_METRES = 200_000
_FAR_METRES = 20_000
_FAR_RATIO = 10
_NULL_ISLAND_DEGREES = 0.001


def metres(one: FloatArray | pd.DataFrame, other: FloatArray | pd.DataFrame) -> FloatArray:
    """Between the places of the same row."""
    return np.linalg.norm(on_globe(np.asarray(one, float)) - on_globe(np.asarray(other, float)), axis=-1)


def places_of(rows: Rows) -> pd.DataFrame:
    return rows[["lat", "lng"]]


def check_positions(log: Log, rows: Rows) -> Flaws:
    """Empties the positions that cannot be right and adds `spot`. Returns what is wrong with each row that has none."""
    column = "location" if "location" in log.columns else "lat"
    flaws = {row: _unreadable(log, row) for row in rows.index[rows.lat.isna()]}
    for row in rows.index[(places_of(rows).abs() < _NULL_ISLAND_DEGREES).all(axis=1)]:
        flaws[row] = column, "the place is 0, 0, which stands for an address not found.", "Give its real place."
    rows.loc[list(flaws), ["lat", "lng"]] = np.nan
    located = rows.loc[rows.lat.notna(), ["run", "depot", "role", "lat", "lng"]]
    _refuse_if_all_swapped(log, located, column)
    for row, (axis, problem, cure) in _misplaced(located).items():
        flaws[row] = column if column == "location" else axis, problem, cure
        if "all of this route" in problem or rows.role[row] == DEPOT:
            log.fault(row, *flaws.pop(row))
    rows.loc[list(flaws), ["lat", "lng"]] = np.nan
    rows["spot"] = numbered(places_of(rows).round(7), ["lat", "lng"]).where(rows.lat.notna(), -1)
    named = log.heading(column) if column == "location" else f"{log.heading('lat')} and {log.heading('lng')}"
    log.account.positions = f"The positions come from {named}."
    if rows.lat.notna().any():
        lat, lng = places_of(rows).median()
        log.account.positions += f" They lie around latitude {lat:.2f}, longitude {lng:.2f}."
    return flaws


def _unreadable(log: Log, row: int) -> tuple[str, str, str]:
    if "location" in log.columns:
        text = log.cell(row, "location")
        problem = f"{shown(text)} is not a position." if text else "the position is missing."
        return "location", problem, "Give a latitude and a longitude, such as 47.6062, -122.3321."
    column = "lat" if parse_degrees(log.cell(row, "lat"), "NS") is None else "lng"
    text = log.cell(row, column)
    problem = f"{shown(text)} is not a coordinate." if text else "the coordinate is missing."
    return column, problem, "Give decimal degrees, such as 47.6062."


def _refuse_if_all_swapped(log: Log, located: Rows, column: str) -> None:
    """Northern India, swapped, is the Arctic, which is therefore believed only if the user assigned the columns."""
    places = places_of(located).to_numpy()
    if not len(places) or not looks_swapped(places, trust_arctic=column in log.options.columns).all():
        return
    if column == "location":
        cure = "If the longitude comes first, say so by calling the column lng_lat."
    else:
        both = f"{log.heading('lat')} and {log.heading('lng')}"
        cure = f"Swap the headings {both}, or assign both columns (`invroute data import --column`)."
    first = located.index.min()
    problem = f"the latitude is {located.lat[first]:g}: the coordinates look swapped in every row."
    log.fault(first, column, problem, cure, of_route=False)
    log.stop_if_hopeless()


def _misplaced(located: Rows) -> Flaws:
    """Only the routes with a stop far from their depot's others are examined, beside enough ordinary ones."""
    home = places_of(located).groupby(located.depot).transform("median")
    is_odd = (metres(places_of(located), home) > _SUSPECT_METRES / 2) | (places_of(located).abs() > [90, 180]).any(
        axis=1
    )
    flaws = {}
    for depot in located.depot[is_odd].unique():
        own = located[located.depot == depot]
        suspects = own.run[is_odd[own.index]].unique()
        ordinary = np.setdiff1d(own.run.unique(), suspects)[: 2 * len(suspects) + 10]
        own = own[own.run.isin([*suspects, *ordinary])]
        indices, places = own.groupby("run").indices, places_of(own).to_numpy()
        routes = {str(run): places[at] for run, at in indices.items()}
        for run, stop, *flaw in misplaced_stops(routes):
            flaws[int(own.index[indices[int(run)][stop]])] = flaw[0], flaw[1], flaw[2]
    return flaws


def note_far_stops(log: Log, stops: Rows) -> None:
    """A geocoder that finds no address often gives the middle of the town or country. The stop may be real, though."""
    if stops.empty or metres(places_of(stops).min(), places_of(stops).max()) < _FAR_METRES:
        return
    by = np.where(spread(stops.lat, stops, "size") > 2, stops.run, -1 - stops.depot)
    centres = places_of(stops).groupby(by).transform("median")
    centres = centres.where(
        pd.Series(by >= 0, stops.index), places_of(stops).groupby(stops.depot).transform("median"), axis=0
    )
    away = pd.Series(metres(places_of(stops), centres), stops.index)
    usual = np.maximum(away.groupby(stops.depot).transform("median"), spread(away, stops, "median") * (by >= 0))
    far = away[(away > _FAR_METRES) & (away > _FAR_RATIO * usual)]
    if len(far):
        log.notes.append(
            f"Kept {counted(len(far), 'stop')} far from the rest of the route, by {'up to ' * (len(far) > 1)}"
            f"{far.max() / 1000:,.0f} km ({log.name_rows(far.index, 'lat')}). Check the geocoding."
        )
