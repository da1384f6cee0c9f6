"""One route's features, and the costs that some weights make of them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.places.catalogue import COLUMNS, ENDS, FEATURES, LEG_PARTS, PAIR_PARTS
from invroute.lastmile.places.found import Found
from invroute.lastmile.places.history import History
from invroute.lastmile.places.layout import layout_features
from invroute.lastmile.places.precedents import precedent_features
from invroute.routes.route import Route
from invroute.routes.zone_ids import ZoneScheme

_TRAIT_ROLES = ("first", "last", "earlier")
_STEPS_A_UNIT = 16
"""Training keeps each value of a matrix in one byte, as a number of sixteenths."""
_LARGEST_WEIGHT = 1e20
"""An exponentiated update can grow a weight past what single precision holds."""


def route_features(route: Route, times: FloatArray, history: History, scheme: ZoneScheme) -> Found:
    """A route with fewer than two drop-offs has only one order, and no features."""
    if route.drop_off_count < 2:
        return iter(())
    return chain(layout_features(route, times, scheme), precedent_features(route, history))


def cost_parts(found: Found, weights: FloatArray, drop_offs: int) -> dict[str, FloatArray]:
    """A matrix over the nodes of the tour for each of `LEG_PARTS` and `PAIR_PARTS`."""
    sums = {part: np.zeros((drop_offs, drop_offs), np.float32) for part in (*LEG_PARTS, *PAIR_PARTS)}
    first, last = np.zeros((2, drop_offs))
    weights = weights.clip(-_LARGEST_WEIGHT, _LARGEST_WEIGHT)
    for key, values in found:
        if values.ndim == 2:
            sums[FEATURES[COLUMNS[key]].group] += float(weights[COLUMNS[key]]) * values
            continue
        first += weights[COLUMNS[f"first_{key}"]] * values
        last += weights[COLUMNS[f"last_{key}"]] * values
        if (column := COLUMNS.get(f"earlier_{key}")) is not None:
            sums[FEATURES[column].group] += _earlier(float(weights[column]) * values)
    parts = {part: _over_nodes(matrix / drop_offs if part in PAIR_PARTS else matrix) for part, matrix in sums.items()}
    parts[ENDS][0, 1:], parts[ENDS][1:, 0] = first, last
    return parts


class Block(NamedTuple):
    """Some features of one sort, along the first axis of `values`."""

    columns: IntArray
    """Their places among the weights."""
    values: np.ndarray
    unit: float = 1.0

    def weighted(self, weights: FloatArray) -> FloatArray:
        factors = self.unit * weights[self.columns].clip(-_LARGEST_WEIGHT, _LARGEST_WEIGHT)
        return np.einsum("f,f...->...", factors.astype(np.float32), self.values)

    def at(self, *indices: IntArray) -> FloatArray:
        """The values at these stops or pairs of stops, with the features along the last axis."""
        index: Any = (slice(None), *indices)
        return np.moveaxis(self.values[index], 0, -1) * np.float32(self.unit)


@dataclass(frozen=True, eq=False)
class FeatureTable:
    """All of a route's features at once, packed small, for training. Indices count the drop-offs from 0."""

    legs: Block
    pairs: Block
    first: Block
    last: Block
    earlier: Block

    @classmethod
    def of(cls, found: Found) -> "FeatureTable":
        sorts: dict[str, dict[int, np.ndarray]] = defaultdict(dict)
        for key, values in found:
            if values.ndim == 2:
                sort = "pairs" if FEATURES[COLUMNS[key]].group in PAIR_PARTS else "legs"
                sorts[sort][COLUMNS[key]] = np.rint(values * _STEPS_A_UNIT).clip(-127, 127).astype(np.int8)
            for role in _TRAIT_ROLES if values.ndim == 1 else ():
                if f"{role}_{key}" in COLUMNS:
                    sorts[role][COLUMNS[f"{role}_{key}"]] = values

        def block(sort: str) -> Block:
            return Block(
                np.array(list(sorts[sort]), dtype=np.int64),
                np.array(list(sorts[sort].values())),
                1.0 if sort in _TRAIT_ROLES else 1 / _STEPS_A_UNIT,
            )

        return cls(*map(block, ("legs", "pairs", *_TRAIT_ROLES)))

    @property
    def drop_offs(self) -> int:
        return self.first.values.shape[1]

    def leg_costs(self, weights: FloatArray) -> FloatArray:
        costs = _over_nodes(self.legs.weighted(weights))
        costs[0, 1:], costs[1:, 0] = self.first.weighted(weights), self.last.weighted(weights)
        return costs

    def pair_costs(self, weights: FloatArray) -> FloatArray:
        return _over_nodes((self.pairs.weighted(weights) + _earlier(self.earlier.weighted(weights))) / self.drop_offs)

    def totals(self, tour: IntArray) -> FloatArray:
        """Each feature's sum over an order of the nodes. Its product with the weights is that order's cost."""
        visits, count = tour[1:] - 1, self.drop_offs
        places = np.argsort(visits)
        totals = np.zeros(len(FEATURES))
        totals[self.legs.columns] = self.legs.at(visits[:-1], visits[1:]).sum(axis=0)
        totals[self.first.columns] = self.first.at(visits[0])
        totals[self.last.columns] = self.last.at(visits[-1])
        in_order = self.pairs.values * (places[:, None] < places)
        totals[self.pairs.columns] = in_order.sum(axis=(1, 2), dtype=np.int32) * self.pairs.unit / count
        totals[self.earlier.columns] = self.earlier.values @ (count - 1 - 2 * places) / count
        return totals

    def variances(self) -> FloatArray:
        """How much each feature differs within the route, judged by up to 32 of its stops."""
        variances = np.zeros(len(FEATURES))
        stops = np.arange(0, self.drop_offs, -(-self.drop_offs // 32))
        tails, heads = stops[np.array(np.nonzero(stops[:, None] != stops))]
        for block in (self.legs, self.pairs):
            variances[block.columns] = block.at(tails, heads).var(axis=0)
        for block in (self.first, self.last, self.earlier):
            variances[block.columns] = block.values.var(axis=1)
        return variances


def _earlier(traits: FloatArray) -> FloatArray:
    """For each pair of stops, how much more of a trait the earlier one has."""
    return traits[:, None] - traits


def _over_nodes(matrix: FloatArray) -> FloatArray:
    """A matrix over the drop-offs, with a row and a column of zeros for node 0."""
    padded = np.zeros((len(matrix) + 1, len(matrix) + 1))
    padded[1:, 1:] = matrix
    return padded
