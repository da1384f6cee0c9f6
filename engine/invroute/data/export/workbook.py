"""A table as an xlsx workbook, in which text stays text: `007` keeps its zeros and `=A1` is no formula."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from invroute.errors import InputError

_MAX_ROWS = 1_048_575
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(value: Any) -> str:
    """With a replacement sign for each control character, which XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", str(value))


def workbook_bytes(table: Mapping[str, Sequence[Any]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    if (rows := max(map(len, table.values()))) > _MAX_ROWS:
        raise InputError(f"A workbook holds {_MAX_ROWS:,} rows, and this table has {rows:,}. Write it as CSV.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Stops")
    sheet.freeze_panes = "A2"
    for number, (heading, cells) in enumerate(table.items(), 1):  # Excel shows a date in a narrow column as ####.
        width = max(len(str(cell or "")) for cell in [heading, *cells[:200]])
        sheet.column_dimensions[get_column_letter(number)].width = min(width, 40) + 2

    def cell_of(value: Any) -> Any:
        if not isinstance(value, str | float):
            return value
        # openpyxl would take some text for a formula or an error, and would cut a number's last digit.
        cell = WriteOnlyCell(sheet, xml_text(value))
        cell.data_type = "s" if isinstance(value, str) else "n"
        return cell

    sheet.append([cell_of(heading) for heading in table])
    for row in zip(*table.values(), strict=True):
        sheet.append([cell_of(value) for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
