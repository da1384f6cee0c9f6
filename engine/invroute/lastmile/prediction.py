"""Steps 3 and 4 of the method: the zone order, then the stops along it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError
from invroute.lastmile.model import Model
from invroute.lastmile.solve_log import LoggedSolver
from invroute.lastmile.zones.penalties import total_cost
from invroute.lastmile.zones.zoning import zoning_of
from invroute.parallel import thread_map
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.solvers import get_solver


@dataclass(frozen=True, eq=False)
class Prediction:
    """An order for one route's stops."""

    route: Route = field(repr=False)
    sequence: IntArray
    """Places in the route's stops, from the depot and without the return."""

    @property
    def stop_ids(self) -> list[str]:
        return [self.route.stop_ids[stop] for stop in self.sequence.tolist()]

    @property
    def zone_ids(self) -> tuple[str, ...]:
        zoning = zoning_of(self.route)
        return zoning.names(zoning.visit_order(self.sequence))


@dataclass(frozen=True, eq=False)
class Predictions(Mapping[str, Prediction]):
    """Predictions by route id."""

    by_route: dict[str, Prediction] = field(repr=False)
    notes: tuple[str, ...] = ()

    def __getitem__(self, route_id: str) -> Prediction:
        return self.by_route[route_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self.by_route)

    def __len__(self) -> int:
        return len(self.by_route)


class Predictor:
    """A model with its solvers, ready for the routes of one data set."""

    def __init__(self, model: Model, data: Dataset) -> None:
        self._model, self._data = model, data
        self._zone_solver = LoggedSolver(model.settings.solver, model.settings.time_limit)
        self._stop_solver = LoggedSolver(model.settings.stop_solver, model.settings.time_limit)

    def __call__(self, route: Route, times: FloatArray) -> Prediction:
        return _in_place_order(self._order, route, times)

    def _order(self, route: Route, times: FloatArray) -> IntArray:
        zoning = zoning_of(route)
        zone_order = self._zone_solver.solve(total_cost(self._model.zone_costs(self._data, route, times))).order
        groups = [zoning.stops_in(zone) for zone in zone_order[1:]]
        return self._stop_solver.order_stops(self._model.costs.stop_costs(route, times), groups).order

    def notes(self) -> list[str]:
        return [
            *self._model.notes,
            *self._model.costs.notes(self._data),
            *self._zone_solver.notes("Zone orders"),
            *self._stop_solver.notes("Stop orders"),
        ]


def predict(model: Model, data: Dataset, *, threads: int | None = None, progress: Progress = silent) -> Predictions:
    """Order the stops of every test route. Drivers' sequences play no part."""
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

    return Predictions(dict(thread_map(predict_route, data.test, threads)), (*predictor.notes(), *data.notes))


def shortest_tour(route: Route, times: FloatArray) -> Prediction:
    """The baseline that knows no zones and no drivers: the quickest tour that the native solver finds."""
    return _in_place_order(lambda _, seconds: get_solver().solve(seconds).order, route, times)


def _in_place_order(order: Callable[[Route, FloatArray], IntArray], route: Route, times: FloatArray) -> Prediction:
    """Ids and rows often follow the driven order, so whatever orders a route sees it blind and sorted by place."""
    sorted_route, sorted_times, stops = route.blind().in_place_order(times)
    return Prediction(route, stops[order(sorted_route, sorted_times)])
