"""A file of travel times or distances: a square with ids along both sides, or rows of from, to and a value."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.data.files.disk import read_bytes
from invroute.data.matrices import SECONDS_PER_KM
from invroute.data.matrices.matrix import Matrix
from invroute.data.reading import limits
from invroute.data.reading.faults import shown
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.cells import (
    UNSAVED_CURE,
    Row,
    concatenated,
    filled_rows,
    table_of_rows,
    text_column,
    tidy,
    tidy_column,
)
from invroute.data.tables.formats.columnar import parquet_table
from invroute.data.tables.formats.sheets import is_workbook, open_sheets
from invroute.data.tables.formats.text import text_rows
from invroute.data.tables.headings import HEADER_SEARCH_ROWS, fits, words
from invroute.data.tables.numbers import blanks, numbers
from invroute.data.tables.table import OVERFLOW, UNSAVED_FORMULA, Table, Texts, distinct, equals
from invroute.errors import InputError
from invroute.progress import silent

_SECONDS_IN = {"s": 1, "min": 60, "h": 3600, "km": SECONDS_PER_KM, "m": SECONDS_PER_KM / 1000}
_UNIT_WORDS = {
    "s": {"s", "sec", "secs", "seconds"},
    "min": {"min", "mins", "minutes"},
    "h": {"h", "hours"},
    "km": {"km", "kilometres", "kilometers"},
    "m": {"m", "metres", "meters"},
}
_FROM = {"from", "origin", "source", "src", "start", "orig", "von", "van"}
_TO = {"to", "destination", "target", "dest", "dst", "end", "nach", "naar"}
_DISTANCE = {"distance", "distances", "dist", "length", "miles", *_UNIT_WORDS["km"], *_UNIT_WORDS["m"]}
_SHAPES = "Give a square with the stop ids in its first row and column, or the columns from, to and a value."

Pairs = tuple[list[str], IntArray, FloatArray, list[str], str]
"""The ids, the pairs as `Matrix` numbers them, their values, the routes, and the heading that may name the unit."""


def read_matrix(path: Path, options: ImportOptions) -> Matrix:
    data = read_bytes(path, limits.MAX_TABLE_BYTES)
    if data.startswith(b"PAR1"):
        table = parquet_table(path, data)
        found = _from_rows(path, table, options) if _ends(table.headings) else _from_square(path, _rows_of(table))
    else:
        header, rows = _header_and_rows(path, data, options)
        if _ends(header[1]):
            found = _from_rows(path, table_of_rows(path, chain([header], rows), ImportOptions(), silent), options)
        else:
            found = _from_square(path, chain([header], rows))
    ids, pairs, values, routes, heading = found
    unit, notes = _unit(path, heading, options)
    order = np.argsort(pairs, kind="stable")
    pairs, seconds = pairs[order], values[order] * _SECONDS_IN[unit]
    if not len(pairs):
        raise InputError(f"{path} holds no travel times. {_SHAPES}")
    for flawed, problem, cure in (
        (np.r_[False, (np.diff(pairs) == 0) & (np.diff(seconds) != 0)], "is given twice", "Keep one of the two."),
        (seconds < 0, "is negative", "Give 0 or more."),
        (seconds > limits.MAX_SECONDS, f"is over the limit of {limits.MAX_SECONDS:,} seconds", "Check its unit."),
    ):
        starts, ends = np.divmod(pairs[flawed] % len(ids) ** 2, len(ids))
        for start, end in zip(starts[starts != ends], ends[starts != ends], strict=True):
            raise InputError(f"{path}: the value from {shown(ids[start])} to {shown(ids[end])} {problem}. {cure}")
    numbered = [{name: number for number, name in enumerate(names) if name} for names in (ids, routes)]
    return Matrix(numbered[0], pairs, seconds, numbered[1], unit in ("km", "m"), notes)


def _header_and_rows(path: Path, data: bytes, options: ImportOptions) -> tuple[Row, Iterator[Row]]:
    """The header is the first row that is about as wide as any, so titles above it do no harm."""

    def likeness(top: list[list[str]]) -> tuple[int, int]:
        # Decimal commas make rows wide too, but not the header.
        return sum(len(row) == len(top[-1]) > 1 for row in top), len(top[-1]) if top else 0

    if is_workbook(data):
        sheets = [sheet for sheet in open_sheets(path, data).values() if sheet.visible]
        rows = sheets[0].rows() if sheets else iter(())
    else:
        rows, _ = text_rows(path, data, options.encoding, likeness)
    rows = filled_rows(path, rows, limits.MAX_MATRIX_STOPS + 1)
    top = list(islice(rows, HEADER_SEARCH_ROWS))
    if not top:
        raise InputError(f"{path} is empty. {_SHAPES}")
    widths = [sum(map(bool, cells)) for _, cells in top]
    first = next(index for index, width in enumerate(widths) if width >= max(max(widths) - 1, min(2, max(widths))))
    return top[first], chain(top[first + 1 :], rows)


def _rows_of(table: Table) -> Iterator[Row]:
    """The ids stand in the first column, unless they were a data frame's index, which is saved as the last."""
    *headings, last = table.headings
    is_index = set(table.columns[last].to_pylist()) == set(headings)
    headings = [last, *headings] if is_index else table.headings
    yield 0, headings
    for row in range(len(table)):
        yield row + 1, [table.columns[heading][row].as_py() for heading in headings]


def _ends(headings: list[str]) -> tuple[str, str] | None:
    """The headings of the stops from which and to which each row goes."""
    own = [h for h in headings if not {"lat", "lng", "location"} & fits(h).keys() or "location" in words(h)]
    starts = [heading for heading in own if _FROM.intersection(words(heading)) and not _TO.intersection(words(heading))]
    ends = [heading for heading in own if _TO.intersection(words(heading)) and not _FROM.intersection(words(heading))]
    return (starts[0], ends[0]) if starts and ends and len(headings) <= 12 else None


def _from_rows(path: Path, table: Table, options: ImportOptions) -> Pairs:
    ends = _ends(table.headings) or (table.headings[0], table.headings[1])
    route = next((heading for heading in table.headings if "route_id" in fits(heading)), None)
    heading = _value_heading(path, table, [h for h in table.headings if h not in (*ends, route)], options)
    if OVERFLOW in table.columns and not (fits_header := equals(table.columns[OVERFLOW], "")).all():
        row = table.origin.row[fits_header.argmin()]
        raise InputError(f"{path}, row {row}: the row has more cells than the header. Put quotes round its numbers.")
    codes, ids = distinct(concatenated([table.columns[end] for end in ends]))
    runs, routes = distinct(table.columns[route]) if route else (np.zeros(len(table), int), text_column([]))
    values = _values(path, table.columns[heading], table.origin.row)
    starts, stops = codes.reshape(2, -1).astype(np.int64) - 1
    known = ~np.isnan(values) & (starts >= 0) & (stops >= 0)
    pairs = (runs.astype(np.int64) * (len(ids) - 1) + starts) * (len(ids) - 1) + stops
    return ids.to_pylist()[1:], pairs[known], values[known], routes.to_pylist(), heading


def _value_heading(path: Path, table: Table, headings: list[str], options: ImportOptions) -> str:
    """Of a time and a distance, the one that suits the unit."""
    headings = [
        heading for heading in headings if not (_FROM | _TO).intersection(words(heading)) and "column" not in heading
    ]
    suits = [h for h in headings if bool(_DISTANCE.intersection(words(h))) == (options.times_unit == "km")]
    in_unit = [h for h in suits if _UNIT_WORDS[options.times_unit or "s"].intersection(words(h))]
    timed = [h for h in suits if re.search("time|duration|min|sec", h, re.IGNORECASE)]
    for choice in (in_unit, timed, suits, headings):
        if len(choice) == 1:
            return choice[0]
    among = f"could be any of {', '.join(map(shown, headings))}" if headings else "are missing"
    raise InputError(f"{path}: the values {among}. Keep one column beside from and to.")


def _from_square(path: Path, rows: Iterator[Row]) -> Pairs:
    number, header = next(rows)
    header = [tidy(cell) for cell in header]
    body = list(islice(rows, 1))
    # R and some spreadsheets write no cell in the corner.
    corner, *columns = ["", *header] if body and len(body[0][1]) == len(header) + 1 and header[0] else header
    while columns and not columns[-1]:
        columns.pop()
    ids = {stop_id: index for index, stop_id in enumerate(columns)}
    if len(ids) < len(columns) or "" in ids or not ids:
        raise InputError(f"{path}, row {number}: the first row does not give each stop's id once. {_SHAPES}")
    square, seen = np.full((len(ids), len(ids)), np.nan), set()
    for number, (stop_id, *cells) in chain(body, rows):
        if (stop_id := tidy(stop_id)) not in ids or stop_id in seen or any(cells[len(ids) :]):
            problem = "has a second row" if stop_id in seen else "is not in the first row"
            problem = "has more values than there are stops" if any(cells[len(ids) :]) else problem
            raise InputError(f"{path}, row {number}: the stop {shown(stop_id)} {problem}. {_SHAPES}")
        seen.add(stop_id)
        texts = tidy_column(text_column(cells[: len(ids)]))
        square[ids[stop_id], : len(texts)] = _values(path, texts, np.full(len(texts), number))
    if len(seen) < len(ids) - 1:
        missing = next(stop_id for stop_id in columns if stop_id not in seen)
        raise InputError(f"{path} has no row for the stop {shown(missing)}, so it may be cut off. {_SHAPES}")
    pairs = np.flatnonzero(~np.isnan(square))
    return columns, pairs, square.ravel()[pairs], [], corner


def _values(path: Path, texts: Texts, rows: IntArray) -> FloatArray:
    values = numbers(texts)
    for at in np.flatnonzero(np.isnan(values) & ~blanks(texts))[:1]:
        if (text := texts[at].as_py()) == UNSAVED_FORMULA:
            raise InputError(f"{path}, row {rows[at]}: a formula has no saved value. {UNSAVED_CURE}")
        raise InputError(f"{path}, row {rows[at]}: {shown(text)} is not a number. Give a plain one, such as 12.5.")
    return values


def _unit(path: Path, heading: str, options: ImportOptions) -> tuple[str, list[str]]:
    """The unit that the user gave, or else the one that the heading or the file's name gives."""
    in_heading, in_name = (
        next((unit for unit, names in _UNIT_WORDS.items() if names.intersection(words(text))), None)
        for text in (heading, path.name.split(".")[0])
    )
    if options.times_unit:
        if in_heading not in (None, options.times_unit):
            raise InputError(
                f"{path} gives {shown(heading)}, but the unit was said to be {options.times_unit}. "
                "Leave out --times-unit, or correct the heading."
            )
        return options.times_unit, []
    if unit := in_heading or in_name:
        return unit, [f"The values in {path.name} were read in {unit}, as it says."]
    if _DISTANCE.intersection(words(f"{heading} {path.name}")):
        raise InputError(f"{path} seems to hold distances. Give them in kilometres, and say --times-unit km.")
    return "s", [f"The values in {path.name} were read as seconds. If they are not, give --times-unit."]
