"""The forms in which a model can say what it learned. Pages show whichever of them a model fills in."""

from collections.abc import Sequence
from dataclasses import dataclass

from invroute.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class FeatureWeight:
    """One line of a model. A positive weight makes a move dearer, so that drivers are expected to avoid it.

    Args:
        group: The part of the cost to which the feature belongs.
        label: What the feature means, in plain words.
        weight: The learned factor on the feature.
        effect: The weight times the feature's standard deviation within a route, which compares between features.
    """

    group: str
    label: str
    weight: float
    effect: float


@dataclass(frozen=True, eq=False)
class Changes:
    """One entry for each move whose weight training changed, the largest change first."""

    origins: list[str]
    destinations: list[str]
    origin_points: FloatArray
    destination_points: FloatArray
    start: FloatArray
    change: FloatArray

    @property
    def relative(self) -> FloatArray:
        """Each change as a share of its starting weight, where that was above 0."""
        return self.change[self.start > 0] / self.start[self.start > 0]


@dataclass(frozen=True, eq=False)
class Flow:
    """The usual direction of travel, as one arrow for each square of a grid that past routes passed through."""

    tails: FloatArray
    """The latitude and longitude at which each arrow starts."""
    heads: FloatArray
    agreement: FloatArray
    """From 0, where the routes' directions cancel out, to 1, where all went one way."""
    routes: IntArray
    """How many routes stopped in the square."""
    lateness: FloatArray
    """How far through their stops they were on average, from 0 to 1."""
    side_metres: float
    """The length of a square's side."""


@dataclass(frozen=True, eq=False)
class Learned:
    """What a model learned about one depot. With nothing filled in, every weight is still at its start."""

    weights: Sequence[FeatureWeight] = ()
    changes: Changes | None = None
    flow: Flow | None = None
