"""The paper's model: for each depot, a weight on every pair of zones, kept as its change from the start."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.settings import Settings
from invroute.lastmile.zones.penalties import penalty_parts
from invroute.lastmile.zones.zoning import Zoning, distances, zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route

DISTANCE, LEARNED = "Distance", "Learned change"
SAME_PLACE_DEGREES = 0.005
"""Zone ids are reused for other places. A centre further than this from its training centre is another place."""


@dataclass(frozen=True, eq=False)
class DepotWeights:
    """θ for one depot. The pair from zone i to zone j has the key i·len(zones) + j."""

    zones: tuple[str, ...]
    centres: FloatArray
    pairs: IntArray
    """The sorted keys of the pairs that training changed."""
    changes: FloatArray
    uniform: float | None = None
    """The weight that every pair started from, or None if it started from its distance."""

    @cached_property
    def places(self) -> dict[str, int]:
        return {zone: place for place, zone in enumerate(self.zones)}

    def start_of(self, pairs: IntArray) -> FloatArray:
        """θ₁ for these keys."""
        if self.uniform is not None:
            return np.full(pairs.shape, self.uniform)
        origins, destinations = np.divmod(pairs, len(self.zones))
        return np.linalg.norm(self.centres[origins] - self.centres[destinations], axis=-1)

    def change_of(self, pairs: IntArray) -> FloatArray:
        """θ − θ₁ for these keys."""
        if not len(self.pairs):
            return np.zeros(pairs.shape)
        slots = np.minimum(np.searchsorted(self.pairs, pairs), len(self.pairs) - 1)
        return np.where(self.pairs[slots] == pairs, self.changes[slots], 0.0)

    def keys(self, places: IntArray) -> IntArray:
        """The matrix of keys between these zones."""
        return places[:, None] * len(self.zones) + places

    def parts(self, zoning: Zoning) -> tuple[FloatArray, FloatArray]:
        """θ₁ and θ − θ₁ between a route's zones. Zones that are new, or lie elsewhere now, get plain distances."""
        places = np.array([self.places.get(zone, -1) for zone in zoning.zones])
        known = (places >= 0) & (np.linalg.norm(self.centres[places] - zoning.centres, axis=1) <= SAME_PLACE_DEGREES)
        both_known = known[:, None] & known
        start = distances(np.where(known[:, None], self.centres[places], zoning.centres))
        if self.uniform is not None:
            start[both_known] = self.uniform
        return start, np.where(both_known, self.change_of(self.keys(places)), 0.0)

    def to_json(self) -> dict[str, Any]:
        origins, destinations = np.divmod(self.pairs, len(self.zones))
        return {
            "zones": self.zones,
            "centres": self.centres.tolist(),
            "origins": origins.tolist(),
            "destinations": destinations.tolist(),
            "changes": self.changes.tolist(),
            "uniform": self.uniform,
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "DepotWeights":
        zones = tuple(map(str, content["zones"]))
        centres = np.array(content["centres"], dtype=np.float64).reshape(len(zones), 2)
        ends = np.array([content["origins"], content["destinations"]], dtype=np.int64)
        changes = np.array(content["changes"], dtype=np.float64).reshape(ends.shape[1])
        uniform = None if content["uniform"] is None else float(content["uniform"])
        if not (zones and np.isfinite([*centres.ravel(), *changes, uniform or 0.0]).all()):
            raise ValueError("a depot has no zones, or a weight that is not a finite number")
        pairs = np.ravel_multi_index(tuple(ends), (len(zones), len(zones)))
        order = np.argsort(pairs)
        return cls(zones, centres, pairs[order], changes[order], uniform)


@dataclass(frozen=True, eq=False)
class ZoneWeights:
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
            start = distances(zoning.centres)
            change = np.zeros_like(start)
        return {DISTANCE: start, LEARNED: change, **penalty_parts(zoning.zones, data.zone_scheme, settings)}

    def stop_costs(self, route: Route, times: FloatArray) -> FloatArray:
        return times

    def notes(self, data: Dataset) -> list[str]:
        notes = [
            f"Depot {depot} has no training routes, so it gets the untrained model."
            for depot in sorted({route.depot for route in data.test} - self.depots)
        ]
        if any(route.zones_clustered and route.depot in self.by_depot for route in data.test):
            notes.append("On clustered zones like these, the features model usually comes much closer to the drivers.")
        return notes

    def to_json(self) -> dict[str, Any]:
        return {depot: weights.to_json() for depot, weights in self.by_depot.items()}

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "ZoneWeights":
        return cls({depot: DepotWeights.from_json(weights) for depot, weights in content.items()})
