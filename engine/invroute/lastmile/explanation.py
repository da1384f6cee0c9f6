"""Why the model leaves the driver's zone order: what each choice costs it, part by part."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.model import Model
from invroute.lastmile.prediction import Prediction
from invroute.lastmile.zones.zoning import driver_order, zoning_of
from invroute.routes.dataset import Dataset


@dataclass(frozen=True)
class Costs:
    """The model's price, by part, for the driver's choice and for its own."""

    driver: dict[str, float]
    model: dict[str, float]

    @property
    def extra(self) -> dict[str, float]:
        """How much more the driver's choice costs."""
        return {part: self.driver[part] - self.model[part] for part in self.driver}

    @property
    def total_extra(self) -> float:
        return sum(self.extra.values())

    @property
    def main_part(self) -> str:
        """The part that does most to tip the total the way that it goes."""
        return max(self.extra, key=lambda part: self.extra[part] * np.sign(self.total_extra))


@dataclass(frozen=True)
class Fork:
    """A zone that the driver and the model leave for different ones."""

    origin: str
    driver_next: str
    model_next: str
    costs: Costs


@dataclass(frozen=True)
class Explanation:
    forks: tuple[Fork, ...]
    """In the driver's order."""
    whole_route: Costs
    reverses_driver: bool


def explain(model: Model, data: Dataset, prediction: Prediction) -> Explanation:
    route, zoning = prediction.route, zoning_of(prediction.route)
    parts = model.zone_costs(model.adapt(data), route)
    driven, predicted = driver_order(route), zoning.visit_order(prediction.sequence)
    driver_next, model_next = _successors(driven), _successors(predicted)

    def costs(origins: IntArray) -> Costs:
        return Costs(_price(parts, origins, driver_next), _price(parts, origins, model_next))

    zones = zoning.zones
    forks = tuple(
        Fork(zones[zone], zones[driver_next[zone]], zones[model_next[zone]], costs(np.array([zone])))
        for zone in driven
        if driver_next[zone] != model_next[zone]
    )
    return Explanation(forks, costs(driven), bool(forks) and np.array_equal(driven[1:], predicted[:0:-1]))


def _successors(order: IntArray) -> IntArray:
    return np.roll(order, -1)[np.argsort(order)]


def _price(parts: dict[str, FloatArray], origins: IntArray, following: IntArray) -> dict[str, float]:
    return {name: float(matrix[origins, following[origins]].sum()) for name, matrix in parts.items()}
