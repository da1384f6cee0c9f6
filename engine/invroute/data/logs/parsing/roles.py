"""What each row is (the depot, a customer or a break), as far as the table says so."""

import re

import numpy as np
import pandas as pd

from invroute.data.logs.log import Log, Rows, spread
from invroute.data.tables.headings import words
from invroute.data.tables.table import distinct, mapped, matches
from invroute.data.tables.values import parse_flag

UNKNOWN, CUSTOMER, DEPOT, BREAK = range(4)

_DEPOT = (
    "depot|station|warehouse|hub|base|dc|distribution cent(er|re)|terminal|yard|garage|plant|lager|deposito|almacen"
)
_END = "start|end|begin|finish|origin|reload|reloading|refill|replenish|replenishment"
_ROLES = {
    DEPOT: re.compile(
        rf"((route|shift|trip|tour|vehicle) ?)?({_END})|(({_END}|return|home|from|to|at)( at| to| from)? ?)?({_DEPOT})"
        rf"( ?({_END}|return|departure|arrival|stop|visit|pickup|load|loading))?|(start|end) (location|point|of \w+)"
    ),
    BREAK: re.compile(
        r"(\w+ )?(break|lunch|pause|pauze|rest|meal|wait|waiting|idle|fuel|fuell?ing|refuel|refuell?ing|charging)"
        r"( (break|time|stop))?"
    ),
    CUSTOMER: re.compile(r"drop( ?off)?|deliver(y|ed| ?shipment)?|customer|client|job|service|order|visit|task|kunde"),
}
DEPOT_ID = re.compile(rf"((start|end|main)\W?)?({_DEPOT})(\W?(start|end|return))?|start|end|dépôt", re.IGNORECASE)


_MAY_NAME_A_CUSTOMER = re.compile(rf"(?!depot$)({_DEPOT})")
_MAY_NAME_GOODS = re.compile("lunch|meal|fuel")
_MOST_TYPES = 1000
_MOST_YARDS = 2
_MOST_BREAKS = 2
"""Of one kind, in a mean route."""


def add_roles(log: Log, rows: Rows) -> Rows:
    _move_flag_from_depot_names(log, rows)
    role = mapped(log.texts("type"), _role, np.int8)
    if (role == CUSTOMER).all() and not log.guess.is_own:
        role = np.where(rows.number == 0, UNKNOWN, role)  # One word on every row may name the kind of business.
    if "depot_flag" in log.columns:
        flag = mapped(log.texts("depot_flag"), parse_flag, float)
        role = np.where(flag == 1, DEPOT, np.where((flag == 0) & (role != BREAK), CUSTOMER, role))
    ids = log.texts("stop_id")
    is_named_depot = matches(ids, f"^({DEPOT_ID.pattern})$")
    is_named_break = matches(ids, f"^({_ROLES[BREAK].pattern})$")
    if not (role == DEPOT).any() and not log.guess.is_own:
        # A customer may be called Station or Garage, so only the word depot outweighs the type.
        role = np.where(is_named_depot & matches(ids, "depot"), DEPOT, role)
    rows["is_named_depot"] = is_named_depot
    rows["role"] = np.where(is_named_break & rows.lat.isna() & (role == UNKNOWN), BREAK, role).astype(np.int8)
    return rows


def _role(text: str) -> int:
    plain = " ".join(words(text)) if not text[-1:].isdigit() else ""
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(plain)), UNKNOWN)


def _move_flag_from_depot_names(log: Log, rows: Rows) -> None:
    """A column called "depot" may hold yes and no in place of names. Then it varies within a route."""
    flags = [parse_flag(word) for word in log.words["depot"][1:]]
    if "depot_flag" in log.columns or None in flags or True not in flags:
        return
    is_set = rows.depot.map(dict(enumerate([False, *flags]))).astype(bool)
    shares = is_set.groupby([rows.route, rows.driver, rows.day], dropna=False).mean()
    if ((shares > 0) & (shares < 1)).sum() > (shares == 1).sum():
        log.columns["depot_flag"] = log.columns.pop("depot")
        rows["depot"] = 0


def restore_customers(log: Log, rows: Rows) -> Rows:
    """A type such as Station or Lunch may be a kind of customer or of goods. How the routes use it shows which.

    The rows are in order within their runs.
    """
    codes, names = distinct(log.texts("type"))
    for code, name in enumerate(names[:_MOST_TYPES].to_pylist()):
        plain = " ".join(words(name))
        if _MAY_NAME_A_CUSTOMER.fullmatch(plain):
            role, is_customer = DEPOT, _lies_along_the_routes
        elif _MAY_NAME_GOODS.fullmatch(plain):
            role, is_customer = BREAK, _is_too_frequent_for_a_break
        else:
            continue
        has_it = (codes[rows.index] == code) & (rows.role == role)
        if has_it.any() and is_customer(rows, has_it):
            rows = rows.assign(role=rows.role.mask(has_it, CUSTOMER))
            what = "the depot" if role == DEPOT else "a break"
            log.notes.append(f"In {log.heading('type')}, {name!r} was taken for a kind of stop, and not for {what}.")
    return rows


def _lies_along_the_routes(rows: Rows, has_it: pd.Series) -> bool:
    """Whether these rows are at many places, and neither start nor end most of the routes that have them."""
    visits = has_it & rows.driven & rows.order.notna()
    places = len(rows.loc[visits, ["lat", "lng"]].dropna().round(2).drop_duplicates())
    is_end = ~rows.run.duplicated() | ~rows.run.duplicated(keep="last")
    starts = (visits & ~rows.run.duplicated()).sum()
    return bool(places > _MOST_YARDS and 2 * starts < rows.run[visits].nunique() and is_end[visits].mean() < 0.5)


def _is_too_frequent_for_a_break(rows: Rows, has_it: pd.Series) -> bool:
    return bool((has_it & rows.lat.notna()).sum() > _MOST_BREAKS * rows.run[has_it].nunique())


def read_type_codes(log: Log, rows: Rows) -> Rows:
    """Reads types that are an optimiser's codes, such as 0 and 1 or D and C.

    The depot's code is the rare one that starts the routes and has one place in each.
    The rows are in order within their runs.
    """
    codes, names = distinct(log.texts("type"))
    if not 2 <= len(names) <= 8 or any(len(name) > 3 for name in names.to_pylist()) or (rows.role == DEPOT).any():
        return rows
    code = rows.assign(code=codes[rows.index]).code
    commonest = code.mode().iloc[0]
    is_first = ~rows.run.duplicated()
    for candidate in sorted(set(code) - {0}, key=lambda own: -int((is_first & (code == own)).sum())):
        own = rows[code == candidate]
        has_it = spread(code == candidate, rows, "any")
        starts = (code == candidate)[is_first & has_it & rows.driven]
        is_rare = candidate != commonest or len(own) <= 2 * own.run.nunique() < len(rows)
        one_place = (own.groupby("run").lat.nunique() <= 1 + bool(len(starts))).mean() >= 0.9
        if is_rare and one_place and 2 * own.run.nunique() >= is_first.sum() and not starts.mean() < 0.8:
            name = names[candidate].as_py()
            # ArcGIS numbers orders 0, depots 1 and breaks 2. Elsewhere a break shows by having no place.
            is_break = (code == names.index("2").as_py()) & (name == "1") & (names[commonest].as_py() == "0")
            is_break |= (code != commonest) & rows.lat.isna().groupby(code).transform("all") & rows.lat.notna().any()
            role = np.where(code == candidate, DEPOT, np.where(is_break, BREAK, CUSTOMER))
            log.notes.append(f"In {log.heading('type')}, {name!r} was taken to mark the depot.")
            return rows.assign(role=role.astype(np.int8))
    return rows
