"""Ordering the stops of routes with any kind of model."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError
from invroute.lastmile.model import Model
from invroute.lastmile.solve_log import LoggedSolver, Solvers
from invroute.lastmile.zones.zoning import zoning_of
from invroute.parallel import thread_map
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.stop_table import as_planned, stop_frame
from invroute.solvers import get_solver

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Prediction:
    """An order for one route's stops.

    Args:
        route: The route that was ordered.
        sequence: The indices of its stops in the predicted order, from the depot if it has one, without the return.
        schematic: Whether the route's coordinates are only a drawing, as `Dataset.schematic` says.
    """

    route: Route = field(repr=False)
    sequence: IntArray
    schematic: bool = field(default=False, repr=False)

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


class Predictor:
    """A model with its solvers, ready for the routes of one data set."""

    def __init__(self, model: Model, data: Dataset) -> None:
        self._model, self._data = model, data
        settings = model.settings
        self._solvers = Solvers(
            *(LoggedSolver(name, settings.time_limit) for name in (settings.solver, settings.stop_solver))
        )

    def __call__(self, route: Route, times: FloatArray) -> Prediction:
        return replace(_in_place_order(self._order, route, times), schematic=self._data.schematic)

    def _order(self, route: Route, times: FloatArray) -> IntArray:
        return self._model.route_costs(self._data, route, times).order(self._solvers)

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
        The predictions by route id. Their notes say if the model learned from any of these routes.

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

    return Predictions(dict(thread_map(predict_route, data.test, threads)), (*predictor.notes(), *data.notes))


def shortest_tour(route: Route, times: FloatArray) -> Prediction:
    """The baseline that knows no zones and no drivers: the quickest tour that the native solver finds."""
    return _in_place_order(_quickest, route, times)


def _quickest(route: Route, times: FloatArray) -> IntArray:
    return route.from_tour(get_solver().solve(route.tour_matrix(times)).order)


def _in_place_order(order: Callable[[Route, FloatArray], IntArray], route: Route, times: FloatArray) -> Prediction:
    """Ids and rows often follow the driven order, so whatever orders a route sees it blind and sorted by place."""
    sorted_route, sorted_times, stops = route.blind().in_place_order(times)
    return Prediction(route, stops[order(sorted_route, sorted_times)])
