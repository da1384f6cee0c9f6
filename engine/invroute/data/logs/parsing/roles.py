"""What each row is (the depot, a customer, a break) and how its visit went, as far as the table says so."""

import re

import numpy as np

from invroute.data.logs.log import Log, Rows, spread
from invroute.data.tables.headings import words
from invroute.data.tables.table import distinct, mapped, matches
from invroute.data.tables.values import parse_flag

UNKNOWN, CUSTOMER, DEPOT, BREAK = range(4)
UNSAID, DONE, FAILED, CANCELLED, PENDING = range(5)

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

_OUTCOMES = {
    CANCELLED: re.compile(r"cancel|storn|annul|geannul|void|deleted|removed"),
    FAILED: re.compile(
        r"fail|\b(not|no|non|nicht|niet)\b(?! (started|yet|issues?|problems?|contact delivery))|\bnothome|undeliver|"
        r"unsuccess|unvisit|unserv|unable|absent|refus|reject|skip|miss|attempt(ed)?$|returned|return to|exception|"
        r"abort|abandon|incomplete|reschedul|postpon|wrong address|(business|shop|store|customer) closed|fehl|mislukt"
    ),
    PENDING: re.compile(
        r"^(pending|planned|scheduled|open|new|created|accepted|(un)?assigned|dispatched|loaded|to ?do|en ?route|"
        r"in transit|out for delivery|not started|not yet \w+)$"
    ),
    DONE: re.compile(r"deliver|done|complete|success|\bok\b|served|serviced|visited|finished|signed|zugestellt"),
}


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
    rows["outcome"] = _outcomes(log)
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


def _outcomes(log: Log) -> np.ndarray:
    heading = " ".join(words(log.columns.get("status", "")))
    means_failure = bool(re.search("fail|skip|cancel", heading))
    is_code = bool(re.search("status|state|result|outcome", heading))

    def outcome(text: str) -> int:
        if (flag := parse_flag(text)) is not None:
            # As a status, 0 and 1 could mean anything.
            return UNSAID if is_code and len(text) == 1 else FAILED if flag == means_failure else DONE
        plain = " ".join(words(text))
        return next((outcome for outcome, pattern in _OUTCOMES.items() if pattern.search(plain)), UNSAID)

    texts = log.texts("status")
    unknown = [text for text in distinct(texts)[1][1:50].to_pylist() if outcome(text) == UNSAID]
    if unknown and len(distinct(texts)[1]) > 2:
        log.notes.append(
            f"In {log.heading('status')}, {', '.join(map(repr, unknown[:5]))} could not be told for success or "
            "failure, so those visits were kept. To leave one out, write 'failed'."
        )
    return mapped(texts, outcome, np.int8)


def read_type_codes(log: Log, rows: Rows) -> Rows:
    """An optimiser's codes, such as 0 and 1 or D and C. The depot's starts the routes and has one place in each.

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
