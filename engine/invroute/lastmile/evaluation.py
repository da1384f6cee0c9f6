"""Scoring predicted or proposed routes against the drivers'."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.lastmile.effects import Effects
from invroute.lastmile.memory import FORGETFUL, Memory
from invroute.lastmile.model import Model
from invroute.lastmile.prediction import Prediction, Predictor, effects_of, shortest_tour
from invroute.lastmile.zones.clustering import with_zones
from invroute.lastmile.zones.zoning import driver_order, zoning_of
from invroute.metrics import AmazonScore, Interval, amazon_score, mean_interval, order_agreement, same_legs, zone_error
from invroute.parallel import thread_map
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class RouteResult:
    """One prediction beside its driver's route.

    Args:
        prediction: The predicted order, with its route.
        parts: The Amazon score in its parts.
        zones: The number of the route's zones; 0 where it has none.
        misplaced_zones: How many of them are not in the driver's position.
        driver_seconds: The driver's travel time, with the legs from and to the depot if there is one.
        predicted_seconds: The same for the prediction.
        order_agreement: Kendall's τ over the drop-offs; None where there is only one.
        same_legs: The share of the driver's legs that the prediction also drives; None where there is no leg.
    """

    prediction: Prediction
    parts: AmazonScore
    zones: int
    misplaced_zones: int
    driver_seconds: float
    predicted_seconds: float
    order_agreement: float | None = None
    same_legs: float | None = None

    @property
    def route(self) -> Route:
        """The route, with its driver's sequence."""
        return self.prediction.route

    @property
    def score(self) -> float:
        """The Amazon score. Lower is closer to the driver."""
        return self.parts.value

    @property
    def zone_error(self) -> float:
        """The share of the zones that are not in the driver's position."""
        return self.misplaced_zones / max(self.zones, 1)

    @property
    def minutes(self) -> float:
        """The prediction's travel time."""
        return self.predicted_seconds / 60

    @property
    def driver_minutes(self) -> float:
        """The driver's travel time."""
        return self.driver_seconds / 60


@dataclass(frozen=True, eq=False)
class Evaluation:
    """How close some predictions are to their drivers. A mean is None where no route has that measure.

    Args:
        results: The result of each valid prediction, by route id.
        per_route: Every score in the mean: the results', and those that the data set gives to invalid proposals.
        notes: What the user should know about these figures, in sentences.
        invalid: Why each invalid proposal is so, by route id.
        kind: The name of the kind of model; None where the orders came from elsewhere.
        effects: What the settings `habit` and `rules` did to the predictions; None where no model made them.
    """

    results: dict[str, RouteResult] = field(repr=False)
    per_route: dict[str, float] = field(repr=False)
    notes: tuple[str, ...] = ()
    invalid: dict[str, str] = field(default_factory=dict)
    kind: str | None = None
    effects: Effects | None = field(default=None, repr=False)

    @property
    def score(self) -> float:
        """The mean Amazon score. Lower is closer to the drivers."""
        return fmean(self.per_route.values())

    @property
    def routes(self) -> int:
        """The number of routes in the score."""
        return len(self.per_route)

    @cached_property
    def interval(self) -> Interval:
        """The score with its 95% interval."""
        return mean_interval(self.per_route.values())

    @property
    def has_zones(self) -> bool:
        """Whether any route has zones, without which the zone error means nothing."""
        return any(result.zones for result in self.results.values())

    @property
    def zone_error(self) -> float:
        """The share of all zones that are not in the driver's position."""
        zones = sum(result.zones for result in self.results.values())
        return sum(result.misplaced_zones for result in self.results.values()) / max(zones, 1)

    @property
    def order_agreement(self) -> float | None:
        """The mean of Kendall's τ: 1 is the drivers' order, 0 an unrelated one and −1 the reverse."""
        return self._mean("order_agreement")

    @property
    def same_legs(self) -> float | None:
        """The mean share of a driver's legs that the prediction also drives."""
        return self._mean("same_legs")

    @property
    def minutes(self) -> float | None:
        """The mean travel time of a predicted route."""
        return self._mean("minutes")

    @property
    def driver_minutes(self) -> float | None:
        """The mean travel time of a driver's route."""
        return self._mean("driver_minutes")

    def per_depot(self) -> dict[str, "Evaluation"]:
        """Returns an evaluation of each depot's valid results."""
        groups: dict[str, list[RouteResult]] = {}
        for result in self.results.values():
            groups.setdefault(result.route.depot, []).append(result)
        return {depot: replace(_collect(results), kind=self.kind) for depot, results in sorted(groups.items())}

    def to_json(self) -> dict[str, Any]:
        """Returns the figures as plain data, under the keys that `--json` prints."""
        return {
            "kind": self.kind,
            "score": self.score,
            "routes": self.routes,
            "interval": [self.interval.low, self.interval.high],
            "zone_error": self.zone_error if self.has_zones else None,
            "order_agreement": self.order_agreement,
            "same_legs": self.same_legs,
            "minutes": self.minutes,
            "driver_minutes": self.driver_minutes,
            "what_if": self.effects.to_json() if self.effects else None,
            "per_depot": {depot: part.score for depot, part in self.per_depot().items()},
            "per_route": self.per_route,
            "invalid": self.invalid,
            "notes": list(self.notes),
        }

    def to_frame(self) -> "DataFrame":
        """The measures of each route as a pandas DataFrame.

        Returns:
            One row for each route: `route_id`, `depot`, `date`, `stops` (the drop-offs), `score`, `zone_error`,
            `order_agreement`, `same_legs`, `minutes` and `driver_minutes`. A measure that a route lacks is NaN. If any
            proposal is invalid, the column `invalid` says why.
        """
        import pandas as pd

        measures = ["score", "zone_error", "order_agreement", "same_legs", "minutes", "driver_minutes"]
        rows: list[dict[str, Any]] = [
            {"route_id": name, "depot": result.route.depot, "date": result.route.date}
            | {"stops": result.route.drop_off_count}
            | {measure: getattr(result, measure) for measure in measures if result.zones or measure != "zone_error"}
            for name, result in self.results.items()
        ]
        rows += [
            {"route_id": name, "score": self.per_route.get(name), "invalid": why} for name, why in self.invalid.items()
        ]
        headings = ["route_id", "depot", "date", "stops", *measures, *["invalid"] * bool(self.invalid)]
        types = {"date": "datetime64[s]", "stops": "Int64", **dict.fromkeys(measures, "float64")}
        return pd.DataFrame(rows, columns=headings).astype(types)

    def _mean(self, measure: str) -> float | None:
        values = [value for result in self.results.values() if (value := getattr(result, measure)) is not None]
        return fmean(values) if values else None


def evaluate(model: Model, data: Dataset, *, threads: int | None = None, progress: Progress = silent) -> Evaluation:
    """Predict the test routes, and measure them against their drivers.

    Args:
        model: What `train` or `load_model` returned.
        data: The data set whose test routes are to be scored. Give `data.for_validation()` to tune.
        threads: How many threads to use, which changes no result; by default, one for each core.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.

    Returns:
        The figures. Their notes say if the model learned from any of these routes.

    Raises:
        InputError: No test route has a driver's sequence, or a solver is not installed.
    """
    return evaluate_again(model, data, FORGETFUL, threads, progress)


def evaluate_again(model: Model, data: Dataset, memory: Memory, threads: int | None, progress: Progress) -> Evaluation:
    """`evaluate`, without the work that `memory` has kept from other models. The result is the same."""
    data = model.without_corrected(model.adapt(data))
    predictor = Predictor(model, data, memory)
    evaluation = _evaluate(predictor, data, threads, progress, memory)
    effects = effects_of([result.prediction for result in evaluation.results.values()], model.settings, data)
    notes = (*predictor.notes(), *evaluation.notes, *effects.notes())
    return replace(evaluation, notes=notes, kind=model.kind.name, effects=effects)


def evaluate_shortest_tours(data: Dataset, *, threads: int | None = None, progress: Progress = silent) -> Evaluation:
    return _evaluate(shortest_tour, data, threads, progress)


def score_proposals(data: Dataset, proposals: Mapping[str, Sequence[str] | None]) -> Evaluation:
    """Score orders from elsewhere against the drivers, as the challenge does.

    Args:
        data: The data set whose test routes were ordered.
        proposals: Each route's stop ids in order, by route id. None stands for a proposal that could not be read.

    Returns:
        The figures, with the reason for each invalid proposal.

    Raises:
        InputError: No test route has a driver's sequence, or no proposal is valid.
    """
    routes, notes = _scorable(with_zones(data))
    results, invalid, charged = [], {}, {}
    for route in routes:
        if (fault := _fault(route, proposals)) is None:
            places = {stop: place for place, stop in enumerate(route.stop_ids)}
            sequence = np.array([places[stop] for stop in proposals[route.id] or ()])
            results.append(judge(Prediction(route, sequence), data.travel_times(route)))
        else:
            invalid[route.id] = fault
            if route.invalid_score is not None:
                charged[route.id] = route.invalid_score
    if not results and not charged:
        route_id, fault = next(iter(invalid.items()))
        raise InputError(f"No proposal is valid for the test routes of {data.name}. For example, {route_id} {fault}.")
    if charged:
        notes.append(f"invalid_sequence_scores.json gives the score of {counted(len(charged), 'invalid proposal')}.")
    if left_out := len(invalid) - len(charged):
        uncharged = counted(left_out, "invalid proposal")
        notes.append(f"The mean leaves out {uncharged}, which invalid_sequence_scores.json lacks.")
    if strangers := len(proposals.keys() - {route.id for route in data.test}):
        notes.append(f"Ignored {counted(strangers, 'proposal')} for routes that are not test routes of {data.name}.")
    valid = _collect(results)
    return Evaluation(valid.results, valid.per_route | charged, tuple(notes), invalid)


def judge(prediction: Prediction, times: FloatArray) -> RouteResult:
    route = prediction.route
    assert route.sequence is not None, "only routes with a driver's sequence can be scored"
    driven, predicted = route.sequence, prediction.sequence
    driver_zones = zoning_of(route).names(driver_order(route)) if any(route.zone_ids) else ()
    return RouteResult(
        prediction,
        amazon_score(driven, predicted, times, has_depot=route.has_depot),
        len(driver_zones),
        zone_error(driver_zones, prediction.zone_ids) if driver_zones else 0,
        route.total(driven, times),
        route.total(predicted, times),
        order_agreement(route.visits(driven), route.visits(predicted)),
        same_legs(driven, predicted),
    )


def _evaluate(
    propose: Callable[[Route, FloatArray], Prediction],
    data: Dataset,
    threads: int | None,
    progress: Progress,
    memory: Memory = FORGETFUL,
) -> Evaluation:
    routes, notes = _scorable(data)
    tally = Tally(progress, "Scoring", len(routes))

    def evaluate_route(route: Route) -> RouteResult:
        times = data.travel_times(route)
        prediction = propose(route, times)
        result = memory.recall(
            lambda: ("judged", data.fingerprint, route.id, prediction.sequence.tobytes()),
            lambda: judge(prediction, times),
        )
        tally.add()
        return replace(result, prediction=prediction)

    return _collect(thread_map(evaluate_route, routes, threads), notes)


def _scorable(data: Dataset) -> tuple[list[Route], list[str]]:
    routes = [route for route in data.test if route.sequence is not None]
    if not routes:
        raise InputError(
            f"{data.name} has no test route with a driver's sequence, so there is nothing to score against. "
            "Add model_score_inputs or more routes with a sequence, or use `invroute predict`."
        )
    notes = list(data.notes)
    if unscored := len(data.test) - len(routes):
        notes.append(f"Not scored: {counted(unscored, 'test route')} with no driver's sequence.")
    if data.synthetic:
        notes.append("These routes are synthetic: their scores say nothing about real drivers.")
    return routes, notes


def _collect(results: Sequence[RouteResult], notes: Sequence[str] = ()) -> Evaluation:
    by_route = {result.route.id: result for result in results}
    return Evaluation(by_route, {route: result.score for route, result in by_route.items()}, tuple(notes))


def _fault(route: Route, proposals: Mapping[str, Sequence[str] | None]) -> str | None:
    if route.id not in proposals:
        return "has no proposal"
    if (stops := proposals[route.id]) is None:
        return "does not give its stops the positions 0, 1, 2 and so on, each once"
    if unknown := set(stops).difference(route.stop_ids):
        return f"has a stop {min(unknown)!r} that is not on the route"
    if skipped := set(route.stop_ids).difference(stops):
        return f"skips the stop {min(skipped)!r}"
    if len(stops) != len(route.stop_ids):
        return "repeats a stop"
    return None if not route.has_depot or stops[0] == route.stop_ids[0] else "does not start at the depot"
