"""Several tables as one: those of a kind are stacked, and the kinds are joined by their ids."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from invroute.arrays import IntArray
from invroute.data.reading.faults import shown
from invroute.data.tables.cells import check_size, concatenated
from invroute.data.tables.columns import guess_columns, times_have_dates
from invroute.data.tables.headings import key, tense, words
from invroute.data.tables.table import OVERFLOW, Origin, Table, Texts, distinct, equals, repeated
from invroute.errors import InputError
from invroute.wording import counted

_ROUTE = frozenset(["route_id", "driver", "date"])
_ORDER = frozenset(["sequence", "time"])
_PLACE = frozenset(["lat", "lng", "location"])
_IDS = _ROUTE | {"stop_id", "depot"}
_ID_WORDS = frozenset(["id", "code", "no", "nr", "number", "key", "ref", "uuid"])
_DATE_IN_NAME = re.compile(r"(?<!\d)(20\d\d)[-_./]?(0[1-9]|1[0-2])[-_./]?(0[1-9]|[12]\d|3[01])(?!\d)")


@dataclass
class _Part:
    table: Table
    columns: dict[str, str]

    def has(self, columns: frozenset[str]) -> bool:
        return bool(columns & self.columns.keys())

    def meanings(self) -> dict[str, str]:
        """By what its columns are matched with another table's: their meaning if known, else their headings."""
        ours = {heading: column for column, heading in self.columns.items()}
        meanings: dict[str, str] = {}
        for heading in self.table.columns:
            meaning = ours.get(heading) or f"heading {heading if heading == OVERFLOW else key(heading) or heading}"
            meanings[f"heading {heading}" if meaning in meanings else meaning] = heading
        return meanings


def combine(name: str, tables: list[Table], assigned: Mapping[str, str]) -> Table:
    """`name` is what messages call the result."""
    tables = [table for table in tables if len(table)] or tables[:1]
    if len(tables) == 1:
        return tables[0]
    kinds: list[list[_Part]] = []
    for table in tables:
        table = _with_full_id(table, tables[:50])
        own = {c: h for c, h in assigned.items() if not h or key(h) in map(key, table.headings)}
        part = _Part(table, guess_columns(table, own).columns)
        if kind := next((kind for kind in kinds if _are_alike(kind[0], part)), None):
            kind.append(part)
        else:
            kinds.append([part])
    stacks = [_stack(kind) for kind in kinds]
    stacks.sort(key=lambda p: (p.has(_ROUTE) and p.has(_PLACE | {"stop_id"}), p.has(_PLACE), len(p.table)))
    whole = stacks.pop()
    while partner := next((part for part in reversed(stacks) if _shared_ids(whole, part)), None):
        stacks = [part for part in stacks if part is not partner]
        whole = _join(whole, partner)
    for part in stacks:
        if part.has(_PLACE | _ORDER):
            raise InputError(
                f"{part.table.name} has neither the columns of {whole.table.name} nor an id in common with it. "
                "Give both the same heading for the route's or the stop's id, or take one of them away."
            )
        whole.table.notes.append(f"{Path(part.table.name).name} was not used: it has no id in common with the stops.")
    return replace(whole.table, name=name, header_row=0)


def _with_full_id(table: Table, others: list[Table]) -> Table:
    """The column `id` of routes.csv is what other tables call `route_id`."""
    wanted = f"{key(Path(table.name).name.split('.')[0]).removesuffix('s')}id"
    full = next((heading for other in others for heading in other.headings if key(heading) == wanted), None)
    if full is None or wanted in map(key, table.headings):
        return table
    return replace(table, columns={full if h.lower() == "id" else h: texts for h, texts in table.columns.items()})


def _are_alike(one: _Part, other: _Part) -> bool:
    if all(part.has(_PLACE) and part.has(_ROUTE) and part.has(_ORDER | {"date", "stop_id"}) for part in (one, other)):
        return True
    if one.has(_ORDER) and tense(Path(one.table.name).stem) != tense(Path(other.table.name).stem):
        return False  # Such as planned_sequences.csv and actual_sequences.csv.
    meanings, others = one.meanings().keys(), other.meanings().keys()
    same_role = one.columns.keys() == other.columns.keys() and one.has(_ORDER | _PLACE)
    return meanings - {f"heading {OVERFLOW}"} == others - {f"heading {OVERFLOW}"} or same_role


def _stack(parts: list[_Part]) -> _Part:
    if len(parts) == 1:
        return parts[0]
    parts = [_dated_by_name(part) for part in parts]
    meanings = [part.meanings() for part in parts]
    headings: dict[str, str] = {}
    for own in meanings:
        for meaning, heading in own.items():
            headings.setdefault(meaning, f"{heading} (2)" if heading in headings.values() else heading)
    tables = [part.table for part in parts]
    check_size(Path(tables[0].name).parent, sum(map(len, tables)), len(headings))

    def stacked(meaning: str) -> Texts:
        pairs = zip(tables, meanings, strict=True)
        return concatenated([t.columns[own[meaning]] if meaning in own else repeated("", len(t)) for t, own in pairs])

    files = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    origin = Origin([table.name for table in tables], files, np.concatenate([table.origin.row for table in tables]))
    notes = list(dict.fromkeys(note for table in tables for note in table.notes))
    table = Table(tables[0].name, {heading: stacked(m) for m, heading in headings.items()}, origin, notes=notes)
    columns = {column: headings.get(column, heading) for part in parts for column, heading in part.columns.items()}
    return _Part(_without_overlap(table) if {"date", "time"} & columns.keys() else table, columns)


def _dated_by_name(part: _Part) -> _Part:
    """Only if nothing else gives a date, since a name may as well say when the file was exported."""
    date = _DATE_IN_NAME.search(Path(part.table.name).name)
    if not date or "date" in {*part.columns, *part.table.columns} or times_have_dates(part.table, part.columns):
        return part
    columns = {**part.table.columns, "date": repeated("-".join(date.groups()), len(part.table))}
    notes = [*part.table.notes, "The dates were taken from the files' names."]
    return _Part(replace(part.table, columns=columns, notes=notes), {**part.columns, "date": "date"})


def _without_overlap(table: Table) -> Table:
    """Exports of overlapping periods hold some rows twice."""
    rows = _row_codes(list(table.columns.values()))
    _, first, inverse = np.unique(rows, return_index=True, return_inverse=True)
    again = table.origin.file != table.origin.file[first[inverse]]
    if not again.any():
        return table
    table.notes.append(f"Left out {counted(int(again.sum()), 'row')} that an earlier file holds too.")
    return table.take(np.flatnonzero(~again))


def _row_codes(columns: list[Texts]) -> IntArray:
    """Equal for the rows that agree in all of these columns."""
    rows = np.zeros(len(columns[0]), np.int64)
    for texts in columns:
        codes, own = distinct(texts)
        rows = pd.factorize(rows * len(own) + codes)[0]
    return rows


def _shared_ids(one: _Part, other: _Part) -> list[tuple[str, str]]:
    """The headings by which to join, in each table."""
    ours, theirs = one.meanings(), other.meanings()
    pairs = [(ours[meaning], theirs[meaning]) for meaning in sorted(_IDS) if meaning in ours and meaning in theirs]
    # A heading that both tables have counts for more than a guess at what it means.
    named = {key(heading): heading for heading in other.table.headings if _ID_WORDS.intersection(words(heading)[1:])}
    same = [(heading, named[key(heading)]) for heading in one.table.headings if key(heading) in named]
    same = [pair for pair in same if pair[0] != ours.get("zone_id")] or (same if not pairs else [])
    return [*same, *(pair for pair in pairs if not any(pair[0] == a or pair[1] == b for a, b in same))]


def _join(left: _Part, right: _Part) -> _Part:
    ids = _shared_ids(left, right)
    codes = _row_codes([concatenated([left.table.columns[a], right.table.columns[b]]) for a, b in ids])
    ours, theirs = (
        pd.DataFrame({"id": own, side: np.arange(len(own))})
        for side, own in (("left", codes[: len(left.table)]), ("right", codes[len(left.table) :]))
    )
    by, name = " and ".join(b for _, b in ids), Path(right.table.name).name
    twice = theirs.id.duplicated() & theirs.id.isin(ours.id[ours.id.duplicated()])
    if twice.any():
        file, row = right.table.source_of(int(twice.argmax()))
        raise InputError(
            f"{file}, row {row}: this {by} stands in several rows both here and in {left.table.name}, so the two "
            "tables cannot be joined. Add a column that tells those rows apart, or keep one row for each."
        )
    if not theirs.id.isin(ours.id).any():
        raise InputError(
            f"{right.table.name} and {left.table.name} have no {by} in common, so they cannot be joined. "
            f"Spell the ids alike, such as {shown(right.table.columns[ids[0][1]][0].as_py())}."
        )
    # A visit that only the other table lists is kept, so that it is counted when it is left out.
    lists_visits = right.has(_ORDER) and right.has(frozenset(["stop_id"]))
    pairs = ours.merge(theirs, on="id", how="outer" if lists_visits else "left").sort_values(["left", "right"])
    check_size(left.table.name, len(pairs), len(left.table.headings) + len(right.table.headings) - len(ids))
    table, other = (
        part.table.take(pairs[side].fillna(-1).to_numpy(np.int64)) for side, part in (("left", left), ("right", right))
    )
    table.notes = [*left.table.notes, *right.table.notes, f"{name} was joined to the stops by {by}."]
    return _Part(table, _add_columns(table, left, other, right, ids))


def _add_columns(table: Table, left: _Part, other: Table, right: _Part, ids: list[tuple[str, str]]) -> dict[str, str]:
    """Puts the columns of `other` into `table`, whose rows it matches, and returns what the columns now stand for."""
    columns, ours, twins = dict(left.columns), left.meanings(), {theirs: own for own, theirs in ids}
    # Positions that come with a depot or a route, and not with a stop, are the depot's.
    of_depot = set(twins) <= {right.columns.get(column) for column in _ROUTE | {"depot"}}
    for meaning, heading in right.meanings().items():
        texts, twin = other.columns[heading], twins.get(heading) or ours.get(meaning)
        if of_depot and meaning in _PLACE:
            heading, meaning, twin = f"depot {heading}", f"depot_{meaning}", None
        if twin:
            own = table.columns[twin]
            gaps = equals(own, "")
            if (gaps | equals(texts, "") | pc.equal(own, texts).to_numpy(zero_copy_only=False)).all():
                table.columns[twin] = pc.if_else(gaps, texts, own)
                continue
        if heading in table.columns:  # The file's name tells them apart, and may say which one is the actual one.
            stem = Path(right.table.name).name.split(".")[0]
            heading = f"{heading} ({stem})" if meaning in _ORDER else f"{stem} {heading}"
        table.columns[heading], table.joined[heading] = texts, other.origin
        if not meaning.startswith("heading "):
            columns.setdefault(meaning, heading)
    return columns
