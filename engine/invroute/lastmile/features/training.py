"""Fitting the weights of features with the one learner."""

from collections.abc import Iterator

import numpy as np

from invroute.data.routes import by_date, by_depot
from invroute.lastmile.costs import Assignment
from invroute.lastmile.features.catalogue import ZONE_FEATURES
from invroute.lastmile.features.history import History
from invroute.lastmile.features.model import FeatureCosts
from invroute.lastmile.features.table import feature_table
from invroute.lastmile.zones import driver_order
from invroute.learning import Example, Learner
from invroute.problems.tour import TourProblem, tour_edges
from invroute.progress import Tally


def fit_feature_costs(assignment: Assignment) -> Iterator[tuple[float | None, FeatureCosts]]:
    """The mean loss and the costs at the start and after each epoch."""
    data, settings, previous = assignment.data, assignment.settings, assignment.previous
    histories = dict(previous.histories) if previous else {}
    for depot, routes in by_depot(data.train).items():
        histories[depot] = histories.get(depot, History({})).extended(routes)
    examples = [
        Example(
            TourProblem(assignment.solver),
            tour_edges(driver_order(route)),
            features=feature_table(route, data.travel_times(route), data.zone_scheme, histories[route.depot]).dense(),
        )
        for route in by_date(data.train)
    ]
    spreads = np.mean(
        [np.std(example.features, axis=(0, 1)) for example in examples] or [[1.0] * len(ZONE_FEATURES)], 0
    )  # type: ignore[arg-type]
    learner = Learner(previous.weights if previous else np.array([f.start for f in ZONE_FEATURES]), settings)
    tally = Tally(assignment.progress, "Training", settings.epochs * len(examples))

    def validate(weights: np.ndarray) -> float:
        return assignment.rate(FeatureCosts(weights, spreads, histories), data.test or data.train)

    yield None, FeatureCosts(learner.weights, spreads, histories)
    for step in learner.steps(examples, validate if settings.patience else None):
        tally.add()
        if step.ends_epoch:
            yield learner.losses[-1], FeatureCosts(learner.weights, spreads, histories)
