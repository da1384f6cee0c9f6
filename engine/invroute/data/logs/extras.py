"""The user's other columns, carried along so that results can hand them back."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from invroute.arrays import IntArray
from invroute.data.logs.log import Log
from invroute.data.tables.table import Texts, distinct, equals, free_memory

_SEPARATOR = "\x1f"


class PackedExtras(Mapping[str, tuple[str, ...]]):
    """A route's `extras` with one string for each column, since a string for each cell takes five times the memory."""

    def __init__(self, columns: Mapping[str, int], packed: tuple[str, ...]) -> None:
        self._columns, self._packed = columns, packed

    def __getitem__(self, heading: str) -> tuple[str, ...]:
        return tuple(self._packed[self._columns[heading]].split(_SEPARATOR))

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


def other_headings(log: Log, head: pd.Series) -> list[str]:
    """Those that stand for none of our columns. Orders' ids are among them where several were merged into a stop."""
    used = {heading for column, heading in log.columns.items() if column != "stop_id"}
    if "stop_id" in log.columns:
        ids = pd.Series(distinct(log.texts("stop_id"))[0][head.index], head.index)
        if not (ids != ids[head].to_numpy()).any():
            used.add(log.columns["stop_id"])
    return [heading for heading in log.table.headings if heading not in used]


def pack_extras(others: dict[str, Texts], head: pd.Series, stops: IntArray, ends: IntArray) -> list[PackedExtras]:
    """For each route. It uses up `others`, the columns by heading.

    `stops` has the row of every stop of every route, or -1, and `ends` says where each route's stops end in it.
    """
    packed, shared = {}, head[head.duplicated(keep=False)]
    for heading in list(others):
        texts = _of_stops(others.pop(heading), shared, stops)
        if not equals(texts, "").all():
            packed[heading] = _joined(pc.replace_substring(texts, _SEPARATOR, " "), ends, _SEPARATOR).to_pylist()
        del texts
        free_memory()
    columns = {heading: number for number, heading in enumerate(packed)}
    return [PackedExtras(columns, tuple(own[route] for own in packed.values())) for route in range(len(ends))]


def _of_stops(texts: Texts, shared: pd.Series, stops: IntArray) -> Texts:
    """A stop of several rows lists their distinct texts. `shared` gives the stop of each such row."""
    codes, words = distinct(texts.take(shared.index.to_numpy()))
    cells = pd.DataFrame({"stop": shared.to_numpy(), "code": codes})
    cells = cells[cells.code > 0].drop_duplicates().sort_values("stop", kind="stable")
    merged, sizes = np.unique(cells.stop, return_counts=True)
    lookup = np.arange(len(texts))
    lookup[merged] = len(texts) + np.arange(len(merged))
    everything = pa.concat_arrays([texts, _joined(words.take(cells.code.to_numpy()), np.cumsum(sizes), "; ")])
    return everything.take(pa.array(lookup[stops], mask=stops < 0)).fill_null("")


def _joined(texts: Texts, ends: IntArray, separator: str) -> Texts:
    return pc.binary_join(pa.ListArray.from_arrays(pa.array(np.r_[0, ends], pa.int32()), texts), separator)
