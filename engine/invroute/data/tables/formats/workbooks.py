"""Which of a workbook's sheets holds the stops."""

from itertools import islice
from pathlib import Path

from invroute.data.reading.faults import shown
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.cells import filled_rows, table_of_rows, tidy
from invroute.data.tables.formats.sheets import open_sheets
from invroute.data.tables.headings import HEADER_SEARCH_ROWS, candidates, find_header, name_headings
from invroute.data.tables.table import Table
from invroute.errors import InputError
from invroute.progress import Progress


def workbook_table(path: Path, data: bytes, options: ImportOptions, progress: Progress, *, ask: bool = True) -> Table:
    """Where several sheets hold stops, the user is asked to choose. Without `ask`, the likeliest is taken."""
    sheets = open_sheets(path, data)
    if options.sheet is not None and options.sheet not in sheets:
        raise InputError(f"{path} has no sheet {options.sheet!r}. Choose one of: {', '.join(sheets)}.")

    def likeness(title: str) -> tuple[bool, bool, tuple[int, int]]:
        rows = islice(filled_rows(path, sheets[title].rows()), HEADER_SEARCH_ROWS)
        top = [[tidy(cell) for cell in cells] for _, cells in rows]
        index, measure = find_header(top, options.columns)
        found = candidates(name_headings(top[index]), options.columns).keys() if top[index + 1 :] else set()
        has_places = {"lat", "lng"} <= found or "location" in found or bool(options.times and "stop_id" in found)
        return has_places and bool({"route_id", "driver", "date"} & found), sheets[title].visible, measure

    ranks = {title: likeness(title) for title in sheets if options.sheet in (None, title)}
    chosen = max(ranks, key=ranks.__getitem__, default=None)
    rivals = [title for title, rank in ranks.items() if title != chosen and rank[0] and rank[1]]
    if rivals and ask:
        raise InputError(
            f"{path}: several sheets hold stops: {', '.join(map(shown, [chosen, *rivals]))}. "
            "Join them, or choose one (`invroute data import --sheet`)."
        )
    table = table_of_rows(path, () if chosen is None else sheets[chosen].rows(), options, progress)
    table.sheets = sorted(sheets, key=lambda title: title != chosen)
    return table
