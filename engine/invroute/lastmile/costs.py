"""What a trained model provides: the costs of any route, by which it orders the route and prices an order."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Protocol, Self

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError
from invroute.lastmile.learned import Learned
from invroute.lastmile.nodes import Nodes
from invroute.lastmile.settings import Settings
from invroute.lastmile.solve_log import Solvers
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route


@dataclass(frozen=True, eq=False)
class RouteCosts:
    """One route's costs. As it stands, this suits a model whose nodes are single stops and that prices each leg.

    A model that orders or prices in another way overrides `order` or `shares`.
    """

    route: Route
    nodes: Nodes
    parts: dict[str, FloatArray]
    """Named matrices over the nodes. Their sum is the cost of each move."""

    def order(self, solvers: Solvers) -> IntArray:
        """The cheapest sequence of the route's stops that the solvers find."""
        return self.route.from_tour(solvers.nodes.solve(total_cost(self.parts)).order)

    def shares(self, sequence: IntArray) -> dict[str, FloatArray]:
        """Each node's share of what a sequence costs, part by part: the cost of the move that leaves it."""
        order = self.nodes.visit_order(sequence)
        following = np.roll(order, -1)[np.argsort(order)]
        return {name: matrix[np.sort(order), following] for name, matrix in self.parts.items()}

    def price(self, sequence: IntArray) -> dict[str, float]:
        """What a sequence of the route's stops costs, part by part."""
        return {name: float(shares.sum()) for name, shares in self.shares(sequence).items()}

    def adjusted(self, settings: Settings) -> Self:
        """These costs with the changes that a user can make after training."""
        scales = dict(settings.scales)
        if unknown := sorted(scales.keys() - self.parts.keys()):
            raise InputError(f"This model has no cost named {unknown[0]!r} to scale. It has: {', '.join(self.parts)}.")
        return replace(self, parts=self.parts | {name: factor * self.parts[name] for name, factor in scales.items()})


class LearnedCosts(Protocol):
    """What training produces. Pricing a route never looks at its driver's sequence."""

    def route_costs(self, data: Dataset, route: Route, times: FloatArray, settings: Settings) -> RouteCosts:
        """The costs of `route`, whose travel times are `times`."""
        ...

    def learned(self, depot: str) -> Learned:
        """What training found out about this depot."""
        ...

    def notes(self, data: Dataset) -> list[str]:
        """What a user should be told about using these costs on the test routes of `data`."""
        ...

    def to_json(self) -> dict[str, Any]:
        """Plain data from which the kind's `load` makes the same costs."""
        ...


def total_cost(parts: dict[str, FloatArray]) -> FloatArray:
    return reduce(np.add, parts.values())
