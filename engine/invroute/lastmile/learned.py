"""The forms in which a model can say what it learned. Pages show whichever of them a model fills in."""

from collections.abc import Sequence
from dataclasses import dataclass

from invroute.arrays import FloatArray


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
class Learned:
    """What a model learned about one depot. With nothing filled in, every weight is still at its start."""

    weights: Sequence[FeatureWeight] = ()
    changes: Changes | None = None
