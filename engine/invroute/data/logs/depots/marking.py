"""Which rows are visits to a depot, where no type says so. In doubt a row stays a customer."""

import numpy as np
import pandas as pd

from invroute.data.logs.log import Log, Rows, spread
from invroute.data.logs.parsing.roles import DEPOT, UNKNOWN
from invroute.data.logs.stops.positions import metres, places_of

SAME_YARD_METRES = 300
"""Positions of one depot can differ by this much, as a phone records them."""

_SAME_DOOR_METRES = 15
_APART_RATIO = 3
_MOST = 0.8


def mark_depot_rows(log: Log, rows: Rows, given: pd.DataFrame) -> str:
    """Sets their `role`. `given` is each row's depot position from columns or options. Returns how they were found."""
    _mark(rows, _is_named_like_its_depot(log, rows))
    stated = "the rows that are marked or named as the depot" if (rows.role == DEPOT).any() else ""
    _mark_returns(log, rows, given)
    for find in (_shared_starts, _unvisited_everywhere, _depots_of_routes_to_predict):
        if spread(rows.role == DEPOT, rows, "any").all():
            break
        if _mark(rows, find(rows, given)):
            _mark_returns(log, rows, given)
    return stated or "the place at which the routes plainly start"


def _mark(rows: Rows, found: pd.Series | np.ndarray) -> bool:
    """Whether any row was still to be marked. One that the table calls a customer never is."""
    new = np.asarray(found) & (rows.role.to_numpy() == UNKNOWN)
    rows["role"] = np.where(new, DEPOT, rows.role).astype(np.int8)
    return bool(new.any())


def _is_named_like_its_depot(log: Log, rows: Rows) -> pd.Series:
    """A stop called Warehouse, or after the depot, if it starts every driven route that has it."""
    names = {name.casefold(): code for code, name in enumerate(log.words["depot"]) if code and not name.isdigit()}
    named_after = np.array([names.get(stop.casefold(), -1) for stop in log.words["stop"]])[rows.stop]
    is_named = (rows.is_named_depot | (named_after == rows.depot)) & ~spread(rows.role == DEPOT, rows, "any")
    if not is_named.any():
        return is_named
    leads = is_named & (~rows.run.duplicated() | rows.order.isna())
    is_led = spread(leads, rows, "any")[is_named]
    return leads & is_led.groupby(rows.stop[is_named]).transform("all").reindex(rows.index, fill_value=False)


def _mark_returns(log: Log, rows: Rows, given: pd.DataFrame) -> None:
    """Rows at a known depot. One in mid-route with an id of its own is a neighbour of the depot, and stays."""
    if not (rows.role == UNKNOWN).any():
        return
    depots = rows[rows.role == DEPOT]
    places, ids = depots[depots.spot >= 0], depots[(depots.stop > 0) & (not log.guess.ids_name_orders)]
    is_there = _pairs(rows, "depot", "spot").isin(_pairs(places, "depot", "spot"))
    if given.lat.notna().any():
        is_there |= metres(places_of(rows), given.loc[rows.index]) < _SAME_DOOR_METRES
    own_yard = places_of(rows).where(rows.role == DEPOT).groupby(rows.run).transform("first")
    has_its_id = _pairs(rows, "run", "stop").isin(_pairs(ids, "run", "stop"))
    has_its_id |= _pairs(rows, "depot", "stop").isin(_pairs(ids, "depot", "stop")) & is_there
    # Ids may be dealt afresh in each route, so an id alone counts only if the depot always has it.
    usual = ids[(spread(ids.stop, ids, "nunique", "depot") == 1) & (spread(ids.run, ids, "nunique", "depot") > 1)]
    has_its_id |= _pairs(rows, "depot", "stop").isin(_pairs(usual, "depot", "stop")) & ~rows.driven
    ordered = rows.run[rows.order.notna()]
    is_end = ~(ordered.duplicated() & ordered.duplicated(keep="last")).reindex(rows.index, fill_value=False)
    # Without an order any row may be the start, but not one with another id than the depot always has.
    is_end &= rows.driven | (own_yard.lat.isna() & (rows.is_named_depot | ~rows.depot.isin(usual.depot)))
    is_end &= (own_yard.lat.isna() & rows.driven) | ~_is_served_elsewhere(rows, is_there & ~is_end & ~has_its_id)
    is_nameless = (rows.stop == 0) | log.guess.ids_name_orders
    is_back = ~rows.run.duplicated(keep="last") & rows.by_time & (rows.zone == 0) & (rows.stop == 0)
    is_back &= metres(places_of(rows), own_yard) < SAME_YARD_METRES / 3
    _mark(rows, has_its_id | (is_there & (is_end | is_nameless)) | is_back)


def _is_served_elsewhere(rows: Rows, is_neighbour: pd.Series) -> pd.Series:
    """A customer can share the depot's position, as when both are placed by postcode, and may still be served last."""
    customers = _pairs(rows, "stop", "spot")
    return customers.isin(customers[is_neighbour & (rows.stop > 0) & ~rows.is_named_depot])


def _pairs(rows: Rows, one: str, other: str) -> pd.Series:
    return pd.Series(rows[one].to_numpy(np.int64) * 2**32 + rows[other].to_numpy(), rows.index)


def _shared_starts(rows: Rows, given: pd.DataFrame) -> np.ndarray:
    starts = _starts(rows, given)
    return rows.index.isin(starts.index[_is_depot(starts)])


def _starts(rows: Rows, given: pd.DataFrame) -> pd.DataFrame:
    """The first row of each driven route, with each sign that it is a depot."""
    own = rows.loc[rows.driven & rows.order.notna(), ["run", "depot", "role", "spot", "zone", "number", "lat", "lng"]]
    own = own[(own.spot != own.spot.shift()) | (own.run != own.run.shift())]
    is_first = ~own.run.duplicated()
    legs = pd.Series(metres(places_of(own), places_of(own).shift(-1)), own.index).where(own.run == own.run.shift(-1))
    others = own[~is_first]
    starts = own.assign(
        has_depot=own.run.isin(rows.run[rows.role == DEPOT]),
        from_zero=own.number == 0,
        has_no_zone=(own.zone == 0)
        & own.run.isin(others.run[(others.zone > 0).groupby(others.run).transform("mean") > 0.5]),
        has_usual_zone=(own.zone > 0) & own.zone.isin(others.zone),
        loops=(spread(own.spot, own, "last") == own.spot) & (spread(own.spot, own, "size") > 2),
        leg=legs,
        usual_leg=legs[~is_first].groupby(others.depot).median().reindex(own.depot).to_numpy(),
        from_given=metres(places_of(own), given.loc[own.index]),
    )
    starts = starts[is_first & (starts.spot >= 0)].copy()
    # A phone gives the same yard a little differently each day.
    drift = metres(places_of(starts), places_of(starts).groupby(starts.depot).transform("median"))
    is_one_yard = pd.Series(drift < SAME_YARD_METRES / 2, starts.index).groupby(starts.depot).transform("all")
    starts["drifts"] = is_one_yard & (spread(starts.spot, starts, "nunique", "depot") > 1)
    starts["place"] = _pairs(starts.assign(spot=starts.spot.mask(starts.drifts, -1)), "depot", "spot")
    elsewhere = others[others.spot != spread(own.spot, own, "first")[others.index]]
    starts["is_served"] = starts.place.isin(_pairs(elsewhere, "depot", "spot"))
    return starts


def _is_depot(starts: pd.DataFrame) -> pd.Series:
    """A first place is a depot if all routes share it, or if it shows in other ways that it is no customer."""

    def mostly(sign: str, by: str = "place") -> pd.Series:
        return spread(starts[sign], starts, "mean", by) >= _MOST

    routes, sharing = spread(starts.run, starts, "size", "depot"), spread(starts.run, starts, "size", "place")
    is_apart = spread(starts.leg, starts, "median", "place") > _APART_RATIO * starts.usual_leg
    is_shared = (sharing > 1) & ~starts.is_served
    # Where all routes start without a zone, or all end where they began, each start is a depot, shared or not.
    by_custom = (starts.has_no_zone & mostly("has_no_zone", "depot")) | (starts.loops & mostly("loops", "depot"))
    # So is each start that has the number 0 and lies well away from its stops, where nearly all do.
    starts["is_outpost"] = starts.from_zero & ~starts.is_served & (starts.leg > _APART_RATIO * starts.usual_leg)
    by_custom |= starts.is_outpost & mostly("is_outpost", "depot") & (routes > 2)
    by_sign = is_shared & (mostly("has_no_zone") | mostly("loops"))
    # Routes that lack the depot's row count from 1, where those that have it count from 0.
    zeros = starts.place.where(starts.from_zero)
    by_zero = is_shared & mostly("from_zero") & (spread(zeros, starts, "nunique", "depot") == 1)
    is_like_customer = (starts.has_usual_zone | starts.drifts) & ~starts.from_zero & ~is_apart
    by_all = is_shared & (sharing == routes) & ~is_like_customer
    by_nearly_all = is_shared & (sharing >= _MOST * routes) & is_apart & ~starts.has_usual_zone
    may_be_one_of_several = is_shared & (is_apart | starts.from_zero) & ~starts.has_usual_zone
    by_several = spread(may_be_one_of_several, starts, "all", "depot")
    # A depot's only route has nothing to share its start with.
    is_lone = routes == 1
    found = by_custom | by_sign | by_zero | by_all | by_nearly_all | by_several
    by_habit = is_lone & (found[~is_lone].all() if (~is_lone).any() else starts.from_zero)
    by_habit |= is_lone & (len(starts) > 1) & (starts.spot.nunique() == 1)
    is_contradicted = (starts.from_given > SAME_YARD_METRES) & ~(by_custom | by_sign)
    return (found | by_habit) & ~is_contradicted & ~(starts.has_depot & ~is_shared)


def _unvisited_everywhere(rows: Rows, given: pd.DataFrame) -> pd.Series:
    """A log of deliveries may list the depot in each route, with no time."""
    own = rows[rows.driven & rows.order.isna() & (rows.spot >= 0)]
    routes = own.groupby(["depot", "spot"]).run.transform("nunique")
    all_routes = own.depot.map(rows[rows.driven].groupby("depot").run.nunique())
    return rows.index.to_series().isin(own.index[(routes > 1) & (routes >= _MOST * all_routes)])


def _depots_of_routes_to_predict(rows: Rows, given: pd.DataFrame) -> pd.Series:
    """A route with no order has no first place. Its depot shows by a lone number, or by what all such routes share."""
    lacks_depot = ~spread(rows.role == DEPOT, rows, "any")
    are_any_open = (rows.driven & lacks_depot).any()
    found = ~rows.driven & lacks_depot & ((rows.number == 0) | (rows.order.notna() & (not are_any_open)))
    is_known = spread(rows.driven | found | (rows.role == DEPOT), rows, "any", "depot") | given.lat.notna()
    own = rows[~is_known & (rows.spot >= 0)]
    if own.empty:
        return found
    routes = spread(own.run, own, "nunique", "depot")
    is_shared = (own.groupby(["depot", "spot"]).run.transform("nunique") == routes) & (routes > 1)
    is_listed_first = (own.spot == spread(own.spot, own, "first")).groupby([own.depot, own.spot]).transform("all")
    has_usual_zone = (own.zone > 0) & (spread(own.spot, own, "nunique", "zone") > 1)
    chosen = pd.Series(False, own.index)
    for sign in (
        (own.zone == 0) & spread(own.zone > 0, own, "any") & (is_shared | (routes == 1)),
        is_shared & (own.zone == 0) & ~own.to_plan,
        is_shared & is_listed_first & ~has_usual_zone & ~own.to_plan,
    ):
        is_only = spread(own.spot.where(sign), own, "nunique", "depot") == 1
        chosen |= sign & is_only & ~spread(chosen, own, "any", "depot")
    return found | chosen.reindex(rows.index, fill_value=False)
