"""A weight for each of some features, with what it takes to explain them and to go on learning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.learned import FeatureWeight

_COLUMNS = ("weight", "variance", "squared_gradients")
_LARGEST = 1e150


@dataclass(frozen=True)
class Feature:
    key: str
    group: str
    label: str
    start: float = 0.0


@dataclass(frozen=True, eq=False)
class Weights:
    features: Sequence[Feature]
    values: FloatArray
    variances: FloatArray
    """The mean over the examples so far."""
    squared_gradients: FloatArray
    """AdaGrad's memory. Without it, the first new route of an online update would undo the training."""
    examples: int

    @classmethod
    def untrained(cls, features: Sequence[Feature], uniform: bool = False) -> "Weights":
        values = np.array([0.0 if uniform else feature.start for feature in features])
        return cls(features, values, np.ones(len(features)), np.ones(len(features)), 0)

    def having_seen(self, variances: Sequence[FloatArray]) -> "Weights":
        """With the features' variances in some more examples."""
        examples = self.examples + len(variances)
        mean = (self.variances * self.examples + np.sum(variances, axis=0)) / max(examples, 1)
        return replace(self, variances=mean, examples=examples)

    def describe(self) -> list[FeatureWeight]:
        effects = self.values * np.sqrt(self.variances)
        return [
            FeatureWeight(feature.group, feature.label, weight, effect)
            for feature, weight, effect in zip(self.features, self.values.tolist(), effects.tolist(), strict=True)
        ]

    def to_json(self) -> dict[str, Any]:
        rows = np.column_stack([self.values, self.variances, self.squared_gradients]).tolist()
        return {
            "examples": self.examples,
            "features": {
                feature.key: dict(zip(_COLUMNS, row, strict=True))
                for feature, row in zip(self.features, rows, strict=True)
            },
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any], features: Sequence[Feature]) -> "Weights":
        saved, examples = content["features"], int(content["examples"])
        if unknown := sorted(saved.keys() - {feature.key for feature in features}):
            raise ValueError(f"it weighs an unknown feature, {unknown[0]!r}")
        columns = np.array([[float(saved[feature.key][column]) for feature in features] for column in _COLUMNS])
        if not (abs(columns) < _LARGEST).all() or (columns[1:] < 0).any() or not 0 <= examples < _LARGEST:
            raise ValueError("a feature's weight is not a finite number, or its statistics are negative")
        return cls(features, columns[0], columns[1], columns[2], examples)
