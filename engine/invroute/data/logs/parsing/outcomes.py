"""How each visit went, from the words or flags in a column of statuses."""

import re

import numpy as np

from invroute.data.logs.log import Log
from invroute.data.tables.headings import key, words
from invroute.data.tables.table import distinct, mapped
from invroute.data.tables.values import parse_flag

UNSAID, DONE, FAILED, CANCELLED, PENDING = range(5)

_HARMLESS_REMARK = re.compile(
    r"\b(no (issues?|problems?|contact delivery|signature|pod|proof|photo|damage|exceptions?)|with exceptions?$)"
)
# The first pattern that a status holds decides.
_OUTCOMES = (
    (CANCELLED, r"cancel|storn|annul|anulad|\bvoid|deleted|removed"),
    # Whatever follows these words is a remark, as in "Delivered to neighbour, not home".
    (DONE, r"^delivered\b(?! (no|not|false)$|.*\bfail)"),
    (DONE, r"^left (at|with|in|on) (the |a )?(door|front|back|porch|neighbo|reception|safe|locker|mail)"),
    (
        FAILED,
        r"fail|\b(not|no|non|nao|nicht|niet|nobody)\b(?! (started|yet))|\bnothome|"
        r"\bun(deliver|success|visit|serv|finish|complete|done|able)|absent|refus|reject|skip|\bmiss(ed|ing)?\b|"
        r"attempt(ed)?$|returned|return to|exception|abort|abandon|incomplete|reschedul|postpon|wrong address|"
        r"(business|shop|store|customer) closed|fehl|mislukt|echec|echou|fall(id|it)|ausente|rechaz",
    ),
    (
        PENDING,
        r"^(delivery )?(pending|planned|scheduled|open|new|created|accepted|(un)?assigned|dispatched|loaded|to ?do|"
        r"en ?route|in transit|on hold|not started|not yet \w+)$|^(awaiting|pending|to be|\w+ for) deliver(y|ed)$",
    ),
    (DONE, r"deliver|done|complete|success|\bok\b|served|serviced|visited|finished|signed"),
    (DONE, r"zugestellt|geliefert|bezorgd|geleverd|\blivree?\b|entregad|entregue|consegnat"),
)
_TEXTS_EXAMINED = 50


def read_outcomes(log: Log) -> np.ndarray:
    """One for each of the table's rows. A note names the statuses that are not understood."""
    _take_events_for_statuses(log)
    heading = " ".join(words(log.columns.get("status", "")))
    means_failure = bool(re.search("fail|skip|cancel", heading))
    is_code = bool(re.search("status|state|result|outcome", heading))

    def outcome(text: str) -> int:
        if (flag := parse_flag(text)) is not None:
            # As a status, 0 and 1 could mean anything.
            return UNSAID if is_code and len(text) == 1 else FAILED if flag == means_failure else DONE
        return _outcome_in_words(text)

    texts = log.texts("status")
    statuses = distinct(texts)[1][1:_TEXTS_EXAMINED].to_pylist()
    unknown = [text for text in statuses if outcome(text) == UNSAID]
    if key(heading) == "state" and unknown == statuses and "status" not in log.options.columns:
        del log.columns["status"]  # It is part of the address.
    elif unknown and len(statuses) > 1:
        log.notes.append(
            f"In {log.heading('status')}, {', '.join(map(repr, unknown[:5]))} could not be told for success or "
            "failure, so those visits were kept. To leave one out, write 'failed'."
        )
    return mapped(texts, outcome, np.int8)


def _outcome_in_words(text: str) -> int:
    plain = _HARMLESS_REMARK.sub("", " ".join(words(text))).strip()
    return next((outcome for outcome, pattern in _OUTCOMES if re.search(pattern, plain)), UNSAID)


def _take_events_for_statuses(log: Log) -> None:
    """A log of scans has its "Delivered" and "Delivery failed" in a column of events, which passes for the type."""
    if "status" in log.columns or "status" in log.options.columns or log.guess.is_own:
        return
    outcomes = set(map(_outcome_in_words, distinct(log.texts("type"))[1][:_TEXTS_EXAMINED].to_pylist()))
    if "event" in words(log.columns.get("type", "")) and DONE in outcomes and outcomes - {DONE, UNSAID}:
        log.columns["status"] = log.columns["type"]
