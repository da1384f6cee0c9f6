"""Parquet files and pandas data frames, whose typed columns are written out as text like any other table's."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from invroute.data.reading import limits
from invroute.data.tables.cells import (
    as_text,
    check_bytes,
    check_size,
    clock_text,
    concatenated,
    damage_named,
    table_of_columns,
    text_column,
)
from invroute.data.tables.table import Table, Texts

_WKB_POINT = b"\x01\x01\x00\x00\x00"
_ROWS_AT_ONCE = 256
"""Few, so that a file whose cells unpack to megabytes is stopped early."""
_BATCHES_AT_ONCE = 200


def parquet_table(path: Path, data: bytes) -> Table:
    with damage_named(path, "Parquet file"):
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
        facts, headings = file.metadata, file.schema_arrow.names
        check_size(path, facts.num_rows, len(headings))
        size = sum(facts.row_group(group).total_byte_size for group in range(facts.num_row_groups))
        check_bytes(path, size, limits.MAX_TABLE_BYTES)
        chunks: list[list[Texts]] = [[] for _ in headings]
        for part in _parts(path, file):
            for own, column in zip(chunks, part.columns, strict=True):
                own.append(_texts(column.combine_chunks()))
        columns = [concatenated(chunks.pop(0)) for _ in headings]
        for texts in columns:
            texts.validate(full=True)
    return table_of_columns(path, headings, columns)


def _parts(path: Path, file: Any) -> Iterator[pa.Table]:
    size, batches = 0, []
    for batch in file.iter_batches(batch_size=_ROWS_AT_ONCE, use_threads=False):
        coded = (column for column in batch.columns if pa.types.is_dictionary(column.type))
        size += batch.nbytes + sum(c.dictionary_decode().nbytes - c.dictionary.nbytes for c in coded)
        check_bytes(path, size, limits.MAX_TABLE_BYTES)
        batches.append(batch)
        if len(batches) == _BATCHES_AT_ONCE:
            yield pa.Table.from_batches(batches)
            batches = []
    if batches:
        yield pa.Table.from_batches(batches)


def frame_table(path: Path, frame: pd.DataFrame) -> Table:
    """`path` is only what messages call the frame. A named index counts as columns."""
    check_size(path, len(frame), frame.shape[1])
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(level=named) if named else frame
    headings = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    return table_of_columns(path, headings, [_series_texts(frame.iloc[:, index]) for index in range(len(headings))])


def _series_texts(series: pd.Series) -> Texts:
    try:
        values = pa.array(series, from_pandas=True)
    except (pa.ArrowException, TypeError, ValueError, OverflowError):  # Mixed types, or objects such as points.
        return text_column(["" if gap else as_text(value) for value, gap in zip(series, series.isna(), strict=True)])
    return _texts(values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values)


def _texts(values: pa.Array) -> Texts:
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    kind = values.type
    if pa.types.is_floating(kind):
        values = values.cast(pa.float64())
        is_whole = pc.and_(pc.equal(pc.floor(values), values), pc.less(pc.abs(values), 2.0**62))
        whole = pc.if_else(is_whole, values, 0.0).cast(pa.int64(), safe=False).cast(pa.string())
        texts = pc.if_else(pc.is_nan(values), "", pc.if_else(is_whole, whole, values.cast(pa.string())))
    elif pa.types.is_timestamp(kind) or pa.types.is_time(kind):
        texts = pc.replace_substring_regex(values.cast(pa.string()), r"\.0+($|[Z+-])", r"\1")
    elif pa.types.is_integer(kind) or pa.types.is_date(kind) or kind in (pa.string(), pa.large_string()):
        texts = values.cast(pa.string())
    else:
        texts = text_column([_value_text(value) for value in values.to_pylist()])
    return texts.fill_null("")


def _value_text(value: Any) -> str:
    if isinstance(value, bytes) and len(value) == 21 and value.startswith(_WKB_POINT):  # As GeoParquet keeps a point.
        return "POINT ({} {})".format(*struct.unpack("<dd", value[5:]))
    if hasattr(value, "total_seconds"):
        return clock_text(value.total_seconds())
    return as_text(value)
