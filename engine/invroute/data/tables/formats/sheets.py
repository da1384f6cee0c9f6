"""The sheets of xlsx, xls and ods workbooks, as rows of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import IO, Any

from defusedxml.ElementTree import iterparse

from invroute.data.reading import limits
from invroute.data.tables.cells import (
    SAVE_AS,
    UNSAVED_CURE,
    Row,
    as_text,
    check_bytes,
    clock_text,
    damage_named,
    too_large,
)
from invroute.data.tables.formats.xml_safety import checked_root
from invroute.data.tables.table import UNSAVED_FORMULA
from invroute.errors import InputError

_FORMULA_TAG = re.compile(rb"<(\w+:)?f[ >/]")
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


@dataclass(frozen=True)
class Sheet:
    visible: bool
    rows: Callable[[], Iterator[Row]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def open_sheets(path: Path, data: bytes) -> dict[str, Sheet]:
    """By title."""
    if not data.startswith(b"PK"):
        return _xls(path, data)
    with damage_named(path, "workbook"), warnings.catch_warnings(action="ignore"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        is_ods = "content.xml" in archive.namelist()
        limit = limits.MAX_DOCUMENT_BYTES if is_ods else limits.MAX_TABLE_BYTES
        check_bytes(path, sum(member.file_size for member in archive.infolist()), limit)
        for member in archive.infolist():
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"{path} is packed by an unusual method. {SAVE_AS}")
            with archive.open(member) as file:
                checked_root(path, file)
        return _ods(path, data, archive) if is_ods else _xlsx(path, data, archive)


def _xlsx(path: Path, data: bytes, archive: zipfile.ZipFile) -> dict[str, Sheet]:
    import openpyxl

    def load(*, values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)

    # The library gives a cell's value or its formula, never both, so a workbook with formulas is read twice.
    book, formulas = load(values=True), load(values=False) if _has_formulas(archive) else None
    # Programs that cannot calculate save no value, or save 0 and ask the next program to calculate.
    zero_is_unsaved = any(b'fullCalcOnLoad="1"' in archive.read(n) for n in archive.namelist() if "workbook.xml" in n)

    def text(cell: Any, written: Any) -> str:
        is_unsaved = cell.data_type == "n" and (cell.value is None or (cell.value == 0 and zero_is_unsaved))
        if is_unsaved and written is not None and written.data_type == "f":
            return UNSAVED_FORMULA
        return _padded(as_text(cell.value), cell.number_format) if cell.data_type == "n" else _cell_text(cell.value)

    def cells(source: Any, title: str) -> Any:
        source[title].reset_dimensions()  # Some programs state them wrongly.
        return source[title].iter_rows()

    def rows(title: str) -> Iterator[Row]:
        with damage_named(path, "xlsx workbook"):
            written = cells(formulas, title) if formulas else repeat(repeat(None))
            for number, (row, twins) in enumerate(zip(cells(book, title), written, strict=False), 1):
                yield number, list(map(text, row[: limits.MAX_MATRIX_STOPS + 2], twins))

    return {sheet.title: Sheet(sheet.sheet_state == "visible", partial(rows, sheet.title)) for sheet in book.worksheets}


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    for name in archive.namelist():
        if "worksheets/" in name:
            with archive.open(name) as file:
                tail = b""
                while chunk := file.read(1 << 20):
                    if _FORMULA_TAG.search(tail + chunk):
                        return True
                    tail = chunk[-20:]
    return False


def _xls(path: Path, data: bytes) -> dict[str, Sheet]:
    import xlrd

    check_bytes(path, len(data), limits.MAX_DOCUMENT_BYTES)
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(f"{path} has a password. Save the workbook again without one.")
    kind = "xls workbook without a password"
    with damage_named(path, kind):
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return str(moment.time() if cell.value < 1 else moment)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            shown_as = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _padded(as_text(cell.value), shown_as and shown_as.format_str)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else as_text(cell.value)

    def rows(title: str) -> Iterator[Row]:
        with damage_named(path, kind):
            sheet = book.sheet_by_name(title)
            book.unload_sheet(title)
            for number, row in enumerate(sheet.get_rows(), 1):
                yield number, list(map(text, row))

    hidden = dict(zip(book.sheet_names(), getattr(book, "_sheet_visibility", ()), strict=False))
    return {title: Sheet(not hidden.get(title), partial(rows, title)) for title in book.sheet_names()}


def _ods(path: Path, data: bytes, archive: zipfile.ZipFile) -> dict[str, Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with archive.open("content.xml") as file:
        _check_ods(path, file)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def rows(title: str) -> Iterator[Row]:
        with damage_named(path, "ods workbook"):
            for number, row in enumerate(book.get_sheet_by_name(title).to_python(skip_empty_area=False), 1):
                yield number, list(map(_cell_text, row))

    return {
        sheet.name: Sheet(sheet.visible == SheetVisibleEnum.Visible, partial(rows, sheet.name))
        for sheet in book.sheets_metadata
    }


def _check_ods(path: Path, content: IO[bytes]) -> None:
    """Measures the sheets before the library builds them, since cells, rows and spaces can be repeated at will."""
    cells = size = row = column = height = width = row_size = cell_size = 0
    for _, element in iterparse(content):
        tag = element.tag.removeprefix(_ODS_TABLE)
        if tag == f"{_ODS_TEXT}s":
            cell_size += abs(int(element.get(f"{_ODS_TEXT}c", 1)))
        elif tag in ("table-cell", "covered-table-cell"):
            column += (copies := abs(int(element.get(f"{_ODS_TABLE}number-columns-repeated", 1))))
            values = [value for name, value in element.items() if "value" in name]
            if element.get(f"{_ODS_TABLE}formula") and not values and not len(element):
                raise InputError(f"{path}, row {row + 1}: a formula has no saved value. {UNSAVED_CURE}")
            if values or len(element):
                width = max(width, column)
                row_size += copies * (1 + cell_size + sum(map(len, [*values, *element.itertext()])))
            cell_size = 0
        elif tag == "table-row":
            row += (copies := abs(int(element.get(f"{_ODS_TABLE}number-rows-repeated", 1))))
            height, size = row if row_size else height, size + copies * row_size
            column = row_size = 0
            element.clear()
        elif tag == "table":
            cells += height * width
            row = height = width = 0
    if cells > limits.MAX_DOCUMENT_CELLS:
        raise too_large(path, f"{limits.MAX_DOCUMENT_CELLS:,} cells")
    check_bytes(path, size, limits.MAX_TABLE_BYTES)


def _cell_text(value: Any) -> str:
    return clock_text(value.total_seconds()) if isinstance(value, datetime.timedelta) else as_text(value)


def _padded(text: str, number_format: str | None) -> str:
    """The user sees 007, where the workbook holds 7."""
    return text.zfill(len(number_format)) if number_format and text.isdigit() and not number_format.strip("0") else text
