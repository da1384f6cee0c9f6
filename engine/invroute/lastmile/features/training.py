"""Fitting the weights of features with the one learner: once for moves between zones, once between stops."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from invroute.arrays import FloatArray
from invroute.data.routes import Route, by_date, by_depot
from invroute.lastmile.costs import Assignment
from invroute.lastmile.features.catalogue import STOP_FEATURES, ZONE_FEATURES
from invroute.lastmile.features.examples import ZoneExamples, ZoneTour, stop_examples
from invroute.lastmile.features.history import History
from invroute.lastmile.features.model import FeatureCosts
from invroute.lastmile.features.weights import Weights
from invroute.lastmile.settings import Settings
from invroute.lastmile.zones import zoning_of
from invroute.learning import Example, Learner
from invroute.problems.tour import TourProblem
from invroute.progress import Tally

MOST_ROUTES = 2_000
MOST_MOVES = 1_200_000
"""A hundred weights settle long before either limit. Older routes still count, through the history."""
_STOP_MARGIN = 0.1
_STOP_STEP = 0.4


def fit_feature_costs(assignment: Assignment) -> Iterator[tuple[float | None, FeatureCosts]]:
    """The costs at the start, which know nothing of the routes, then the mean loss and the costs after each epoch."""
    data, settings = assignment.data, assignment.settings
    start = _starting_costs(assignment)
    yield None, start
    routes = _latest(data.train)
    if not routes or not settings.epochs:
        return
    histories = dict(start.histories)
    for depot, driven in by_depot(data.train).items():
        histories[depot] = histories[depot].extended(driven)

    problem = TourProblem(assignment.solver)
    tally = Tally(assignment.progress, "Training", len(routes) * (settings.epochs + 1))
    tours: list[ZoneTour] = []
    runs: list[Example] = []
    for route in routes:
        times = data.travel_times(route)
        tours.append(ZoneTour.of(route, times, histories[route.depot], settings, start.zone_weights.values))
        runs += stop_examples(route, times, problem, settings)
        tally.add()

    # Moves between stops are shorter than between zones, and so are their margins and steps.
    stop_settings = settings.but(
        margin=settings.margin * _STOP_MARGIN, step_size=settings.step_size * _STOP_STEP, patience=None
    )
    zones = _Fit(start.zone_weights, [tour.table.variances() for tour in tours], settings)
    stops = _Fit(start.stop_weights, [np.var(np.asarray(run.features), axis=(0, 1)) for run in runs], stop_settings)
    rated: list[FeatureCosts] = []

    def validate(values: FloatArray) -> float:
        rated.append(FeatureCosts(zones.weights(values), stops.weights(), histories))
        return assignment.rate(rated[-1], data.test or routes)

    def costs() -> FeatureCosts:
        if rated:
            return rated[np.argmin(zones.learner.validation)]
        return FeatureCosts(zones.weights(), stops.weights(), histories)

    stop_steps = stops.learner.steps(runs)
    for step in zones.learner.steps(ZoneExamples(tours, problem), validate if settings.patience else None):
        for _ in range(len(runs) // len(tours)):
            next(stop_steps)
        tally.add()
        if step.ends_epoch:
            yield zones.learner.losses[-1], costs()


class _Fit:
    """A learner that continues from some weights."""

    def __init__(self, start: Weights, variances: Sequence[FloatArray], settings: Settings) -> None:
        examples = start.examples + len(variances)
        mean = (start.variances * start.examples + np.sum(variances, axis=0)) / examples
        self._weights = replace(start, variances=mean, examples=examples)
        values = np.maximum(start.values, 0.0) if settings.nonnegative else start.values
        self.learner = Learner(values, settings, start.squared_gradients)

    def weights(self, values: FloatArray | None = None) -> Weights:
        values = self.learner.weights if values is None else values
        return replace(self._weights, values=values, squared_gradients=self.learner.squared_gradients.copy())


def _starting_costs(assignment: Assignment) -> FeatureCosts:
    data, uniform = assignment.data, assignment.settings.start == "uniform"
    start = assignment.previous or FeatureCosts(
        Weights.untrained(ZONE_FEATURES, uniform), Weights.untrained(STOP_FEATURES), {}
    )
    histories = {depot: History(data.zone_scheme) for depot in by_depot(data.train)} | dict(start.histories)
    return replace(start, histories=dict(sorted(histories.items())))


def _latest(routes: Sequence[Route]) -> list[Route]:
    """The routes to fit the weights on, oldest first."""
    newest_first = [route for route in by_date(routes)[::-1] if len(route.stop_ids) > 1][:MOST_ROUTES]
    moves = np.cumsum([len(zoning_of(route).zones) ** 2 for route in newest_first])
    return newest_first[: np.searchsorted(moves, MOST_MOVES, side="right")][::-1]
