"""The costs of one route under the places model, and the search for its cheapest order."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.costs import RouteCosts, total_cost
from invroute.lastmile.settings import Settings
from invroute.lastmile.solve_log import Solvers
from invroute.solvers.local_search import LocalSearch
from invroute.solvers.precedence import improve_order

_MOST_KICKS = 150
_LONGEST_UNTANGLED = 300
"""The order that the pairs prefer zigzags. On a longer route, mending that takes seconds and gains nothing."""
_TOUR_SECONDS_A_LEG = 4e-7


@dataclass(frozen=True, eq=False)
class PairedRouteCosts(RouteCosts):
    """Besides its legs, an order pays for each pair of stops, by which of the two comes first."""

    pair_parts: dict[str, FloatArray]
    """Named matrices over the nodes. A cost is paid when the row's node comes anywhere before the column's."""

    def order(self, solvers: Solvers) -> IntArray:
        return self.route.from_tour(cheapest_order(total_cost(self.parts), total_cost(self.pair_parts)))

    def shares(self, sequence: IntArray) -> dict[str, FloatArray]:
        """A stop also bears half the cost of each pair that it is in, which says how well it lies in the day."""
        places = np.argsort(self.nodes.visit_order(sequence))
        paid = {name: matrix * (places[:, None] < places) for name, matrix in self.pair_parts.items()}
        return super().shares(sequence) | {name: (costs + costs.T).sum(axis=1) / 2 for name, costs in paid.items()}

    def adjusted(self, settings: Settings) -> Self:
        scaled = RouteCosts(self.route, self.nodes, self.parts | self.pair_parts).adjusted(settings).parts
        legs, pairs = ({name: scaled[name] for name in names} for names in (self.parts, self.pair_parts))
        return replace(self, parts=legs, pair_parts=pairs)


def cheapest_order(legs: FloatArray, pairs: FloatArray) -> IntArray:
    """Searches from the order that the pairs prefer, and from the cheapest tour by legs in both directions."""
    by_pairs = np.append(0, 1 + np.argsort(pairs[1:].sum(axis=1), kind="stable"))
    starts = [by_pairs] if len(legs) <= _LONGEST_UNTANGLED else []
    if len(legs) > 3:
        tour = LocalSearch(max(_TOUR_SECONDS_A_LEG * legs.size, 0.001)).solve(legs, by_pairs).order
        starts += [tour, backwards(tour)]
    return improve_order(legs, pairs, starts, min(2 * len(legs), _MOST_KICKS))


def backwards(tour: IntArray) -> IntArray:
    return np.append(0, tour[:0:-1])
