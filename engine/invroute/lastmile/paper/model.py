"""The paper's model: each depot's weights between zones, with the penalties on top."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.learned import Learned
from invroute.lastmile.paper.weights import DepotWeights, starting_weights
from invroute.lastmile.settings import Settings
from invroute.lastmile.zones.ordering import ZonedCosts
from invroute.lastmile.zones.penalties import penalty_parts
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route

DISTANCE, LEARNED = "Distance", "Learned change"


@dataclass(frozen=True, eq=False)
class ZoneWeights(ZonedCosts):
    """The cost model behind `paper` and `general`."""

    by_depot: Mapping[str, DepotWeights]

    @property
    def depots(self) -> frozenset[str]:
        return frozenset(self.by_depot)

    def zone_costs(self, data: Dataset, route: Route, times: FloatArray, settings: Settings) -> dict[str, FloatArray]:
        zoning = zoning_of(route)
        if route.depot in self.by_depot:
            start, change = self.by_depot[route.depot].parts(zoning)
        else:
            start = starting_weights(zoning)
            change = np.zeros_like(start)
        return {DISTANCE: start, LEARNED: change, **penalty_parts(zoning.labels, data.zone_scheme, settings)}

    def stop_costs(self, route: Route, times: FloatArray) -> FloatArray:
        return times

    def learned(self, depot: str) -> Learned:
        changes = self.by_depot[depot].largest_changes() if depot in self.by_depot else None
        return Learned(changes=changes if changes and len(changes.change) else None)

    def notes(self, data: Dataset) -> list[str]:
        return [
            f"Depot {depot} has no training routes, so it gets the untrained model."
            for depot in sorted({route.depot for route in data.test} - self.depots)
        ]

    def to_json(self) -> dict[str, Any]:
        return {depot: weights.to_json() for depot, weights in self.by_depot.items()}

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "ZoneWeights":
        return cls({depot: DepotWeights.from_json(weights) for depot, weights in content.items()})
