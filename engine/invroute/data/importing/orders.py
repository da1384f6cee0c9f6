"""Reading back only the order of the stops from a table of predictions, in order to score it."""

import math
from contextlib import closing
from pathlib import Path

from invroute.data.files.disk import read_chunks, unpacked_name
from invroute.data.files.suffixes import TABLE_SUFFIXES
from invroute.data.reading.limits import MAX_TABLE_BYTES
from invroute.data.reading.options import ImportOptions
from invroute.errors import InputError
from invroute.progress import silent

_NEEDED = ("route_id", "stop_id", "sequence")


def is_table(path: Path) -> bool:
    """Otherwise it is the challenge's JSON, which the first release wrote under any name."""
    name = unpacked_name(path)
    if not name.endswith(TABLE_SUFFIXES) or name.endswith(".json"):
        return False
    with closing(read_chunks(path, MAX_TABLE_BYTES)) as chunks:
        start = next(chunks, (b"", 0))[0].lstrip(b"\xef\xbb\xbf \t\r\n")
    return not (start.startswith(b"{") and b'"FeatureCollection"' not in start)


def read_orders(path: Path) -> dict[str, list[str] | None]:
    """Each route's stop ids by their sequence; None where that gives no order. Rows without a sequence are unrouted."""
    # These load Arrow, which a command that reads no table should not wait for.
    from invroute.data.tables.columns import guess_columns
    from invroute.data.tables.formats.opening import open_table
    from invroute.data.tables.values import parse_number

    table = open_table(path, ImportOptions(), silent)
    headings = guess_columns(table, {}).columns | {name: name for name in _NEEDED if name in table.columns}
    if missing := [name for name in _NEEDED if name not in headings]:
        raise InputError(
            f"{path} has no {missing[0]} column. A table to score needs the columns route_id, stop_id and sequence, "
            "as `invroute predict` writes them."
        )
    visits: dict[str, list[tuple[float, str]]] = {}
    for route, stop, text in zip(*(table.columns[headings[name]].to_pylist() for name in _NEEDED), strict=True):
        if text:
            position = parse_number(text)
            visits.setdefault(route, []).append((math.nan if position is None else position, stop))
    if not visits:
        raise InputError(f"{path} gives no stop a sequence. Give the file that `invroute predict` wrote.")
    return {route: _in_order(own) for route, own in visits.items()}


def _in_order(visits: list[tuple[float, str]]) -> list[str] | None:
    if len({position for position, _ in visits if math.isfinite(position)}) < len(visits):
        return None
    stops = [stop for _, stop in sorted(visits)]
    return stops[:-1] if len(stops) > 2 and stops[0] == stops[-1] else stops  # The return to the depot may be listed.
