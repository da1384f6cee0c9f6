"""Fitting the places model with the one learner."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.feature_weights import Weights
from invroute.lastmile.fitting import Epochs, MeanScore, TrainingRun
from invroute.lastmile.places.catalogue import FEATURES
from invroute.lastmile.places.example import OrderExample
from invroute.lastmile.places.history import History
from invroute.lastmile.places.model import PlaceCosts
from invroute.lastmile.places.start import fitted_start
from invroute.lastmile.places.table import FeatureTable, route_features
from invroute.learning import Example, Learner, Step
from invroute.learning.learner import Validator
from invroute.parallel import thread_map
from invroute.progress import Tally
from invroute.routes.route import Route
from invroute.routes.splits import by_date, by_depot

MOST_ROUTES = 1_000
MOST_LEGS = 4_000_000
"""The weights are fitted on the latest routes, up to either limit. Older routes still count, through the history."""


class PlaceTrainer:
    def __init__(self, run: TrainingRun) -> None:
        data, settings, start = run.data, run.settings, _starting_costs(run)
        self._histories = dict(start.histories)
        for depot, driven in by_depot(data.train).items():
            self._histories[depot] = self._histories[depot].extended(driven)
        latest = _latest(data.train)
        self._tally = Tally(run.progress, "Training", len(latest) * (settings.epochs + 1))

        def described(given: Route) -> tuple[Route, FeatureTable]:
            route, times = _in_place_order(given, data.travel_times(given))
            found = route_features(route.blind(), times, self._histories[route.depot], data.zone_scheme)
            self._tally.add()
            return route, FeatureTable.of(found)

        found = thread_map(described, latest, run.threads)
        self.routes, tables = [route for route, _ in found], [table for _, table in found]
        tours = [route.to_tour(route.sequence) for route in self.routes if route.sequence is not None]
        self._examples = _Examples(tables, tours)
        self._weights = start.weights.having_seen([table.variances() for table in tables])
        values = start.weights.values
        # A saved model goes on from its own weights, unless the new routes outnumber those that they rest on.
        if len(tables) > start.weights.examples:
            values = fitted_start(tables, tours, values)
        values = np.maximum(values, 0.0) if settings.nonnegative else values
        self.learner = Learner(values, settings, start.weights.squared_gradients)

    def steps(self, validate: Validator | None = None) -> Iterator[Step]:
        for step in self.learner.steps(self._examples, validate):
            self._tally.add()
            yield step

    def costs(self, theta: FloatArray | None = None) -> PlaceCosts:
        values, memory = self.learner.weights if theta is None else theta, self.learner.squared_gradients.copy()
        return PlaceCosts(replace(self._weights, values=values, squared_gradients=memory), self._histories)


def fit_place_costs(run: TrainingRun, mean_score: MeanScore) -> Epochs:
    """The costs at the start, which know nothing of the routes, then the mean loss and the costs after each epoch."""
    yield None, _starting_costs(run)
    if not run.settings.epochs or not run.data.train:
        return
    trainer = PlaceTrainer(run)

    def validate(values: FloatArray) -> float:
        return mean_score(trainer.costs(values), run.data.test or trainer.routes)

    for step in trainer.steps(validate if run.settings.patience else None) if trainer.routes else ():
        if step.ends_epoch:
            yield trainer.learner.losses[-1], trainer.costs()


class _Examples(Sequence[Example]):
    """Spells out a driver's legs as a matrix only when the learner asks for them."""

    def __init__(self, tables: Sequence[FeatureTable], tours: Sequence[IntArray]) -> None:
        self._tables, self._tours = tables, tours

    def __len__(self) -> int:
        return len(self._tables)

    def __getitem__(self, index: Any) -> Any:
        return OrderExample.of(self._tables[index], self._tours[index])


def _starting_costs(run: TrainingRun) -> PlaceCosts:
    start = run.previous or PlaceCosts(Weights.untrained(FEATURES), {})
    histories = {depot: History() for depot in by_depot(run.data.train)} | dict(start.histories)
    return PlaceCosts(start.weights, dict(sorted(histories.items())))


def _in_place_order(route: Route, times: FloatArray) -> tuple[Route, FloatArray]:
    """Stops that nothing tells apart are shuffled by their ids. Numbering them as driven makes that the same shuffle
    whatever the source called them, so that the driver's order among them is the same too.
    """
    driven = np.asarray(route.sequence)
    numbered = replace(route.reordered(driven), stop_ids=tuple(map(str, range(len(driven)))))
    _, times, stops = numbered.in_place_order(times[driven][:, driven])
    return route.reordered(driven[stops]), times


def _latest(routes: Sequence[Route]) -> list[Route]:
    """The routes to fit the weights on, oldest first."""
    newest_first = [route for route in by_date(routes)[::-1] if route.drop_off_count > 1][:MOST_ROUTES]
    legs = np.cumsum([route.drop_off_count**2 for route in newest_first])
    return newest_first[: max(int(np.searchsorted(legs, MOST_LEGS, side="right")), 1)][::-1]
