"""A driver's route as an example for the learner, whose cost has pairs as well as legs."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.places.ordering import backwards, cheapest_order
from invroute.lastmile.places.table import FeatureTable
from invroute.learning import Example
from invroute.problems.tour import TourProblem, tour_edges, tour_order
from invroute.solvers import get_solver
from invroute.solvers.precedence import improve_order, order_cost

_MARGIN_A_LEG = 0.5
_MARGIN_A_ROUTE_SKIPPED = 10.0
_MARGIN_A_PAIR = 2.0
_PAIR_MARGIN_A_ROUTE = 120.0
"""Short routes need a wider margin on pairs, or the learner gives up their direction for their legs."""
_FEWEST_STOPS = 20


@dataclass(frozen=True, eq=False, kw_only=True)
class OrderExample(Example):
    """Its edges are the legs. A choice of legs settles every pair too, so the learner need not know of those."""

    table: FeatureTable

    @classmethod
    def of(cls, table: FeatureTable, tour: IntArray) -> "OrderExample":
        return cls(TourProblem(get_solver()), tour_edges(tour), table=table)

    def costs(self, theta: FloatArray) -> FloatArray:
        return self.table.leg_costs(theta)

    def predict(self, theta: FloatArray) -> FloatArray:
        return tour_edges(cheapest_order(self.costs(theta), self.table.pair_costs(theta)))

    def challenge(self, theta: FloatArray, margin: float = 1.0) -> tuple[FloatArray, float]:
        """The driver has to beat a rival by more, the worse the rival would score."""
        driven, count = tour_order(self.expert), self.table.drop_offs
        places = np.argsort(driven)
        ahead = places - places[:, None]
        skipped = np.maximum(np.abs(ahead) - 1.0, 0.0)
        skipped[1:, 0] = count - places[1:]
        leg_margins = _MARGIN_A_LEG * (1 - self.expert) + _MARGIN_A_ROUTE_SKIPPED * skipped / max(count, _FEWEST_STOPS)
        pair_margin = _MARGIN_A_PAIR + _PAIR_MARGIN_A_ROUTE / max(count, _FEWEST_STOPS)
        legs = self.costs(theta) - margin * leg_margins
        pairs = self.table.pair_costs(theta) - margin * pair_margin * (ahead < 0) / count
        rival = improve_order(legs, pairs, [driven, backwards(driven)])
        return tour_edges(rival), max(order_cost(legs, pairs, driven) - order_cost(legs, pairs, rival), 0.0)

    def subgradient(self, rival: FloatArray) -> tuple[IntArray, FloatArray]:
        difference = self.table.totals(tour_order(self.expert)) - self.table.totals(tour_order(rival))
        return np.arange(len(difference)), difference
