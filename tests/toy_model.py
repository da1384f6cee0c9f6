"""A whole kind of model in one file, which knows no zones. docs/architecture.md walks through it."""

from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from invroute.lastmile.costs import RouteCosts
from invroute.lastmile.kinds import KINDS, Kind, register
from invroute.lastmile.learned import FeatureWeight, Learned
from invroute.lastmile.nodes import stop_nodes
from invroute.lastmile.settings import MODEL_DEFAULTS
from invroute.learning import Example, Learner
from invroute.problems.tour import TourProblem, tour_edges

PARTS = ("Minutes", "Going north")
START = (1.0, 0.0)


def features(route, times):
    """For each leg, its minutes, and its minutes again if it heads north."""
    latitudes = route.coordinates[:, 0]
    minutes = times / 60
    return np.stack([route.tour_matrix(each) for each in (minutes, minutes * (latitudes > latitudes[:, None]))], -1)


@dataclass(frozen=True)
class CompassCosts:
    weights: tuple[float, ...]

    def route_costs(self, data, route, times, settings):
        weighted = features(route, times) * self.weights
        return RouteCosts(route, stop_nodes(route), {part: weighted[..., n] for n, part in enumerate(PARTS)})

    def learned(self, depot):
        return Learned([FeatureWeight(part, part, w, w) for part, w in zip(PARTS, self.weights, strict=True)])

    def notes(self, data):
        return []

    def to_json(self):
        return {"weights": self.weights}


class CompassTrainer:
    def __init__(self, run):
        problem, self.routes, self._examples = TourProblem(run.solver), [], []
        for given in run.data.train:
            route, times, _ = given.in_place_order(run.data.travel_times(given))
            self.routes.append(route)
            driven = tour_edges(route.to_tour(route.sequence))
            self._examples.append(Example(problem, driven, features=features(route, times)))
        self.learner = Learner(run.previous.weights if run.previous else START, run.settings)

    def steps(self, validate=None):
        return self.learner.steps(self._examples, validate)

    def costs(self, theta=None):
        return CompassCosts(tuple((self.learner.weights if theta is None else theta).tolist()))


COMPASS = Kind(
    name="compass",
    label="Compass",
    summary="learns how much drivers mind heading north.",
    trainer=CompassTrainer,
    load=lambda content: CompassCosts(tuple(content["weights"])),
    defaults={"epochs": 2, "step_size": 0.05, "update": "adagrad", "margin": 0.01, "nonnegative": False},
    scalable_parts=PARTS,
)


@contextmanager
def registered():
    """A real kind stays registered. This one leaves again, so that other tests do not meet it."""
    register(COMPASS)
    try:
        yield COMPASS
    finally:
        del KINDS[COMPASS.name], MODEL_DEFAULTS[COMPASS.name]
