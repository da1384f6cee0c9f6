"""What drivers did before at one depot."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.routes import Route
from invroute.lastmile.zones import driver_order, zoning_of


@dataclass(frozen=True, eq=False)
class History:
    routes: Mapping[str, tuple[str, ...]]

    def extended(self, routes: Iterable[Route]) -> "History":
        return History({**self.routes, **{route.id: zoning_of(route).names(driver_order(route)) for route in routes}})

    def features(self, route: Route) -> dict[str, FloatArray]:
        places = {zone: place for place, zone in enumerate(zoning_of(route).zones[1:])}
        follows, before = np.zeros((2, len(places), len(places)))
        for route_id, zones in self.routes.items():
            if route_id != route.id and len(order := [places[zone] for zone in zones if zone in places]) > 1:
                follows[order[:-1], order[1:]] += 1
                before[np.ix_(order, order)] += np.tri(len(order)).T
        return {"id_follows": np.log1p(follows), "id_before": (before - before.T) / (before + before.T + 1)}

    def to_json(self) -> dict[str, Any]:
        return dict(self.routes)

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "History":
        return cls({route: tuple(map(str, zones)) for route, zones in content.items()})
