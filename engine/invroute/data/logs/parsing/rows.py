"""The table's cells as numbers and codes, without the rows that hold units or totals."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from invroute.arrays import FloatArray, IntArray
from invroute.data.logs.log import Log, Rows
from invroute.data.logs.parsing.coordinates import decimal_mark, read_places
from invroute.data.logs.parsing.moments import add_moments
from invroute.data.reading.faults import BadRoute
from invroute.data.reading.limits import MAX_ID_LENGTH
from invroute.data.reading.result import check_id
from invroute.data.tables.numbers import blanks, numbers
from invroute.data.tables.table import OVERFLOW, distinct, equals, matches
from invroute.data.tables.values import parse_grouped
from invroute.routes.zone_ids import tidy_zone_id

_TOTAL = r"^(grand )?(totals?|sum|summe):?$"
_NO_DRIVER = frozenset(["-", "n/a", "#n/a", "nan", "null", "none", "unassigned", "not assigned", "\\n"])


def read_rows(log: Log) -> Rows:
    _drop_units_and_totals(log)
    rows = pd.DataFrame({"file": log.table.origin.file})
    rows["route"], rows["stop"] = _codes(log, "route", "route_id"), _codes(log, "stop", "stop_id")
    rows["driver"] = _codes(log, "driver", "driver", lambda name: "" if name.lower() in _NO_DRIVER else name)
    rows["zone"] = _codes(log, "zone", "zone_id", lambda zone: tidy_zone_id(zone) or "")
    rows["depot"] = _codes(log, "depot", "depot")
    for name in ("depot", "driver"):
        rows[name] = _in_one_spelling(rows[name].to_numpy(), log.words[name])
    rows["lat"], rows["lng"] = read_places(log, "").T
    log.decimal_mark = decimal_mark(log)
    rows["number"] = _sequence_numbers(log)
    add_moments(log, rows)
    if OVERFLOW in log.table.columns and (overflows := ~equals(log.table.columns[OVERFLOW], "")).any():
        problem = f"the row has more cells than the header's {len(log.table.headings)}."
        cure = "Put quotes round cells that hold the separator, such as numbers with a decimal comma."
        log.fault_each(np.flatnonzero(overflows), "", lambda row: problem, cure)
        rows["is_garbled"] = overflows
    return rows


def _drop_units_and_totals(log: Log) -> None:
    table = log.table
    kinds = {}
    if len(table) and table.origin.row[0] == table.header_row + 1 and not log.cell(0, "route_id"):
        lat, lng, number = (log.cell(0, column) for column in ("lat", "lng", "sequence"))
        if lat and lng and not re.search(r"\d", lat + lng + number):
            kinds[0] = "units"
    has_place = matches(log.texts("lat"), r"^-?[0-8]?\d([.,]|$)") & matches(log.texts("lng"), r"^-?1?\d?\d([.,]|$)")
    doubtful = np.flatnonzero(~has_place & equals(log.texts("location"), ""))
    says_total = np.any([matches(texts.take(doubtful), _TOTAL) for texts in table.columns.values()], axis=0)
    for row in doubtful[says_total].tolist():
        first = next(filter(None, (texts[row].as_py() for texts in table.columns.values())))
        if re.match(_TOTAL, first, re.IGNORECASE):
            kinds[row] = "totals"
    for kind in dict.fromkeys(kinds.values()):
        where = log.name_rows(row for row in kinds if kinds[row] == kind)
        log.account.left_out.append(f"Left out the {kind} in {where}.")
    if kinds:
        log.table = table.take(np.delete(np.arange(len(table)), list(kinds)))


def _codes(log: Log, name: str, column: str, tidy: Callable[[str], str] | None = None) -> IntArray:
    codes, cells = distinct(log.texts(column))
    words = cells.to_pylist()
    if tidy:
        tidied: dict[str, int] = {}
        codes = np.array([tidied.setdefault(tidy(word), len(tidied)) for word in words], np.int32)[codes]
        words = list(tidied)
    log.words[name] = words
    if (pc.max(pc.utf8_length(cells)).as_py() or 0) > MAX_ID_LENGTH:
        for row in np.flatnonzero(np.array([len(word) > MAX_ID_LENGTH for word in words])[codes]).tolist():
            try:
                check_id(column, words[codes[row]])
            except BadRoute as bad:
                log.fault(row, column, bad.problem, bad.cure)
    return codes


def _in_one_spelling(codes: IntArray, words: list[str]) -> IntArray:
    """Names that differ only in letter case, or as 7 and 7.0 do, are one, which takes the commonest spelling."""
    counts = Counter(dict(enumerate(np.bincount(codes, minlength=len(words)).tolist())))
    by_count = sorted(sorted(counts, key=words.__getitem__, reverse=True), key=counts.__getitem__)
    plain = [re.sub(r"^(\d+)\.0$", r"\1", word.casefold()) for word in words]
    commonest = {plain[code]: code for code in by_count}
    return np.array([commonest[word] for word in plain], np.int32)[codes]


def _sequence_numbers(log: Log) -> FloatArray:
    texts = log.texts("sequence")
    is_whole = matches(texts, r"^\d+$").any()
    values = numbers(texts, parse_grouped, plain=r"^\d{1,19}$") if is_whole else numbers(texts)
    # Where the others count from 0 or 1, a negative number marks a stop that was never reached.
    is_marker = (values < 0) & (len(np.unique(values[values < 0])) == 1) & ((values == -1).sum() < (values == 1).sum())
    return np.where(is_marker, np.nan, values)


def has_text(log: Log, rows: Rows, column: str) -> pd.Series:
    """Whether each row's cell holds anything but a mark for "no value"."""
    return pd.Series(~blanks(log.texts(column))[rows.index], rows.index)
