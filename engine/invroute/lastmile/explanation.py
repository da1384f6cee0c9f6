"""Why the model leaves the driver's order of zones or stops: what each choice costs it, part by part."""

from dataclasses import dataclass

import numpy as np

from invroute.arrays import IntArray
from invroute.lastmile.model import Model
from invroute.lastmile.prediction import Prediction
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
    """A zone or a stop that the driver and the model leave for different ones."""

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

    def largest_forks(self, count: int) -> list[Fork]:
        """The forks at which the model minds the driver's choice most, the largest first."""
        return sorted(self.forks, key=lambda fork: -fork.costs.total_extra)[:count]


def explain(model: Model, data: Dataset, prediction: Prediction) -> Explanation:
    route = prediction.route
    assert route.sequence is not None, "only routes with a driver's sequence can be explained"
    priced = model.route_costs(model.adapt(data), route)
    driven, predicted = priced.nodes.visit_order(route.sequence), priced.nodes.visit_order(prediction.sequence)
    driver_next, model_next = _successors(driven), _successors(predicted)
    shares = priced.shares(route.sequence), priced.shares(prediction.sequence)

    def fork(node: int) -> Fork:
        choices = driver_next[node], model_next[node]
        prices = ({name: float(costs[node]) for name, costs in parts.items()} for parts in shares)
        labels = priced.nodes.labels
        return Fork(labels[node], labels[choices[0]], labels[choices[1]], Costs(*prices))

    forks = tuple(fork(node) for node in driven if driver_next[node] != model_next[node])
    whole_route = Costs(priced.price(route.sequence), priced.price(prediction.sequence))
    return Explanation(forks, whole_route, bool(forks) and np.array_equal(driven[1:], predicted[:0:-1]))


def _successors(order: IntArray) -> IntArray:
    return np.roll(order, -1)[np.argsort(order)]
