"""Learned weights on features, and the history that some of the features consult."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.feature_weights import Weights
from invroute.lastmile.features.catalogue import DIRECTION, GROUPS, HABITS, IDS, SNAKE, STOP_FEATURES, ZONE_FEATURES
from invroute.lastmile.features.geometry import stop_features
from invroute.lastmile.features.history import History
from invroute.lastmile.features.table import feature_table
from invroute.lastmile.learned import FeatureWeight, Learned
from invroute.lastmile.settings import Settings
from invroute.lastmile.zones.ordering import ZonedCosts
from invroute.lastmile.zones.penalties import penalty_parts
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route

_MEMBERS = np.array([[feature.group == group for group in GROUPS] for feature in ZONE_FEATURES])


@dataclass(frozen=True, eq=False)
class FeatureCosts(ZonedCosts):
    """The `costs` of a model of the kind `features`. All depots share its weights, and each has its own history.

    Args:
        zone_weights: The weights of the features of a move between zones.
        stop_weights: Those of a move between stops.
        histories: Each depot's past routes, reduced to their zones.
    """

    zone_weights: Weights
    stop_weights: Weights
    histories: Mapping[str, History]

    @property
    def depots(self) -> frozenset[str]:
        """The depots of which it has seen routes."""
        return frozenset(self.histories)

    def zone_costs(self, data: Dataset, route: Route, times: FloatArray, settings: Settings) -> dict[str, FloatArray]:
        """One matrix for each of `GROUPS`, and one for each of the paper's penalties that is in use."""
        zones = zoning_of(route).labels
        parts: FloatArray = np.zeros((1, 1, len(GROUPS)))
        if len(zones) > 1:
            table = feature_table(route, times, self.histories.get(route.depot) or History(data.zone_scheme))
            parts = table.costs(self.zone_weights.values[:, None] * _MEMBERS)
        costs = dict(zip(GROUPS, parts.transpose(2, 0, 1), strict=True))
        if any(weights := (settings.area_penalty, settings.region_penalty, settings.difference_penalty)):
            penalties = zip(penalty_parts(zones, data.zone_scheme, settings).items(), weights, strict=True)
            costs.update(part for part, used in penalties if used)
        return costs

    def stop_costs(self, route: Route, times: FloatArray) -> FloatArray:
        """The cost of each move between the stops of `route`, whose travel times are `times`."""
        stops = np.arange(len(times))
        return np.einsum("f,fij->ij", self.stop_weights.values, stop_features(route, times, stops, stops))

    def describe(self) -> list[FeatureWeight]:
        """Every weight, for moves between zones and then between stops. A feature left out has no effect."""
        return self.zone_weights.describe() + self.stop_weights.describe()

    def learned(self, depot: str) -> Learned:
        """The weights in words, which are the same for every `depot`."""
        return Learned(self.describe())

    def notes(self, data: Dataset) -> list[str]:
        """Which features are left out on the test routes of `data`, and why."""
        gets = "the other depots' weights" if self.zone_weights.examples else "the untrained model"
        notes = [
            f"Depot {depot} has no training routes, so it gets {gets}, and {HABITS} and {DIRECTION} are left out."
            for depot in sorted({route.depot for route in data.test} - self.depots)
        ]
        if data.times_estimated:
            notes.append(
                "Where travel times are estimates, the features of one-way streets are left out, "
                "and the other travel times only restate distance."
            )
        zones = {zone for route in data.test or data.train for zone in zoning_of(route).labels[1:]}
        if misfits := sum(not data.zone_scheme.fits(zone) for zone in zones):
            which = "No zone id fits" if misfits == len(zones) else f"{misfits} of {len(zones)} zone ids do not fit"
            notes.append(
                f"{which} a pattern, so {IDS}, {SNAKE} and the history of areas and regions are left out"
                f"{'' if misfits == len(zones) else ' for those zones'}."
            )
        return notes

    def to_json(self) -> dict[str, Any]:
        """The weights and the histories as plain data."""
        return {
            "zones": self.zone_weights.to_json(),
            "stops": self.stop_weights.to_json(),
            "histories": {depot: history.to_json() for depot, history in self.histories.items()},
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "FeatureCosts":
        """The costs that `to_json` gave `content`. Damaged content raises a ValueError or a KeyError."""
        return cls(
            Weights.from_json(content["zones"], ZONE_FEATURES),
            Weights.from_json(content["stops"], STOP_FEATURES),
            {depot: History.from_json(history) for depot, history in content["histories"].items()},
        )
