"""Gathering a file's rows into a table: finding the header, tidying the cells, and keeping to the limits."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from invroute.data.export.csv_table import FORMULA_START
from invroute.data.reading import limits
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.headings import HEADER_SEARCH_ROWS, find_header, name_headings
from invroute.data.tables.table import OVERFLOW, UNSAVED_FORMULA, Origin, Table, Texts, equals, matches
from invroute.errors import InputError
from invroute.progress import Progress

SAVE_AS = "Save it as CSV, TSV, xlsx or Parquet, with one row a stop."
UNSAVED_CURE = "Open the workbook in a spreadsheet program and save it again, or replace the formulas by their values."

_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\ufeff\u200b\u200e\u200f\u2060")
_MAY_BE_UNTIDY = r"^[^!-~]|[^!-~]$|^'|^=\"|[\x{a0}\x{202f}\x{feff}\x{200b}\x{200e}\x{200f}\x{2060}]"
_BATCH_CELLS = 100_000

Row = tuple[int, list[str]]
"""The number that a spreadsheet shows for the row, and its cells."""


def table_of_rows(path: Path, rows: Iterable[Row], options: ImportOptions, progress: Progress) -> Table:
    """The table under the row that is most like a header."""
    filled = filled_rows(path, rows)
    top = list(islice(filled, HEADER_SEARCH_ROWS))
    if not top:
        raise InputError(f"{path} is empty. Give a table with a header and one row a stop.")
    index, _ = find_header([[tidy(cell) for cell in cells] for _, cells in top], options.columns)
    header_row, header = top[index][0], [tidy(cell) for cell in top[index][1]]
    if UNSAVED_FORMULA in header:
        raise InputError(f"{path}, row {header_row}: a heading is a formula with no saved value. {UNSAVED_CURE}")
    body, width = chain(top[index + 1 :], filled), len(header)
    chunks: list[list[Texts]] = [[] for _ in range(width + 1)]
    numbers, count = [np.empty(0, np.int32)], 0
    while batch := list(islice(body, _BATCH_CELLS // width)):
        progress("Reading rows", 0, 1)
        check_size(path, count := count + len(batch), width)
        columns = [tidy_column(text_column(cells)) for cells in zip(*_fitted(batch, width), strict=True)]
        kept = ~_is_no_data(columns[:width], header)
        numbers.append(np.array([number for number, _ in batch], np.int32)[kept])
        for own, texts in zip(chunks, columns, strict=True):
            own.append(texts.filter(kept))
    whole = {heading: concatenated(chunks.pop(0)) for heading in [*name_headings(header), OVERFLOW]}
    return Table(str(path), whole, Origin.of_file(str(path), np.concatenate(numbers)), header_row)


def table_of_columns(path: Path, headings: Sequence[str], columns: Sequence[Texts]) -> Table:
    """For a format that names its columns itself. Its rows are numbered from 1."""
    names = name_headings([tidy(heading) for heading in headings])
    rows = len(columns[0]) if columns else 0
    check_size(path, rows, len(names))
    tidied = {name: tidy_column(texts) for name, texts in zip(names, columns, strict=True)}
    table = Table(str(path), tidied, Origin.of_file(str(path), np.arange(1, rows + 1)))
    empty = np.all([equals(texts, "") for texts in tidied.values()], axis=0)
    return table.take(np.flatnonzero(~empty)) if rows and empty.any() else table


def table_of_records(path: Path, records: Sequence[Mapping[str, Any]]) -> Table:
    headings = list(dict.fromkeys(chain.from_iterable(records)))
    check_size(path, len(records), len(headings))
    columns = [text_column([as_text(record.get(heading)) for record in records]) for heading in headings]
    kept = [index for index, texts in enumerate(columns) if not equals(texts, "").all()]
    return table_of_columns(path, [headings[index] for index in kept], [columns[index] for index in kept])


def filled_rows(path: Path, rows: Iterable[Row], widest: int = limits.MAX_TABLE_COLUMNS) -> Iterator[Row]:
    for number, cells in rows:
        if number > limits.MAX_TABLE_ROWS:
            raise too_large(path, f"{limits.MAX_TABLE_ROWS:,} rows")
        if len(cells) > widest:
            if any(cells[widest:]):
                raise too_large(path, f"{widest:,} columns")
            cells = cells[:widest]
        if any(map(tidy, cells)):
            yield number, cells


def _fitted(batch: list[Row], width: int) -> Iterator[list[str]]:
    """Each row at the header's width, with one more cell for `OVERFLOW`."""
    for _, cells in batch:
        if len(cells) <= width:
            yield cells + [""] * (width + 1 - len(cells))
        else:
            yield [*cells[:width], "yes" if any(map(tidy, cells[width:])) else ""]


def _is_no_data(columns: list[Texts], header: list[str]) -> np.ndarray:
    """Marks comments, and the header where it stands again because exports were pasted together."""
    is_header = np.all([equals(texts, heading) for texts, heading in zip(columns, header, strict=True)], axis=0)
    return is_header | np.all([matches(columns[0], "^(#|```)"), *(equals(texts, "") for texts in columns[1:])], axis=0)


def tidy(cell: str) -> str:
    cell = (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()
    if cell.startswith("'") and (FORMULA_START.match(cell, 1) or cell[1:].isdigit()):
        return cell[1:]  # The apostrophe that keeps a cell text.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def tidy_column(texts: Texts) -> Texts:
    doubtful = pc.match_substring_regex(texts, _MAY_BE_UNTIDY)
    if not doubtful.true_count:
        return texts
    return pc.replace_with_mask(texts, doubtful, text_column([tidy(t) for t in texts.filter(doubtful).to_pylist()]))


def text_column(cells: Sequence[str]) -> Texts:
    try:
        return pa.array(cells, pa.string())
    except UnicodeError:  # JSON can spell half a character.
        return pa.array([cell.encode(errors="replace").decode() for cell in cells], pa.string())


def concatenated(chunks: Sequence[Texts]) -> Texts:
    return pa.concat_arrays(chunks) if chunks else text_column([])


def as_text(value: Any) -> str:
    if value is None or (isinstance(value, float) and value != value):
        return ""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def clock_text(seconds: float) -> str:
    """A length of time as a clock whose hours may pass 24."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}"


def check_size(path: Path | str, rows: int, columns: int) -> None:
    if rows > limits.MAX_TABLE_ROWS:
        raise too_large(path, f"{limits.MAX_TABLE_ROWS:,} rows")
    if columns > limits.MAX_TABLE_COLUMNS:
        raise too_large(path, f"{limits.MAX_TABLE_COLUMNS} columns")
    if rows * columns > limits.MAX_TABLE_CELLS:
        raise too_large(path, f"{limits.MAX_TABLE_CELLS:,} cells")


def check_bytes(path: Path | str, size: int, limit: int) -> None:
    if size > limit:
        raise too_large(path, f"{limits.size_text(limit)}, unpacked")


def too_large(path: Path | str, limit: str) -> InputError:
    return InputError(f"{path} holds more than the limit of {limit}. Split it, or leave out what is not needed.")


@contextmanager
def damage_named(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # These libraries pass on whatever their parsers raise, even a panic in Rust.
        raise InputError(f"{path} is cut off or damaged, or is no {kind}. {SAVE_AS}") from error
