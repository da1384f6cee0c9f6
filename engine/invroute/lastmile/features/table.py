"""One route's features, for every move between its zones."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.geography import metres_between
from invroute.data.routes import Route
from invroute.data.zone_ids import ZoneScheme
from invroute.lastmile.features.catalogue import FIRST_FEATURES, LAST_FEATURES, MOVE_FEATURES, ZONE_FEATURES
from invroute.lastmile.features.history import History
from invroute.lastmile.zones import zoning_of

_FIRST = slice(len(MOVE_FEATURES), len(MOVE_FEATURES) + len(FIRST_FEATURES))
_LAST = slice(_FIRST.stop, None)


@dataclass(frozen=True, eq=False)
class FeatureTable:
    """Features come first in each array, then the zones without the depot."""

    moves: FloatArray
    first: FloatArray
    last: FloatArray

    def dense(self) -> FloatArray:
        """Every feature of every edge, the depot's included, with the features last."""
        size = self.first.shape[1] + 1
        features = np.zeros((len(ZONE_FEATURES), size, size))
        features[: _FIRST.start, 1:, 1:] = self.moves
        features[_FIRST, 0, 1:] = self.first
        features[_LAST, 1:, 0] = self.last
        return features.transpose(1, 2, 0)


def feature_table(route: Route, times: FloatArray, scheme: ZoneScheme, history: History) -> FeatureTable:
    zoning = zoning_of(route)
    order = np.argsort(zoning.stop_zones, kind="stable")
    starts = np.cumsum(zoning.sizes) - zoning.sizes
    times = times[np.ix_(order, order)]
    mean = np.add.reduceat(np.add.reduceat(times, starts), starts, axis=1) / np.outer(zoning.sizes, zoning.sizes)
    least = np.minimum.reduceat(np.minimum.reduceat(times, starts), starts, axis=1)
    addresses = [scheme.address(zone) for zone in zoning.zones[1:]]
    areas, regions = np.array([[address.area, address.region] for address in addresses]).reshape(-1, 2).T
    found = {
        "time_mean": np.log1p(mean[1:, 1:] / 30),
        "time_least": np.log1p(least[1:, 1:] / 30),
        "distance": np.log1p(metres_between(zoning.centres[1:], zoning.centres[1:]) / 100),
        "same_area": areas[:, None] == areas,
        "same_region": regions[:, None] == regions,
        "first_time": np.log1p(mean[0, 1:] / 30),
        "last_time": np.log1p(mean[1:, 0] / 30),
        **history.features(route),
    }
    return FeatureTable(
        *(
            np.array([found[feature.key] for feature in features], dtype=np.float64)
            for features in (MOVE_FEATURES, FIRST_FEATURES, LAST_FEATURES)
        )
    )
