"""What a visitor did on a map. A stop is given by its index in its route."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import IntArray
from invroute_dashboard.maps.editing import Shape


@dataclass(frozen=True)
class Picked:
    """A click on a layer's row that has a `pick`."""

    pick: str


@dataclass(frozen=True)
class StopClicked:
    """A click on a layer's row that has a `stop`."""

    stop: int


@dataclass(frozen=True)
class StopMoved:
    """Visit `stop` right after `after`, which may be the depot. None makes it the start of an open route."""

    stop: int
    after: int | None

    def applied_to(self, sequence: IntArray) -> IntArray:
        rest = sequence[sequence != self.stop]
        return np.insert(rest, 0 if self.after is None else rest.tolist().index(self.after) + 1, self.stop)


@dataclass(frozen=True)
class ShapeDrawn:
    shape: Shape


@dataclass(frozen=True)
class ShapeClicked:
    id: str


@dataclass(frozen=True)
class ShapeEdited:
    id: str
    shape: Shape


@dataclass(frozen=True)
class ShapeRemoved:
    id: str


MapEvent = Picked | StopClicked | StopMoved | ShapeDrawn | ShapeClicked | ShapeEdited | ShapeRemoved
