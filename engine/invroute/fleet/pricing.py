"""The costs that a day is planned under: learned ones, distances, or a blend of the two."""

from collections.abc import Callable, Sequence

import numpy as np

from invroute.arrays import FloatArray
from invroute.fleet.habits.planner import Outlook
from invroute.fleet.solving.search import Costs, reduced, spread
from invroute.fleet.vehicles import Vehicle

Pricing = Callable[[Sequence[Vehicle]], Costs]
"""Gives a day's costs for a choice of vehicles."""


def learned_pricing(outlook: Outlook, habit: float) -> Pricing:
    """The dial blends the learned costs with distance, each in units of its own spread."""
    legs = outlook.leg_costs if habit else outlook.travel.lengths
    if 0 < habit < 1:
        exchange = spread(reduced(outlook.leg_costs)) / spread(reduced(outlook.travel.lengths))
        # Habits are such strong costs that an even blend would only begin to change the plan near 0.
        legs = habit**2 * outlook.leg_costs + (1 - habit**2) * exchange * outlook.travel.lengths

    def pricing(fleet: Sequence[Vehicle]) -> Costs:
        if not (habit and outlook.planner.territory_price and len(fleet) > 1):
            return Costs(legs)
        territories = habit**2 * outlook.territories([vehicle.name for vehicle in fleet])
        return Costs(legs, territories if np.ptp(territories, axis=0).any() else None)

    return pricing


def fixed_pricing(legs: FloatArray) -> Pricing:
    return lambda fleet: Costs(legs)
