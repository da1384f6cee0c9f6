"""Fitting the weights of features with the one learner: once for moves between zones, once between stops."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.feature_weights import Weights
from invroute.lastmile.features.catalogue import STOP_FEATURES, ZONE_FEATURES
from invroute.lastmile.features.examples import RUNS_A_ROUTE, DrivenTour, stop_runs, zone_tour
from invroute.lastmile.features.history import History
from invroute.lastmile.features.model import FeatureCosts
from invroute.lastmile.features.shortcut import feature_shortcut
from invroute.lastmile.fitting import Epochs, MeanScore, TrainingRun
from invroute.lastmile.settings import Settings
from invroute.lastmile.zones.zoning import zoning_of
from invroute.learning import Learner, Step
from invroute.learning.example import LazyExamples
from invroute.learning.learner import Validator
from invroute.parallel import thread_map
from invroute.problems.tour import TourProblem
from invroute.progress import Tally
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.splits import by_date, by_depot
from invroute.solvers.base import TourSolver

MOST_ROUTES = 2_000
MOST_MOVES = 1_200_000
"""A hundred weights settle long before either limit. Older routes still count, through the history."""
_STOP_MARGIN = 0.1
_STOP_STEP = 0.4


class FeatureTrainer:
    """The learner on the zone tours of `routes`, with a second one beside it for the moves between stops."""

    def __init__(self, run: TrainingRun) -> None:
        data, settings = run.data, run.settings
        start = _starting_costs(data, settings, run.previous)
        self.routes = _latest(data.train)
        self._histories = dict(start.histories)
        for depot, driven in by_depot(data.train).items():
            self._histories[depot] = self._histories[depot].extended(driven)

        self._threads = run.threads
        self._tally = Tally(run.progress, "Training", len(self.routes) * (settings.epochs + 1))

        def tours_of(route: Route) -> list[DrivenTour]:
            times, history = data.travel_times(route), self._histories[route.depot]
            zones = zone_tour(route, times, history, settings, start.zone_weights.values)
            self._tally.add()
            return [zones, *stop_runs(route, times, settings)]

        # In one thread: the kernels here are so short that threads lose more in passing the GIL than they gain.
        tours = list(map(tours_of, self.routes))

        # Moves between stops are shorter than between zones, and so are their margins and steps.
        stop_settings = settings.but(
            margin=settings.margin * _STOP_MARGIN, step_size=settings.step_size * _STOP_STEP, patience=None
        )
        self._stops = _Fit(start.stop_weights, [stops for own in tours for stops in own[1:]], stop_settings, run.solver)
        self._zones = _Fit(start.zone_weights, [own[0] for own in tours], settings, run.solver)
        self.learner = self._zones.learner

    def steps(self, validate: Validator | None = None) -> Iterator[Step]:
        """The steps on zone tours. A step's `index` is its route's place in `routes`."""
        stop_steps = self._stops.learner.steps(self._stops.examples)
        for step in self.learner.steps(self._zones.examples, validate):
            for _ in range(RUNS_A_ROUTE):
                next(stop_steps)
            self._tally.add()
            yield step

    def epochs(self, validate: Validator | None = None) -> Iterator[float]:
        """The same training as `steps`, but quicker. Yields each epoch's mean loss on the zone tours."""
        stop_strides, zone_strides = self._stops.strides(), self._zones.strides(validate)

        def run_epoch(strides: Iterator[tuple[int, bool]]) -> bool:
            for steps, ends_epoch in strides:
                self._tally.add(steps if strides is zone_strides else 0)
                if ends_epoch:
                    return True
            return False

        if validate and not self.learner.validation:
            self.learner.validation.append(validate(self.learner.weights))
        # Validating reads both learners, so then the one for stops must have finished its epoch first.
        while all(thread_map(run_epoch, (stop_strides, zone_strides), 1 if validate else self._threads)):
            yield self.learner.losses[-1]

    def costs(self, theta: FloatArray | None = None) -> FeatureCosts:
        return FeatureCosts(self._zones.weights(theta), self._stops.weights(), self._histories)


def fit_feature_costs(run: TrainingRun, mean_score: MeanScore) -> Epochs:
    """The costs at the start, which know nothing of the routes, then the mean loss and the costs after each epoch."""
    data, settings = run.data, run.settings
    yield None, _starting_costs(data, settings, run.previous)
    if not settings.epochs or not _latest(data.train):
        return
    trainer = FeatureTrainer(run)
    rated: list[FeatureCosts] = []

    def validate(values: FloatArray) -> float:
        rated.append(trainer.costs(values))
        return mean_score(rated[-1], data.test or trainer.routes)

    for loss in trainer.epochs(validate if settings.patience else None):
        yield loss, rated[np.argmin(trainer.learner.validation)] if rated else trainer.costs()


class _Fit:
    """A learner that continues from some weights, with its examples."""

    def __init__(self, start: Weights, tours: Sequence[DrivenTour], settings: Settings, solver: TourSolver) -> None:
        self._weights = start.having_seen([tour.table.variances() for tour in tours])
        values = np.maximum(start.values, 0.0) if settings.nonnegative else start.values
        self.learner = Learner(values, settings, start.squared_gradients)
        self.examples = LazyExamples(len(tours), lambda index: tours[index].example(TourProblem(solver)))
        self._shortcut = feature_shortcut(tours, self.learner, solver)

    def strides(self, validate: Validator | None = None) -> Iterator[tuple[int, bool]]:
        return self.learner.strides(self.examples, validate, self._shortcut)

    def weights(self, values: FloatArray | None = None) -> Weights:
        values = self.learner.weights if values is None else values
        return replace(self._weights, values=values, squared_gradients=self.learner.squared_gradients.copy())


def _starting_costs(data: Dataset, settings: Settings, previous: FeatureCosts | None) -> FeatureCosts:
    uniform = settings.start == "uniform"
    start = previous or FeatureCosts(Weights.untrained(ZONE_FEATURES, uniform), Weights.untrained(STOP_FEATURES), {})
    histories = {depot: History(data.zone_scheme) for depot in by_depot(data.train)} | dict(start.histories)
    return replace(start, histories=dict(sorted(histories.items())))


def _latest(routes: Sequence[Route]) -> list[Route]:
    """The routes to fit the weights on, oldest first."""
    newest_first = [route for route in by_date(routes)[::-1] if len(route.stop_ids) > 1][:MOST_ROUTES]
    moves = np.cumsum([len(zoning_of(route).labels) ** 2 for route in newest_first])
    return newest_first[: np.searchsorted(moves, MOST_MOVES, side="right")][::-1]
