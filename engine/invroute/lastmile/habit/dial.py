"""The dial between the quickest tour and a prediction: seconds of driving, plus a price on departing from habit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.solvers import get_solver
from invroute.solvers.precedence import improve_order

STEPS = tuple(step / 10 for step in range(11))
"""The settings that curves and sliders offer. Any value between them works too."""
_WEIGHT_HALFWAY = 0.17
_STEEPNESS = 0.8
"""These two were fitted on validation routes of Amazon's drivers and of Jilin's couriers."""
_WEIGHT_AT_ONE = 1.0
"""The prediction itself needs no weight. This one holds a route near it when a rule forces a change."""
_PAIRS_TO_A_LEG = 3.0
_KICKS = 100


def habit_weight(habit: float, leg_cost: float) -> float:
    """What one leg's departure from habit costs at this setting of the dial, where a mean leg costs `leg_cost`.

    Equal steps of the dial then add about equal minutes, on long legs and on short ones.
    """
    if habit == 1:
        return leg_cost * _WEIGHT_AT_ONE
    return leg_cost * _WEIGHT_HALFWAY * float(habit / (1 - habit)) ** _STEEPNESS


@dataclass(frozen=True, eq=False)
class Preference:
    """What a tour costs at one setting of the dial, in seconds. No cost is negative."""

    legs: FloatArray
    pairs: FloatArray
    """Paid when the row's node comes anywhere before the column's."""

    @classmethod
    def at(cls, habit: float, seconds: FloatArray, predicted: IntArray, leg_seconds: float) -> "Preference":
        """The price falls on each leg that the `predicted` tour lacks, and on each pair of stops in the other order."""
        weight = habit_weight(habit, leg_seconds)
        places = np.argsort(predicted)
        habitual = (places - places[:, None]) % len(places) == 1
        # At 1 the prediction's own legs are free, so that a rule changes no more of the route than it has to.
        legs = np.where(habitual, seconds * (habit < 1), seconds + weight)
        return cls(legs, weight * _PAIRS_TO_A_LEG / len(places) * (places[:, None] > places))

    def improve(self, starts: Sequence[IntArray]) -> IntArray:
        """A tour no dearer than any of `starts`."""
        return improve_order(self.legs, self.pairs, starts, _KICKS)

    def solve(self, starts: Sequence[IntArray]) -> IntArray:
        """The same, for costs whose best tour may look nothing like the starts."""
        return self.improve([*starts, get_solver().solve(self.legs, starts[-1]).order])
