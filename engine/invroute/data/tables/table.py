"""A table held as columns of text, so that `NA` and `007` stay what they are and a million rows stay small."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from invroute.arrays import BoolArray, IntArray

Texts: TypeAlias = pa.Array
"""A column: an Arrow array of strings, in which an empty cell is "" and never null."""

OVERFLOW = "\0overflow"
"""A hidden column, filled in the rows that have more cells than the header."""
UNSAVED_FORMULA = "\0formula"
"""Stands in a workbook's cell whose formula has no saved value."""

_SAMPLE_CELLS = 200


@dataclass(frozen=True)
class Origin:
    """The file and the row that each of a table's rows came from. Rows are numbered as a spreadsheet shows them."""

    files: list[str]
    file: IntArray
    row: IntArray

    @classmethod
    def of_file(cls, name: str, rows: IntArray) -> "Origin":
        return cls([name], np.zeros(len(rows), np.int32), rows)

    def take(self, indices: IntArray) -> "Origin":
        """The index -1 gives the row 0, which stands for none."""
        return Origin(self.files, self.file[indices], np.where(indices < 0, 0, self.row[indices]))


@dataclass
class Table:
    name: str
    columns: dict[str, Texts]
    origin: Origin
    header_row: int = 0
    joined: dict[str, Origin] = field(default_factory=dict)
    """By heading, for the columns that came from another table."""
    sheets: list[str] = field(default_factory=list)
    """The workbook's sheets, the one that was read first."""
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.origin.row)

    @property
    def headings(self) -> list[str]:
        return [heading for heading in self.columns if heading != OVERFLOW]

    def source_of(self, index: int, heading: str = "") -> tuple[str, int]:
        """The file and the row of a cell. Where a join found no such row, those of the rest of the table's row."""
        origins = [self.joined.get(heading, self.origin), self.origin, *self.joined.values()]
        origin = next((origin for origin in origins if origin.row[index]), self.origin)
        return origin.files[origin.file[index]], int(origin.row[index])

    def take(self, indices: IntArray) -> "Table":
        """These rows. The index -1 gives an empty one."""
        picks = pa.array(indices, mask=indices < 0)
        return replace(
            self,
            columns={heading: texts.take(picks).fill_null("") for heading, texts in self.columns.items()},
            origin=self.origin.take(indices),
            joined={heading: origin.take(indices) for heading, origin in self.joined.items()},
        )

    def give_up(self, headings: list[str]) -> dict[str, Texts]:
        """Hands over these columns and forgets all, to make room for what is built from them."""
        kept = {heading: self.columns[heading] for heading in headings}
        self.columns.clear()
        free_memory()
        return kept

    def sample(self, heading: str) -> list[str]:
        """Some of a column's filled cells, from top to bottom."""
        filled = np.flatnonzero(~equals(self.columns[heading], ""))
        return self.columns[heading].take(filled[:: len(filled) // _SAMPLE_CELLS + 1]).to_pylist()


@contextmanager
def sharing_memory() -> Iterator[None]:
    """Lets Arrow use the allocator that NumPy uses, so that what one of them frees serves the other."""
    before = pa.default_memory_pool()
    pa.set_memory_pool(pa.system_memory_pool())
    try:
        yield
    finally:
        pa.set_memory_pool(before)


def free_memory() -> None:
    """Hands back to the system what the allocator has kept of freed columns."""
    pa.default_memory_pool().release_unused()


def repeated(text: str, rows: int) -> Texts:
    return pa.repeat(pa.scalar(text, pa.string()), rows)


def equals(texts: Texts, text: str) -> BoolArray:
    return pc.equal(texts, text).to_numpy(zero_copy_only=False)


def matches(texts: Texts, pattern: str) -> BoolArray:
    """Whether each cell holds the regular expression, in any letter case."""
    return pc.match_substring_regex(texts, pattern, ignore_case=True).to_numpy(zero_copy_only=False)


def distinct(texts: Texts) -> tuple[IntArray, Texts]:
    """A code for each cell, and the text of each code. The code 0 is the empty cell."""
    encoded = pa.concat_arrays([repeated("", 1), texts]).dictionary_encode()
    return encoded.indices.to_numpy()[1:], encoded.dictionary


def mapped(texts: Texts, function: Callable[[str], Any], dtype: Any) -> np.ndarray:
    """`function` of each cell. It is called once for each distinct text."""
    codes, words = distinct(texts)
    return np.array([function(word) for word in words.to_pylist()], dtype)[codes]
