"""Scoring predicted or proposed routes against the drivers'."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import fmean
from typing import Any

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.lastmile.model import Model
from invroute.lastmile.prediction import Prediction, Predictor, shortest_tour
from invroute.lastmile.zones.clustering import with_zones
from invroute.lastmile.zones.zoning import driver_order, zoning_of
from invroute.metrics import AmazonScore, Interval, amazon_score, mean_interval, zone_error
from invroute.parallel import thread_map
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.solvers.matrix import tour_cost
from invroute.wording import counted


@dataclass(frozen=True, eq=False)
class RouteResult:
    """One prediction beside its driver's route."""

    prediction: Prediction
    parts: AmazonScore
    zones: int
    misplaced_zones: int
    driver_seconds: float
    predicted_seconds: float

    @property
    def route(self) -> Route:
        return self.prediction.route

    @property
    def score(self) -> float:
        return self.parts.value

    @property
    def zone_error(self) -> float:
        return self.misplaced_zones / max(self.zones, 1)


@dataclass(frozen=True, eq=False)
class Evaluation:
    results: dict[str, RouteResult] = field(repr=False)
    per_route: dict[str, float] = field(repr=False)
    """Every score in the mean: the results', and those that the data set gives to invalid proposals."""
    notes: tuple[str, ...] = ()
    invalid: dict[str, str] = field(default_factory=dict)
    """Why each invalid proposal is so."""

    @property
    def score(self) -> float:
        return fmean(self.per_route.values())

    @property
    def routes(self) -> int:
        return len(self.per_route)

    @cached_property
    def interval(self) -> Interval:
        return mean_interval(self.per_route.values())

    @property
    def zone_error(self) -> float:
        """The share of all zones that are not in the driver's position."""
        zones = sum(result.zones for result in self.results.values())
        return sum(result.misplaced_zones for result in self.results.values()) / max(zones, 1)

    def per_depot(self) -> dict[str, "Evaluation"]:
        """The valid results of each depot."""
        groups: dict[str, list[RouteResult]] = {}
        for result in self.results.values():
            groups.setdefault(result.route.depot, []).append(result)
        return {depot: _collect(results) for depot, results in sorted(groups.items())}

    def to_json(self) -> dict[str, Any]:
        return {
            "score": self.score,
            "routes": self.routes,
            "interval": [self.interval.low, self.interval.high],
            "zone_error": self.zone_error if self.results else None,
            "per_depot": {depot: part.score for depot, part in self.per_depot().items()},
            "per_route": self.per_route,
            "invalid": self.invalid,
            "notes": list(self.notes),
        }


def evaluate(model: Model, data: Dataset, *, threads: int | None = None, progress: Progress = silent) -> Evaluation:
    """Predict the test routes, and score them against their drivers."""
    data = model.adapt(data)
    predictor = Predictor(model, data)
    evaluation = _evaluate(predictor, data, threads, progress)
    return replace(evaluation, notes=(*predictor.notes(), *evaluation.notes))


def evaluate_shortest_tours(data: Dataset, *, threads: int | None = None, progress: Progress = silent) -> Evaluation:
    return _evaluate(shortest_tour, data, threads, progress)


def score_proposals(data: Dataset, proposals: Mapping[str, Sequence[str] | None]) -> Evaluation:
    """Score stop ids in order, by route id, as the challenge does. None stands for an unreadable proposal."""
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
    driver_zones = zoning_of(route).names(driver_order(route))
    return RouteResult(
        prediction,
        amazon_score(route.sequence, prediction.sequence, times),
        len(driver_zones),
        zone_error(driver_zones, prediction.zone_ids),
        tour_cost(times, route.sequence),
        tour_cost(times, prediction.sequence),
    )


def _evaluate(
    propose: Callable[[Route, FloatArray], Prediction], data: Dataset, threads: int | None, progress: Progress
) -> Evaluation:
    routes, notes = _scorable(data)
    tally = Tally(progress, "Scoring", len(routes))

    def evaluate_route(route: Route) -> RouteResult:
        times = data.travel_times(route)
        result = judge(propose(route, times), times)
        tally.add()
        return result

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
    return None if stops[0] == route.stop_ids[0] else "does not start at the depot"
