"""Steps 3 and 4 of the method, for any model that prices zones: the order of the zones, then the stops along it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.costs import RouteCosts, total_cost
from invroute.lastmile.settings import Settings
from invroute.lastmile.solve_log import Solvers
from invroute.lastmile.zones.penalties import with_chosen_moves
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route


@dataclass(frozen=True, eq=False)
class ZonedRouteCosts(RouteCosts):
    """The nodes are zones, and each is served in one go."""

    stop_costs: Callable[[], FloatArray]
    """The cost of each move between stops. Only ordering needs it, so it is worked out when asked for."""

    def order(self, solvers: Solvers) -> IntArray:
        zone_order = solvers.nodes.solve(total_cost(self.parts)).order
        groups = [self.route.tour_nodes(self.nodes.stops_in(zone)) for zone in zone_order[1:]]
        return self.route.from_tour(solvers.stops.order_stops(self.route.tour_matrix(self.stop_costs()), groups).order)

    def adjusted(self, settings: Settings) -> Self:
        scaled = super().adjusted(settings)
        return replace(scaled, parts=with_chosen_moves(scaled.parts, self.route.depot, self.nodes.labels, settings))


class ZonedCosts(ABC):
    """The base of learned costs that price the moves between zones, and those between stops apart."""

    @abstractmethod
    def zone_costs(self, data: Dataset, route: Route, times: FloatArray, settings: Settings) -> dict[str, FloatArray]:
        """Named matrices over the route's zones. Their sum is the cost of each move."""

    @abstractmethod
    def stop_costs(self, route: Route, times: FloatArray) -> FloatArray:
        """The cost of each move between the route's stops."""

    def route_costs(self, data: Dataset, route: Route, times: FloatArray, settings: Settings) -> RouteCosts:
        """The costs of `route` in `data`, whose travel times are `times`, with the penalties of `settings`."""
        parts = self.zone_costs(data, route, times, settings)
        return ZonedRouteCosts(route, zoning_of(route), parts, lambda: self.stop_costs(route, times))
