"""What a study is, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from invroute.tasks.task import Task

SIZE_NAMES = ("quick", "paper")

Row = dict[str, Any]
Runner = Callable[[Sequence[Task], Any, str], list[Any]]
"""Runs (tasks, shared data, stage) wherever the user asked, and returns their results."""


@dataclass(frozen=True)
class Panel:
    """One chart: the mean of the column `y` for each `series`, along the column `x` or else as bars."""

    title: str
    series: str
    y: str
    y_format: str
    """A format that Python and d3 read alike, such as `.4f` or `.1%`."""
    x: str | None = None
    x_title: str = ""
    reference: str | None = None
    """The series that is a yardstick for the others, and so is drawn dashed."""


@dataclass(frozen=True)
class Measurements:
    rows: list[Row]
    setup: str
    """What was run on what, in a sentence or two."""
    drawing: dict[str, Any] | None = field(default=None, repr=False)
    """`coordinates`, and the `expert`'s routes with those predicted `before` and `after` learning."""


@dataclass(frozen=True, kw_only=True)
class Study:
    name: str
    title: str
    question: str
    method: str
    """What is done and measured, in plain words."""
    paper_finding: str
    paper_data: str
    """What the paper's finding was measured on."""
    panels: tuple[Panel, ...]
    measure: Callable[[Any, str, Runner], Measurements]
    """Takes the data, the size's name and a runner."""
    conclude: Callable[[list[Row]], str]
    """Our finding, in words, from the rows alone."""
    on_routes: bool = True
    """Whether its data is a last-mile data set, as opposed to a time-window instance."""
    timed: bool = False
    """Its tasks are timed, so by default they run one at a time."""


@dataclass(frozen=True)
class StudyResult:
    study: Study
    size: str
    measurements: Measurements
    synthetic: bool

    @property
    def finding(self) -> str:
        return self.study.conclude(self.measurements.rows)

    @property
    def caveat(self) -> str:
        """Why our figures and the paper's are never drawn together."""
        ours = "synthetic data, which says nothing about real drivers" if self.synthetic else "the data named here"
        return (
            f"The paper measured on {self.study.paper_data}; this run is on {ours}. "
            "Figures from different data or budgets are not comparable: compare only which way they point."
        )


def values(rows: Sequence[Row], column: str, **where: Any) -> list[Any]:
    return [row[column] for row in rows if all(row[key] == value for key, value in where.items())]


def mean(rows: Sequence[Row], column: str, **where: Any) -> float:
    return fmean(values(rows, column, **where))


def at_end(rows: Sequence[Row], column: str = "epoch") -> list[Row]:
    last = max(values(rows, column))
    return [row for row in rows if row[column] == last]
