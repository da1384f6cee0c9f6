"""Which row of a table is its header, and which heading stands for which of our columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

REQUIRED = ("route_id", "sequence", "lat", "lng")
HEADER_SEARCH_ROWS = 50

# Earlier names win. A heading that two columns answer to goes to the first of them that has no better one.
_NAMES = {
    "route_id": "routeid route routename routecode routenumber routeno routenr tourid tour tripid trip runid run",
    "lat": "lat latitude stoplat stoplatitude latdeg gpslat breitengrad latitud y",
    "lng": "lng lon long longitude stoplng stoplon stoplongitude lngdeg londeg gpslng gpslon langengrad longitud x",
    "sequence": "sequence seq stopsequence stopseq sequencenumber sequenceno seqno seqnum seqnr actualsequence "
    "visitorder stoporder deliveryorder position pos stopnumber stopno actual order rank",
    "depot": "depot depotid depotcode depotname station stationcode stationid stationname warehouse warehouseid hub",
    "date": "date dateyyyymmdd routedate deliverydate servicedate datum fecha datetime timestamp",
    "stop_id": "stopid stop stopcode stopname stopnumber stopno customerid customer locationid addressid",
    "zone_id": "zoneid zone zonecode zonename zoneno zonenumber deliveryzone",
    "type": "type stoptype locationtype kind",
}


def _key(heading: str) -> str:
    without_unit = re.sub(r"[(\[].*", "", heading[:100]) or heading[:100]
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", without_unit).casefold())


def name_headings(cells: Sequence[str]) -> list[str]:
    """The header's cells, made fit to choose from: none is empty and no two are the same."""
    seen: Counter[str] = Counter()
    headings = []
    for number, cell in enumerate(cells, 1):
        heading = " ".join(cell.split()) or f"column {number}"
        seen[heading] += 1
        headings.append(heading if seen[heading] == 1 else f"{heading} (column {number})")
    return headings


def candidates(headings: Sequence[str], assigned: Mapping[str, str]) -> dict[str, list[str]]:
    """For each column that is there, the headings that fit it best. More than one is an ambiguity."""
    found = {}
    for column, wanted in assigned.items():
        loosely = [heading for heading in headings if heading.casefold().split() == wanted.casefold().split()]
        if matches := [wanted] if wanted in headings else loosely:
            found[column] = matches
    keys = {heading: _key(heading) for heading in headings}
    for column, names in _NAMES.items():
        taken = {heading for matches in found.values() for heading in matches}
        free = {heading: key for heading, key in keys.items() if heading not in taken}
        if column not in assigned and (name := next((name for name in names.split() if name in free.values()), None)):
            found[column] = [heading for heading, key in free.items() if key == name]
    return found


def find_header(rows: Sequence[Sequence[str]], assigned: Mapping[str, str]) -> tuple[int, tuple[int, int]]:
    """The index of the row that is most like a header, and a measure of how much so, to compare tables by."""
    widths = [sum(map(bool, row)) for row in rows]
    usual = Counter(width for width in widths if width).most_common(1)[0][0] if any(widths) else 0

    def likeness(index: int) -> tuple[int, int]:
        known = len(candidates(name_headings(rows[index]), assigned))
        # One familiar word may as well be a title or a value. Else the first full row wins; one heading may be empty.
        return (known if known > 1 else 0), min(widths[index] + 1, usual)

    best = max(range(len(rows)), key=likeness, default=0)
    return best, likeness(best) if rows else (0, 0)
