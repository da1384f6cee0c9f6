"""What is wrong with a source, gathered so that the user hears of it all at once."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from invroute.errors import InputError
from invroute.wording import counted

_LISTED = 20


@dataclass(frozen=True)
class Fault:
    file: str
    place: str
    """Such as "column lat" or "route 'R1', stop 'AD'"; may be empty."""
    problem: str
    cure: str
    route: str | None = None
    """The route whose skipping would get round it, if there is one."""
    row: int = 0
    """In a table, as a spreadsheet numbers it."""

    @property
    def where(self) -> str:
        return ", ".join(filter(None, [f"row {self.row}" if self.row else "", self.place]))

    def __str__(self) -> str:
        return f"{', '.join(filter(None, [self.file, self.where]))}: {self.problem} {self.cure}"


class FaultyData(InputError):
    """Every fault that was found in a source."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        self.faults = tuple(faults)
        self.bad_routes = {fault.route for fault in faults if fault.route is not None}
        self.skippable = all(fault.route is not None for fault in faults)
        lines = [str(fault) for fault in faults[:_LISTED]]
        if len(faults) > 1:
            lines = [f"Found {len(faults):,} problems:", *(f"- {line}" for line in lines)]
        if len(faults) > _LISTED:
            lines.append(f"... and {len(faults) - _LISTED:,} more.")
        if self.skippable:
            routes = counted(len(self.bad_routes), "bad route")
            lines.append(f"Or leave out the {routes} with `invroute data import --skip-bad-routes`.")
        super().__init__("\n".join(lines))

    def __reduce__(self) -> tuple[type["FaultyData"], tuple[tuple[Fault, ...]]]:
        return FaultyData, (self.faults,)


class BadRoute(Exception):
    """Raised within a reader, which knows the file and the route and so can make a `Fault` of it."""

    def __init__(self, problem: str, cure: str, place: str = "") -> None:
        super().__init__(problem)
        self.problem, self.cure, self.place = problem, cure, place


@contextmanager
def renaming(path: Path, name: str) -> Iterator[None]:
    """Makes errors call a temporary file or folder by the name that the user knows."""
    try:
        yield
    except FaultyData as error:
        raise FaultyData([replace(f, file=f.file.replace(str(path), name)) for f in error.faults]) from None
    except InputError as error:
        raise type(error)(str(error).replace(str(path), name)) from None


def shown(value: object) -> str:
    """A value from a file, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
