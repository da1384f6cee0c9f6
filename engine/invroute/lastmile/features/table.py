"""One route's features, for every move between its zones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from invroute.arrays import FloatArray
from invroute.lastmile.features.catalogue import MOVE_FEATURES, ZONE_FEATURES, ZONE_PROPERTIES
from invroute.lastmile.features.geometry import layout_features, travel_features
from invroute.lastmile.features.history import History
from invroute.lastmile.features.ids import Alphabet, Ids, id_features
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
    """The features lie along the last axis. The depot has no row: its moves are described by `properties`."""

    moves: NDArray[np.float32]
    properties: NDArray[np.float32]

    def costs(self, weights: FloatArray) -> FloatArray:
        """The cost of each move, the depot first. Several columns of weights give one more axis."""
        size = len(self.properties) + 1
        costs = np.zeros((size, size, *weights.shape[1:]))
        costs[1:, 1:] = self.moves @ weights[_MOVES]
        costs[0, 1:] = self.properties @ weights[_FIRST]
        costs[1:, 0] = self.properties @ weights[_LAST]
        return costs

    def dense(self) -> FloatArray:
        """All of `ZONE_FEATURES` for each move, as the learner takes them. Too large to keep for many routes."""
        size = len(self.properties) + 1
        features = np.zeros((size, size, len(ZONE_FEATURES)))
        features[1:, 1:, _MOVES] = self.moves
        features[0, 1:, _FIRST] = features[1:, 0, _LAST] = self.properties
        return features

    def variances(self) -> FloatArray:
        """How much each feature differs between the moves to which it applies."""
        properties = self.properties.var(axis=0)
        moves = self.moves[~np.eye(len(self.moves), dtype=bool)] if len(self.moves) > 1 else self.moves[0]
        return np.concatenate([moves.var(axis=0), properties, properties], dtype=np.float64)


def feature_table(route: Route, times: FloatArray, history: History) -> FeatureTable:
    """For a route with at least one drop-off. Its driver's sequence plays no part, even if it is in the history."""
    zoning, precedents = zoning_of(route), history.precedents
    ids, points = Ids.of(zoning.labels[1:], history.scheme), on_globe(zoning.centres[1:])
    alphabet = precedents.alphabet or Alphabet.of(ids)
    weights = precedents.weights(key_of(route), day_of(route))
    found, spacing = layout_features(zoning)
    found |= travel_features(route, times) | id_features(ids, alphabet)
    lengths = found["time_log"] + found["time_least"] / 2
    found |= snake_features(ids, alphabet, lengths, precedents.habits(ids, points, weights))
    found |= precedents.features(ids, points, weights, spacing)
    moves = np.array([found[feature.key] for feature in MOVE_FEATURES], dtype=np.float32).transpose(1, 2, 0).copy()
    moves[np.diag_indices(len(moves))] = 0.0
    return FeatureTable(moves, np.array([found[key] for key in ZONE_PROPERTIES], dtype=np.float32).T)
