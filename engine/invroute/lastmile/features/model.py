"""Learned weights on features, and the history that some of the features consult."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.routes import Dataset, Route
from invroute.lastmile.features.catalogue import GROUPS, STOP_FEATURES, ZONE_FEATURES
from invroute.lastmile.features.history import History
from invroute.lastmile.features.table import feature_table
from invroute.lastmile.penalties import penalty_parts
from invroute.lastmile.settings import Settings
from invroute.lastmile.zones import zoning_of

_MEMBERS = np.array([[feature.group == group for group in GROUPS] for feature in ZONE_FEATURES])


@dataclass(frozen=True)
class FeatureWeight:
    """One line of the model. A positive weight makes a move dearer, so that drivers are expected to avoid it."""

    group: str
    label: str
    weight: float
    effect: float
    """The weight times the feature's spread among the training routes' moves: comparable between features."""


@dataclass(frozen=True, eq=False)
class FeatureCosts:
    """The cost model behind `features`. All depots share its weights, and each has its own history."""

    weights: FloatArray
    spreads: FloatArray
    histories: Mapping[str, History]

    @property
    def depots(self) -> frozenset[str]:
        return frozenset(self.histories)

    def zone_costs(self, data: Dataset, route: Route, times: FloatArray, settings: Settings) -> dict[str, FloatArray]:
        table = feature_table(route, times, data.zone_scheme, self.histories.get(route.depot, History({})))
        parts = (table.dense() @ (self.weights[:, None] * _MEMBERS)).transpose(2, 0, 1)
        penalties = penalty_parts(zoning_of(route).zones, data.zone_scheme, settings)
        return dict(zip(GROUPS, parts, strict=True)) | {name: part for name, part in penalties.items() if part.any()}

    def stop_costs(self, route: Route, times: FloatArray) -> FloatArray:
        return times

    def describe(self) -> list[FeatureWeight]:
        """Every weight, for moves between zones and then between stops."""
        return [
            FeatureWeight(feature.group, feature.label, float(weight), float(weight * spread))
            for feature, weight, spread in zip(ZONE_FEATURES, self.weights, self.spreads, strict=True)
        ] + [FeatureWeight(feature.group, feature.label, feature.start, feature.start) for feature in STOP_FEATURES]

    def notes(self, data: Dataset) -> list[str]:
        return [
            f"Depot {depot} has no training routes, so the features of its history are left out."
            for depot in sorted({route.depot for route in data.test} - self.depots)
        ]

    def to_json(self) -> dict[str, Any]:
        return {
            "weights": self.weights.tolist(),
            "spreads": self.spreads.tolist(),
            "histories": {depot: history.to_json() for depot, history in self.histories.items()},
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "FeatureCosts":
        histories = {depot: History.from_json(history) for depot, history in content["histories"].items()}
        return cls(np.array(content["weights"], float), np.array(content["spreads"], float), histories)
