"""A file, or a folder of files, as one table."""

from pathlib import Path

from invroute.data.files.suffixes import table_files
from invroute.data.reading import limits
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.cells import check_bytes, check_size
from invroute.data.tables.combining import combine
from invroute.data.tables.formats.opening import ForeignFormat, open_table
from invroute.data.tables.table import Table
from invroute.progress import Progress


def load_table(source: Path, options: ImportOptions, progress: Progress, *, ask: bool = True) -> Table:
    """Without `ask`, a workbook's likeliest sheet is taken even if others hold stops too."""
    tables, foreign, rows, size = [], {}, 0, 0
    for path in table_files(source, but=options.times):
        try:
            table = open_table(path, options, progress, ask=ask)
        except ForeignFormat as error:
            foreign[path.name] = error
            continue
        tables.append(table)
        rows, size = rows + len(table), size + sum(texts.nbytes for texts in table.columns.values())
        if len(tables) > 1:
            check_size(source, rows, 1)
            check_bytes(source, size, limits.MAX_TABLE_BYTES)
    if not tables:
        raise next(iter(foreign.values()))
    whole = combine(str(source), tables, options.columns)
    if foreign:
        names = ", ".join(list(foreign)[:5]) + ", ..." * (len(foreign) > 5)
        whole.notes.append(f"These files were not used, being in formats that invroute does not read: {names}.")
    return whole
