"""Opening CSV, TSV, xlsx and Parquet files as rows of text, so that `NA` and `007` stay what they are."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

from invroute.data.export.csv_table import FORMULA_START
from invroute.data.files.disk import read_bytes, unpacked_name
from invroute.data.reading.limits import MAX_TABLE_BYTES, MAX_TABLE_COLUMNS, MAX_TABLE_ROWS, size_text
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.columns import HEADER_SEARCH_ROWS, REQUIRED, candidates, find_header, name_headings
from invroute.data.tables.decoding import decode
from invroute.errors import InputError

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".parquet", ".pq")
_SEPARATORS = ",;\t|"
_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\ufeff\u200b\u200e\u200f\u2060")
_SAVE_AS = "Save it as CSV, TSV, xlsx or Parquet, with one row a stop."

Row = tuple[int, list[str]]
"""The number that a spreadsheet shows for the row, and its cells."""


@dataclass
class Table:
    header: Row
    rows: Iterator[Row]
    """Those under the header that are not empty. They can be gone through once."""
    sheets: list[str] = field(default_factory=list)
    """The workbook's sheets, the one that was read first."""
    rival_sheets: list[str] = field(default_factory=list)
    """Other sheets that hold stops too."""
    notes: list[str] = field(default_factory=list)

    @property
    def headings(self) -> list[str]:
        return name_headings(self.header[1])


def open_table(path: Path, options: ImportOptions) -> Table:
    data = read_bytes(path, MAX_TABLE_BYTES)
    suffix = Path(unpacked_name(path)).suffix
    if data.startswith(b"PK"):
        return _workbook(path, data, options)
    if data.startswith(b"PAR1"):
        return _parquet(path, data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old .xls workbook, or has a password. {_SAVE_AS}")
    if suffix == ".json":
        raise InputError(
            f"{path} is not named as the challenge's files are. Call it route_data.json, or give its folder."
        )
    return _text(path, data, options)


def _table(path: Path, rows: Iterable[Row], options: ImportOptions) -> Table:
    filled = _filled(path, rows)
    top = list(islice(filled, HEADER_SEARCH_ROWS))
    if not top:
        raise InputError(f"{path} is empty. Give a table with a header and one row a stop.")
    index, _ = find_header([cells for _, cells in top], options.columns)
    return Table(top[index], chain(top[index + 1 :], filled))


def _filled(path: Path, rows: Iterable[Row]) -> Iterator[Row]:
    for number, raw in rows:
        if number > MAX_TABLE_ROWS:
            raise _too_large(path, f"{MAX_TABLE_ROWS:,} rows")
        if len(raw) > MAX_TABLE_COLUMNS and any(raw[MAX_TABLE_COLUMNS:]):
            raise _too_large(path, f"{MAX_TABLE_COLUMNS} columns")
        if any(cells := [_tidy(cell) for cell in raw[:MAX_TABLE_COLUMNS]]):
            yield number, cells


def _tidy(cell: str) -> str:
    cell = (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()
    if cell.startswith("'") and (FORMULA_START.match(cell, 1) or cell[1:].isdigit()):
        return cell[1:]  # The apostrophe that keeps a cell text.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _too_large(path: Path, limit: str) -> InputError:
    return InputError(f"{path} holds more than the limit of {limit}. Split it, or leave out what is not needed.")


def _text(path: Path, data: bytes, options: ImportOptions) -> Table:
    text, notes = decode(path, data, options.encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{path} is not a table that invroute can read. {_SAVE_AS}")

    def likeness(separator: str) -> tuple[int, int]:
        with suppress(csv.Error):
            rows = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator, skipinitialspace=True)
            top = islice(filter(any, rows), HEADER_SEARCH_ROWS)
            return find_header([[cell.strip() for cell in row[:MAX_TABLE_COLUMNS]] for row in top], options.columns)[1]
        return 0, 0

    table = _table(path, _text_rows(path, text, max(_SEPARATORS, key=likeness)), options)
    table.notes = notes
    return table


def _text_rows(path: Path, text: str, separator: str) -> Iterator[Row]:
    text = re.sub(rf'" +(?=[{re.escape(separator)}\r\n]|\Z)', '"', text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    number, widths, cells = 0, set(), list[str]()
    try:
        for number, row in enumerate(reader, 1):
            if len(cells) > 2:
                widths.add(len(cells))
            cells = row
            yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{path}, row {number + 1}: a quotation mark opens a cell and does not close it. Close it, or export "
            "the file again if it is cut off."
        ) from error
    if any(cells) and len(cells) < min(widths, default=0) and not text.endswith(("\n", "\r")):
        raise InputError(
            f"{path}, row {number}: the file ends after {len(cells)} of this row's {min(widths)} cells, so it is "
            "cut off. Export it again, or complete the row."
        )


@contextmanager
def _damage_named(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # These libraries pass on whatever their zip, XML and Thrift parsers raise.
        raise InputError(f"{path} is cut off or damaged, or is no {kind}. {_SAVE_AS}") from error


def _workbook(path: Path, data: bytes, options: ImportOptions) -> Table:
    import openpyxl

    with _damage_named(path, "xlsx workbook"), warnings.catch_warnings(action="ignore"):
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_TABLE_BYTES:
            raise _too_large(path, f"{size_text(MAX_TABLE_BYTES)}, unpacked")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if options.sheet is not None and options.sheet not in sheets:
        raise InputError(f"{path} has no sheet {options.sheet!r}. Choose one of: {', '.join(sheets)}.")

    def rows(title: str) -> Iterator[Row]:
        with _damage_named(path, "xlsx workbook"):
            sheets[title].reset_dimensions()  # Some programs state them wrongly.
            for number, row in enumerate(sheets[title].iter_rows(), 1):
                yield number, [_workbook_cell(cell) for cell in row[: MAX_TABLE_COLUMNS + 1]]

    def likeness(title: str) -> tuple[bool, bool, tuple[int, int]]:
        top = [cells for _, cells in islice(_filled(path, rows(title)), HEADER_SEARCH_ROWS)]
        index, measure = find_header(top, options.columns)
        found = candidates(name_headings(top[index]), options.columns) if top[index + 1 :] else {}
        return set(REQUIRED) - {"sequence"} <= found.keys(), sheets[title].sheet_state == "visible", measure

    ranks = {title: likeness(title) for title in sheets if options.sheet in (None, title)}
    chosen = max(ranks, key=ranks.__getitem__, default=None)
    table = _table(path, () if chosen is None else rows(chosen), options)
    table.sheets = sorted(sheets, key=lambda title: title != chosen)
    table.rival_sheets = [title for title, rank in ranks.items() if title != chosen and rank[0] and rank[1]]
    return table


def _workbook_cell(cell: Any) -> str:
    text = _as_text(cell.value)
    if cell.data_type == "n" and text.isdigit() and re.fullmatch("00+", cell.number_format or ""):
        return text.zfill(len(cell.number_format))  # The user sees 007, where the workbook holds 7.
    return text


def _parquet(path: Path, data: bytes) -> Table:
    import pyarrow.parquet

    with _damage_named(path, "Parquet file"):
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        facts, headings = file.metadata, [_tidy(name) for name in file.schema_arrow.names]
        if facts.num_rows > MAX_TABLE_ROWS or len(headings) > MAX_TABLE_COLUMNS:
            raise _too_large(path, f"{MAX_TABLE_ROWS:,} rows or {MAX_TABLE_COLUMNS} columns")
        if sum(facts.row_group(group).total_byte_size for group in range(facts.num_row_groups)) > MAX_TABLE_BYTES:
            raise _too_large(path, f"{size_text(MAX_TABLE_BYTES)}, unpacked")

    def rows() -> Iterator[list[str]]:
        size = 0
        with _damage_named(path, "Parquet file"):
            for batch in file.iter_batches(batch_size=256):
                if (size := size + batch.nbytes) > MAX_TABLE_BYTES:
                    raise _too_large(path, f"{size_text(MAX_TABLE_BYTES)}, unpacked")
                columns = (map(_as_text, column.to_pylist()) for column in batch.columns)
                yield from map(list, zip(*columns, strict=True))

    return Table((0, headings), _filled(path, enumerate(rows(), 1)))


def _as_text(value: Any) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
