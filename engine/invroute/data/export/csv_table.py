"""Tables for people to open in a spreadsheet."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

FORMULA_START = re.compile(r"'*\s*[=+\-@＝＋－＠]|[\t\r]")
"""Text that a spreadsheet would run, or that looks like such text once made safe."""
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def table_csv(rows: "Iterable[Mapping[str, Any]] | DataFrame") -> bytes:
    """CSV that Excel opens as UTF-8. Text that would run as a formula gets an apostrophe in front; numbers do not."""
    if hasattr(rows, "to_dict"):
        headings = list(rows.columns)  # type: ignore[union-attr]
        records = rows.astype(object).where(rows.notna(), None).to_dict("records")  # type: ignore[union-attr]
    else:
        records = list(rows)
        headings = list(dict.fromkeys(heading for record in records for heading in record))
    return columns_csv({heading: [record.get(heading) for record in records] for heading in headings})


def columns_csv(table: Mapping[Any, Sequence[Any]]) -> bytes:
    """The same, from each heading's cells."""
    text = io.StringIO()
    # Quoting all text keeps a semicolon in it from starting a new cell where that is the separator.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(_cell, table))
    writer.writerows(map(_cell, row) for row in zip(*table.values(), strict=True))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _cell(value: Any) -> Any:
    if hasattr(value, "item"):
        value = value.item()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int | float):
        return value
    text = str(value)
    return f"'{text}" if FORMULA_START.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text
