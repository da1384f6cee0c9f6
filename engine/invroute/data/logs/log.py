"""What the steps of a reading share: the table, what its columns stand for, and what to tell the user."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from invroute.arrays import IntArray
from invroute.data.reading.account import Account
from invroute.data.reading.faults import Fault, FaultyData
from invroute.data.reading.options import ImportOptions
from invroute.data.tables.columns import Guess
from invroute.data.tables.table import Table, Texts, free_memory, repeated
from invroute.wording import counted

Rows: TypeAlias = pd.DataFrame
"""The rows that are still in play, as numbers. Its index is each row's index in the table.

| column | meaning | set by |
|---|---|---|
| route, driver, depot, stop, zone | codes into `Log.words`; 0 is an empty cell | rows |
| lat, lng, number | the position and the sequence; NaN is unknown, here and below | coordinates, rows |
| day, seconds, offset | days and local seconds since 1970 (or since midnight), and seconds ahead of UTC | moments |
| role, outcome | what kind of row this is, and how the visit went | roles, outcomes |
| run, to_plan | its route before that is cut into trips, and whether it is an order with no vehicle yet | grouping |
| order, driven | what sorts the rows of a run, and whether the run has an order at all | ordering |
| spot | the same for rows at the same place; -1 with no position | positions |
"""

DAY = 86_400
UNNAMED_DEPOT = "depot"

_MOST_FAULTS = 100_000
_ROWS_NAMED = 5


@dataclass
class Log:
    table: Table
    guess: Guess
    options: ImportOptions
    account: Account = field(default_factory=Account)
    notes: list[str] = field(default_factory=list)
    words: dict[str, list[str]] = field(default_factory=dict)
    """For each coded column of `Rows`, the text of each code."""
    run_names: list[str] = field(default_factory=list)
    runs: IntArray = field(default_factory=lambda: np.empty(0, np.int64))
    """The run of each of the table's rows, also of those that were left out; -1 for none."""
    unrouted: dict[int, str] = field(default_factory=dict)
    """Why each order that cannot be placed in its route cannot be, by row."""
    date_order: str | None = None
    decimal_mark: str = ""
    """The point or comma in the table's coordinates; empty if it has none."""
    _faults: list[tuple[int, str, str, str, bool]] = field(default_factory=list)

    @property
    def columns(self) -> dict[str, str]:
        """Our column -> the table's heading."""
        return self.guess.columns

    def texts(self, column: str) -> Texts:
        """One of our columns. It is empty if the table lacks it."""
        return self.table.columns[self.columns[column]] if column in self.columns else repeated("", len(self.table))

    def cell(self, row: int, column: str) -> str:
        return self.table.columns[self.columns[column]][row].as_py() if column in self.columns else ""

    def forget(self, *columns: str) -> None:
        """Frees the text of columns that no later step reads or quotes."""
        needed = {heading for column, heading in self.columns.items() if column not in columns}
        for heading in {*self.columns.values()} - needed:
            self.table.columns.pop(heading, None)
        free_memory()

    def heading(self, column: str) -> str:
        return repr(self.columns[column])

    def run_name(self, row: int) -> str:
        return self.run_names[self.runs[row]]

    def name_rows(self, rows: Iterable[int], column: str = "") -> str:
        """Such as "rows 6 and 45", as a spreadsheet numbers them, with the file's name if there are several."""
        rows = sorted(rows)
        sources = [self.table.source_of(row, self.columns.get(column, "")) for row in rows[:_ROWS_NAMED]]
        names = [f"{row}" + f" of {Path(file).name}" * (file != self.table.name) for file, row in sources]
        names += [f"{len(rows) - _ROWS_NAMED:,} more"] * (len(rows) > _ROWS_NAMED)
        return f"rows {', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else f"row {names[0]}"

    def leave_out(self, rows: Rows, gone: pd.Series | np.ndarray, noun: str, why: str, column: str = "") -> Rows:
        """The rows without those that are `gone`, which are counted in the account."""
        if not gone.any():
            return rows
        where = self.name_rows(rows.index[gone], column)
        self.account.left_out.append(f"Left out {counted(int(gone.sum()), noun)}{f' {why}' * bool(why)} ({where}).")
        return rows.take(np.flatnonzero(~gone))

    def fault(self, row: int, column: str, problem: str, cure: str, *, of_route: bool = True) -> None:
        """A fault `of_route` can be got round by skipping the row's route."""
        self._faults.append((int(row), column, problem, cure, of_route))
        if len(self._faults) >= _MOST_FAULTS:
            raise FaultyData(self.faults())

    def fault_each(self, rows: Iterable[int], column: str, problem: Callable[[int], str], cure: str) -> None:
        for row in rows:
            self.fault(row, column, problem(row), cure)

    def stop_if_hopeless(self) -> None:
        """Raises the faults so far if skipping routes cannot get round them, since later steps would only add noise."""
        if not all(of_route for *_, of_route in self._faults):
            raise FaultyData(self.faults())

    def bad_runs(self) -> set[int]:
        return {int(self.runs[row]) for row, *_ in self._faults}

    def faults(self) -> list[Fault]:
        faults = []
        for row, column, problem, cure, of_route in self._faults:
            heading = self.columns.get(column, "")
            file, number = self.table.source_of(row, heading)
            route = self.run_name(row) if of_route and len(self.runs) and self.runs[row] >= 0 else None
            faults.append(Fault(file, heading and f"column {heading}", problem, cure, route, number))
        return sorted(faults, key=lambda fault: (fault.file, fault.row))


def spread(values: pd.Series, rows: Rows, how: str, by: str = "run") -> pd.Series:
    """For each row, a summary such as "min" or "any" of the `values` of all the rows of its run."""
    return values.groupby(rows[by].to_numpy(), sort=False).transform(how)


def numbered(rows: Rows, columns: list[str]) -> pd.Series:
    """A number for each distinct combination of these columns, rising with their values."""
    return rows.groupby(columns, dropna=False).ngroup()
