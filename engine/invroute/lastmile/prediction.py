"""Ordering the stops of routes with any kind of model."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError
from invroute.lastmile.effects import Effect, Effects
from invroute.lastmile.habit.alternatives import Alternatives, quickest_sequence
from invroute.lastmile.memory import FORGETFUL, Memory
from invroute.lastmile.model import Model
from invroute.lastmile.rules.keeping import BrokenRule
from invroute.lastmile.rules.rule import Rule
from invroute.lastmile.settings import Settings
from invroute.lastmile.solve_log import LoggedSolver, Solvers
from invroute.lastmile.zones.zoning import zoning_of
from invroute.parallel import thread_map
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route, reordered_times, sorted_by_place
from invroute.routes.stop_table import as_planned, stop_frame

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Prediction:
    """An order for one route's stops.

    Args:
        route: The route that was ordered.
        sequence: The indices of its stops in the predicted order, from the depot if it has one, without the return.
        schematic: Whether the route's coordinates are only a drawing, as `Dataset.schematic` says.
        effect: What the settings `habit` and `rules` did to the model's own prediction.
    """

    route: Route = field(repr=False)
    sequence: IntArray
    schematic: bool = field(default=False, repr=False)
    effect: Effect = field(default=Effect(), repr=False)

    @property
    def broken_rules(self) -> tuple[BrokenRule, ...]:
        """The rules that this order does not keep, each with its `number`, how many `times`, and the `reason`."""
        return self.effect.broken

    @property
    def stop_ids(self) -> list[str]:
        """The stops' ids in the predicted order."""
        return [self.route.stop_ids[stop] for stop in self.sequence.tolist()]

    @property
    def zone_ids(self) -> tuple[str, ...]:
        """The zones' ids in the predicted order. A zone that is split counts at its longest run of stops."""
        zoning = zoning_of(self.route)
        return zoning.names(zoning.visit_order(self.sequence))

    def to_frame(self) -> "DataFrame":
        """Returns a pandas DataFrame with one row for each stop, as `Predictions.to_frame` describes."""
        return Predictions({self.route.id: self}).to_frame()


@dataclass(frozen=True, eq=False)
class Predictions(Mapping[str, Prediction]):
    """A mapping from route id to `Prediction`.

    Args:
        by_route: The predictions.
        notes: What the user should know about them, in sentences.
    """

    by_route: dict[str, Prediction] = field(repr=False)
    notes: tuple[str, ...] = ()

    def __getitem__(self, route_id: str) -> Prediction:
        return self.by_route[route_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self.by_route)

    def __len__(self) -> int:
        return len(self.by_route)

    def to_frame(self) -> "DataFrame":
        """The table that `invroute predict --out plan.csv` writes, as a pandas DataFrame.

        Returns:
            One row for each stop, in the predicted order, with the columns of `Dataset.to_frame` but without the times
            of the driver's visits. An order that could not be routed has no `sequence`, and has a `reason`.
        """
        planned = (as_planned(prediction.route, prediction.sequence) for prediction in self.values())
        return stop_frame(planned, schematic=any(prediction.schematic for prediction in self.values()))


@dataclass(frozen=True, eq=False)
class PredictedRoute:
    """A route that a model has ordered once, and that can now answer any habit and rules without the model."""

    route: Route
    schematic: bool
    alternatives: Alternatives
    stops: IntArray
    """The index in `route` of each stop of `alternatives`, which has them sorted by place."""

    def under(self, habit: float, rules: Sequence[Rule] = ()) -> Prediction:
        alternatives = self.alternatives
        usual, free = alternatives.order(1.0).sequence, alternatives.order(habit).sequence
        ruled = alternatives.order(habit, rules)
        effect = Effect(
            alternatives.minutes(usual) - alternatives.minutes(free),
            alternatives.minutes(ruled.sequence) - alternatives.minutes(free),
            bool((ruled.sequence != free).any()),
            frozenset(rule.number for rule in ruled.concerning),
            ruled.broken,
        )
        return Prediction(self.route, self.stops[ruled.sequence], self.schematic, effect)


def effects_of(predictions: Collection[Prediction], settings: Settings, data: Dataset) -> Effects:
    by_route = {prediction.route.id: prediction.effect for prediction in predictions}
    days = {prediction.route.date for prediction in predictions}
    return Effects(by_route, settings, None if None in days else len(days), data.times_estimated, data.schematic)


class Predictor:
    """A model with its solvers, ready for the routes of one data set."""

    def __init__(self, model: Model, data: Dataset, memory: Memory = FORGETFUL) -> None:
        self._model, self._data, self._memory = model, data, memory
        settings = model.settings
        self._solvers = Solvers(
            *(LoggedSolver(name, settings.time_limit, memory) for name in (settings.solver, settings.stop_solver))
        )

    def __call__(self, route: Route, times: FloatArray) -> Prediction:
        return self.prepare(route, times).under(self._model.settings.habit, self._model.settings.rules)

    def prepare(self, route: Route, times: FloatArray) -> PredictedRoute:
        sorted_route, stops = self._memory.recall(
            lambda: ("in place order", self._data.fingerprint, route.id), lambda: _in_place_order(route, times)
        )
        sorted_times = reordered_times(times, stops)
        sequence = self._model.route_costs(self._data, sorted_route, sorted_times).order(self._solvers)
        alternatives = Alternatives(sorted_route, sorted_times, sequence, self._data.streets)
        return PredictedRoute(route, self._data.schematic, alternatives, stops)

    def notes(self) -> list[str]:
        return [
            *self._model.notes,
            *self._model.cautions(self._data),
            *self._solvers.nodes.notes(f"{self._model.kind.noun.capitalize()} orders"),
            *self._solvers.stops.notes("Stop orders"),
        ]


def predict(model: Model, data: Dataset, *, threads: int | None = None, progress: Progress = silent) -> Predictions:
    """Order the stops of every test route. Drivers' sequences play no part.

    Args:
        model: What `train` or `load_model` returned.
        data: The data set whose test routes are to be ordered.
        threads: How many threads to use, which changes no result; by default, one for each core.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.

    Returns:
        The predictions by route id. Their notes say if the model learned from any of these routes, what
        its `habit` and `rules` did, and which rules were not kept.

    Raises:
        InputError: The data has no test route, or a solver is not installed.
    """
    if not data.test:
        raise InputError(
            f"{data.name} has no test routes to predict. Add model_apply_inputs, or rows with no sequence."
        )
    data = model.adapt(data)
    predictor = Predictor(model, data)
    tally = Tally(progress, "Predicting", len(data.test))

    def predict_route(route: Route) -> tuple[str, Prediction]:
        prediction = predictor(route, data.travel_times(route))
        tally.add()
        return route.id, prediction

    by_route = dict(thread_map(predict_route, data.test, threads))
    effects = effects_of(by_route.values(), model.settings, data)
    return Predictions(by_route, (*predictor.notes(), *data.notes, *effects.notes()))


def shortest_tour(route: Route, times: FloatArray) -> Prediction:
    """The baseline that knows no zones and no drivers: the quickest tour that the native solver finds."""
    sorted_route, stops = _in_place_order(route, times)
    return Prediction(route, stops[quickest_sequence(sorted_route, reordered_times(times, stops))])


def _in_place_order(route: Route, times: FloatArray) -> tuple[Route, IntArray]:
    """Ids and rows often follow the driven order, so whatever orders a route sees it blind and sorted by place."""
    blind = route.blind()
    stops = sorted_by_place(blind, times)
    return blind.reordered(stops), stops
