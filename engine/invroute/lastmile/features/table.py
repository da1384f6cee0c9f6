"""One route's features, for every move between its zones."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from invroute.arrays import FloatArray
from invroute.lastmile.features.catalogue import MOVE_FEATURES, ZONE_FEATURES, ZONE_PROPERTIES
from invroute.lastmile.features.geometry import layout_features, travel_features
from invroute.lastmile.features.history import History
from invroute.lastmile.features.ids import Alphabet, Ids, id_features, rising_features
from invroute.lastmile.features.past_route import day_of, key_of
from invroute.lastmile.features.snake import snake_features
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.geography import on_globe
from invroute.routes.route import Route

_MOVES = slice(len(MOVE_FEATURES))
_FIRST = slice(_MOVES.stop, _MOVES.stop + len(ZONE_PROPERTIES))
_LAST = slice(_FIRST.stop, None)


@dataclass(frozen=True, eq=False)
class FeatureTable:
    """The features lie along the last axis.

    With `properties`, node 0 is the depot. It has no row in `moves`, since the properties of the other node describe
    the moves from and to it. Without them, as between stops, `moves` covers every node.
    """

    moves: NDArray[np.float32]
    properties: NDArray[np.float32] = field(default_factory=lambda: np.zeros((0, 0), np.float32))

    def costs(self, weights: FloatArray) -> FloatArray:
        """The cost of each move between zones, the depot first. Several columns of weights give one more axis."""
        size = len(self.properties) + 1
        costs = np.zeros((size, size, *weights.shape[1:]))
        costs[1:, 1:] = self.moves @ weights[_MOVES]
        costs[0, 1:] = self.properties @ weights[_FIRST]
        costs[1:, 0] = self.properties @ weights[_LAST]
        return costs

    def dense(self) -> FloatArray:
        """Every feature for each move, as the learner takes them. Too large to keep for many routes."""
        if not len(self.properties):
            return self.moves.astype(np.float64)
        size = len(self.properties) + 1
        features = np.zeros((size, size, len(ZONE_FEATURES)))
        features[1:, 1:, _MOVES] = self.moves
        features[0, 1:, _FIRST] = features[1:, 0, _LAST] = self.properties
        return features

    def variances(self) -> FloatArray:
        """How much each feature differs between the moves to which it applies."""
        size = len(self.moves)
        rows = self.moves.reshape(size * size, -1)
        if not len(self.properties):
            return _variances(rows, len(rows))
        properties = _variances(self.properties, size)
        return np.concatenate([_variances(rows, len(rows) - size), properties, properties])  # The diagonal is no move.


def feature_table(route: Route, times: FloatArray, history: History) -> FeatureTable:
    """For a route with at least one drop-off. Its driver's sequence plays no part, even if it is in the history."""
    zoning, precedents = zoning_of(route), history.precedents
    zones = zoning.labels[1:]
    ids, points = Ids.of(zones, history.scheme), on_globe(zoning.centres[1:])
    alphabet = precedents.alphabet or Alphabet.of(ids)
    letters = alphabet.ranks(ids.letters)
    weights = precedents.weights(key_of(route), day_of(route))
    found, spacing = layout_features(zoning, points)
    found |= travel_features(route, times)
    found |= id_features(ids, letters) | rising_features(zones, history.scheme, ids, letters)
    lengths = found["time_log"] + found["time_least"] / 2
    found |= snake_features(ids, letters, alphabet, lengths, precedents.stretches.habits(ids, points, weights))
    found |= precedents.features(ids, points, weights, spacing)
    moves = np.array([found[feature.key] for feature in MOVE_FEATURES], dtype=np.float32).transpose(1, 2, 0).copy()
    moves.reshape(len(zones) ** 2, -1)[:: len(zones) + 1] = 0.0  # The diagonal.
    return FeatureTable(moves, np.array([found[key] for key in ZONE_PROPERTIES], dtype=np.float32).T.copy())


def _variances(rows: FloatArray, count: int) -> FloatArray:
    """Of each column, over `count` of the rows. The other rows hold only zeros."""
    rows, count = rows.astype(np.float64), max(count, 1)
    means = np.einsum("ij->j", rows) / count
    return np.maximum(np.einsum("ij,ij->j", rows, rows) / count - means**2, 0.0)
