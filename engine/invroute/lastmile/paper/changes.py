"""What training did to one depot's weights."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.paper.model import DepotWeights


@dataclass(frozen=True, eq=False)
class Changes:
    """One entry for each move whose weight changed, the largest change first."""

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


def changes_of(weights: DepotWeights) -> Changes:
    order = np.argsort(-np.abs(weights.changes), kind="stable")
    origins, destinations = np.divmod(weights.pairs[order], len(weights.zones))
    return Changes(
        [weights.zones[zone] for zone in origins],
        [weights.zones[zone] for zone in destinations],
        weights.centres[origins],
        weights.centres[destinations],
        weights.start_of(weights.pairs[order]),
        weights.changes[order],
    )
