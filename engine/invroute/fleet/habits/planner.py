"""What has been learned of one depot's planner, and the costs that it gives a day."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from invroute.arrays import FloatArray
from invroute.fleet.habits.features import leg_features
from invroute.fleet.habits.history import History
from invroute.fleet.habits.likeness import day_weights, traits
from invroute.fleet.habits.precedents import Precedents, find_precedents
from invroute.fleet.habits.territories import territory_costs, territory_features
from invroute.fleet.travel import Travel
from invroute.fleet.vehicles import UsualRoute
from invroute.routes.day import Day


@dataclass(frozen=True, eq=False)
class Planner:
    history: History
    """The depot's days. It may hold later ones than those that the weights were learned from."""
    likeness: FloatArray
    weights: FloatArray | None
    """One for each of the legs' features. None before any day has been seen."""
    territory_price: float
    """The weight of territories against legs; 0 where routes have no names."""
    territory_weights: FloatArray
    keeps_territories: bool
    """Whether the names are firm. Those of vehicles that are numbered anew each day say only a little."""
    usual: UsualRoute
    losses: tuple[float, ...] = ()
    """The learner's mean loss in each epoch."""


@dataclass(frozen=True, eq=False)
class Outlook:
    """One day as the planner would see it, from the days before it alone."""

    planner: Planner
    day: Day
    travel: Travel

    def __post_init__(self) -> None:
        object.__setattr__(self, "day", self.day.blind())

    @cached_property
    def past(self) -> History:
        return self.planner.history.before(self.day.date)

    @cached_property
    def precedents(self) -> tuple[Precedents, Precedents]:
        return find_precedents(self.past, self.day)

    @cached_property
    def _likeness(self) -> FloatArray:
        return traits(self.day, self.precedents[0]) @ self.planner.likeness

    @property
    def day_weights(self) -> FloatArray:
        """How much each past day resembles this one."""
        return day_weights(self._likeness)

    @cached_property
    def leg_costs(self) -> FloatArray:
        costs, weights = np.zeros((self.day.nodes, self.day.nodes)), self.planner.weights
        for place, (prior, values) in enumerate(leg_features(self.day, self.travel, *self.precedents, self._likeness)):
            costs += (prior if weights is None else weights[place]) * values
        return costs

    def territories(self, names: Sequence[str]) -> FloatArray:
        """What it costs to give each node to each of these vehicles."""
        return self.planner.territory_price * self.surprises(names)

    def surprises(self, names: Sequence[str]) -> FloatArray:
        """Minus the log of the chance that each of these vehicles takes each node."""
        return territory_costs(territory_features(self.past, self.day, names), self.planner.territory_weights)
