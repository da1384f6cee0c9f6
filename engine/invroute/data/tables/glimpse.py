"""The top of a table and the guesses at its columns, for a form in which the user can correct them."""

from dataclasses import dataclass
from pathlib import Path

from invroute.data.reading.options import ImportOptions
from invroute.progress import silent

_ROWS = 5


@dataclass(frozen=True)
class Glimpse:
    headings: list[str]
    rows: list[list[str]]
    columns: dict[str, str]
    """Our column -> the heading that was recognised as it."""
    sheets: list[str]


def glimpse(source: Path, options: ImportOptions) -> Glimpse:
    """Of a file or a folder of files. It needs only a table, so it works where no routes could be read."""
    # These load pandas and Arrow, which a command that reads no table should not wait for.
    from invroute.data.tables.columns import guess_columns
    from invroute.data.tables.loading import load_table
    from invroute.data.tables.table import UNSAVED_FORMULA

    table = load_table(source, options, silent, ask=False)
    top = zip(*(table.columns[heading][:_ROWS].to_pylist() for heading in table.headings), strict=True)
    rows = [[cell.replace(UNSAVED_FORMULA, "") for cell in row] for row in top]
    return Glimpse(table.headings, rows, guess_columns(table, {}).columns, table.sheets)
