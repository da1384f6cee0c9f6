"""Learned weights on features, and the past routes that most of the features consult."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.feature_weights import Weights
from invroute.lastmile.learned import Learned
from invroute.lastmile.nodes import stop_nodes
from invroute.lastmile.places.catalogue import DIRECTION, FEATURES, LEG_PARTS, MOVES, PAIR_PARTS
from invroute.lastmile.places.flow import usual_flow
from invroute.lastmile.places.history import History
from invroute.lastmile.places.ordering import PairedRouteCosts
from invroute.lastmile.places.table import cost_parts, route_features
from invroute.lastmile.settings import Settings
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route


@dataclass(frozen=True, eq=False)
class PlaceCosts:
    """The `costs` of a model of the kind `places`. All depots share its weights, and each has its own history."""

    weights: Weights
    histories: Mapping[str, History]

    def route_costs(self, data: Dataset, route: Route, times: FloatArray, settings: Settings) -> PairedRouteCosts:
        # Some features break ties, so they are worked out with the stops sorted by place.
        by_place, times, stops = route.blind().in_place_order(times)
        found = route_features(by_place, times, self.histories.get(route.depot, History()), data.zone_scheme)
        parts = cost_parts(found, self.weights.values, route.drop_off_count)
        nodes = np.ix_(*[route.to_tour(np.argsort(stops))] * 2)
        legs, pairs = ({name: parts[name][nodes] for name in names} for names in (LEG_PARTS, PAIR_PARTS))
        return PairedRouteCosts(route, stop_nodes(route), legs, pairs)

    def learned(self, depot: str) -> Learned:
        """The weights in words, without those of features that the data lacked, and the depot's usual direction."""
        if not self.weights.examples:
            return Learned()
        weights = [row for row, spread in zip(self.weights.describe(), self.weights.variances, strict=True) if spread]
        return Learned(weights, flow=usual_flow(self.histories.get(depot, History())))

    def notes(self, data: Dataset) -> list[str]:
        gets = "the other depots' weights" if self.weights.examples else "the untrained model"
        return [
            f"Depot {depot} has no training routes, so it gets {gets}, and {MOVES} and {DIRECTION} are left out."
            for depot in sorted({route.depot for route in data.test}.difference(self.histories))
        ]

    def to_json(self) -> dict[str, Any]:
        histories = {depot: history.to_json() for depot, history in self.histories.items()}
        return {"weights": self.weights.to_json(), "histories": histories}

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "PlaceCosts":
        histories = {depot: History.from_json(history) for depot, history in content["histories"].items()}
        return cls(Weights.from_json(content["weights"], FEATURES), histories)
