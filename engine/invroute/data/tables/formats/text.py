"""CSV and its relatives, with whichever separator and encoding."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from invroute.data.reading.limits import MAX_TABLE_COLUMNS
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.cells import SAVE_AS, Row, table_of_rows
from invroute.data.tables.formats.decoding import as_utf8
from invroute.data.tables.headings import HEADER_SEARCH_ROWS, find_header
from invroute.data.tables.table import Table
from invroute.errors import InputError
from invroute.progress import Progress

_SEPARATORS = ",;\t|"


def text_table(path: Path, data: bytes, options: ImportOptions, progress: Progress) -> Table:
    def likeness(top: list[list[str]]) -> tuple[int, int]:
        return find_header([row[:MAX_TABLE_COLUMNS] for row in top], options.columns)[1]

    rows, notes = text_rows(path, data, options.encoding, likeness)
    table = table_of_rows(path, rows, options, progress)
    table.notes = notes
    return table


def text_rows(
    path: Path, data: bytes, encoding: str | None, likeness: Callable[[list[list[str]]], tuple[int, int]]
) -> tuple[Iterator[Row], list[str]]:
    """The rows and any notes. The separator is the one whose first rows have the greatest `likeness` to a table."""
    data, notes = as_utf8(path, data, encoding)
    data = data.rstrip(b"\x1a\x00")
    if b"\x00" in data:
        raise InputError(f"{path} is not a table that invroute can read. {SAVE_AS}")
    start = data[:100_000].decode(errors="ignore").lstrip("\ufeff")

    def fitness(separator: str) -> tuple[int, int]:
        with suppress(csv.Error):
            rows = csv.reader(io.StringIO(start, newline=""), delimiter=separator, skipinitialspace=True)
            return likeness([[cell.strip() for cell in row] for row in islice(filter(any, rows), HEADER_SEARCH_ROWS)])
        return 0, 0

    return _rows(path, data, max(_SEPARATORS, key=fitness)), notes


def _rows(path: Path, data: bytes, separator: str) -> Iterator[Row]:
    space_after_quote = re.compile(rf'" +(?=[{re.escape(separator)}\r\n]|\Z)')
    text = io.TextIOWrapper(io.BytesIO(data), "utf-8-sig", newline="")
    lines = (space_after_quote.sub('"', line) if '" ' in line else line for line in text)
    number, widths, cells = 0, set(), list[str]()
    try:
        for number, row in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 1):
            if len(cells) > 2:
                widths.add(len(cells))
            cells = row
            yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{path}, row {number + 1}: a quotation mark opens a cell and does not close it. Close it, or export "
            "the file again if it is cut off."
        ) from error
    if any(cells) and len(cells) < min(widths, default=0) and not data.endswith((b"\n", b"\r")):
        raise InputError(
            f"{path}, row {number}: the file ends after {len(cells)} of this row's {min(widths)} cells, so it is "
            "cut off. Export it again, or complete the row."
        )
