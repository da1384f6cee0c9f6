"""One depot's weight on every pair of zones, kept as its change from the start."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.learned import Changes
from invroute.lastmile.nodes import OPEN_END, Nodes
from invroute.lastmile.zones.zoning import SAME_PLACE_DEGREES, distances

_OPEN_END_WEIGHT = 0.01
"""What starting or ending an open route costs at first. It is the same everywhere, and leaves a weight room to fall."""


def starting_weights(zoning: Nodes, centres: FloatArray | None = None) -> FloatArray:
    """The Euclidean θ₁ between a route's zones, which lie at their own centres unless others are given."""
    weights = distances(zoning.centres if centres is None else centres)
    if not zoning.has_depot:
        weights[0, 1:] = weights[1:, 0] = _OPEN_END_WEIGHT
    return weights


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
        origins, destinations = self.ends(pairs)
        north, east = (axis[origins] - axis[destinations] for axis in self.centres.T.copy())
        apart = np.sqrt(north * north + east * east)
        open_end = self.places.get(OPEN_END, -1)
        return np.where((origins == open_end) != (destinations == open_end), _OPEN_END_WEIGHT, apart)

    def change_of(self, pairs: IntArray) -> FloatArray:
        """θ − θ₁ for these keys."""
        if not len(self.pairs):
            return np.zeros(pairs.shape)
        slots = np.minimum(np.searchsorted(self.pairs, pairs), len(self.pairs) - 1)
        return np.where(self.pairs[slots] == pairs, self.changes[slots], 0.0)

    def keys(self, places: IntArray) -> IntArray:
        """The matrix of keys between these zones."""
        return places[:, None] * len(self.zones) + places

    def keys_on(self, zonings: Sequence[Nodes]) -> IntArray:
        """Each route's matrix of keys, flattened and laid end to end."""
        places = (np.array([*map(self.places.__getitem__, zoning.labels)]) for zoning in zonings)
        return np.concatenate([self.keys(own).ravel() for own in places])

    def ends(self, pairs: IntArray) -> tuple[IntArray, IntArray]:
        """The places of the zones at which these keys start, and of those at which they end."""
        origins = pairs // len(self.zones)
        return origins, pairs - origins * len(self.zones)

    def parts(self, zoning: Nodes) -> tuple[FloatArray, FloatArray]:
        """θ₁ and θ − θ₁ between a route's zones. Zones that are new, or lie elsewhere now, get plain distances."""
        places = np.array([self.places.get(zone, -1) for zone in zoning.labels])
        known = (places >= 0) & (np.linalg.norm(self.centres[places] - zoning.centres, axis=1) <= SAME_PLACE_DEGREES)
        known[0] |= places[0] >= 0 and not zoning.has_depot
        both_known = known[:, None] & known
        start = starting_weights(zoning, np.where(known[:, None], self.centres[places], zoning.centres))
        if self.uniform is not None:
            start[both_known] = self.uniform
        return start, np.where(both_known, self.change_of(self.keys(places)), 0.0)

    def largest_changes(self) -> Changes:
        """The changed moves, without the start and the end of open routes, which lie nowhere."""
        order = np.argsort(-np.abs(self.changes), kind="stable")
        ends = np.array(self.ends(self.pairs[order]))
        placed = (ends != self.places.get(OPEN_END, -1)).all(axis=0)
        order, (origins, destinations) = order[placed], ends[:, placed]
        return Changes(
            [self.zones[zone] for zone in origins],
            [self.zones[zone] for zone in destinations],
            self.centres[origins],
            self.centres[destinations],
            self.start_of(self.pairs[order]),
            self.changes[order],
        )

    def to_json(self) -> dict[str, Any]:
        origins, destinations = self.ends(self.pairs)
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
