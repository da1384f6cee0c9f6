"""Drivers' routes as examples for the learner: a tour through the zones, and a few runs of stops."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.costs import total_cost
from invroute.lastmile.features.geometry import stop_features
from invroute.lastmile.features.history import History
from invroute.lastmile.features.table import FeatureTable, feature_table
from invroute.lastmile.settings import Settings
from invroute.lastmile.zones.penalties import CHOSEN_MOVES, penalty_parts, with_chosen_moves
from invroute.lastmile.zones.zoning import driver_order, zoning_of
from invroute.learning import Example
from invroute.problems.tour import TourProblem, tour_edges
from invroute.routes.route import Route

_RUNS_A_ROUTE = 2
_STOPS_A_RUN = 10
_MARGIN_PER_ROUTE_SKIPPED = 10.0
_MARGIN_PER_STOP_SKIPPED = 0.1


@dataclass(frozen=True, eq=False)
class ZoneTour:
    table: FeatureTable
    order: IntArray
    fixed_costs: FloatArray

    @classmethod
    def of(cls, route: Route, times: FloatArray, history: History, settings: Settings, start: FloatArray) -> "ZoneTour":
        """`start` holds the weights before training, by which a forbidden move is priced."""
        table, order, zones = feature_table(route, times, history), driver_order(route), zoning_of(route).labels
        fixed = total_cost(penalty_parts(zones, history.scheme, settings))
        fixed -= settings.margin * _MARGIN_PER_ROUTE_SKIPPED / len(order) * _skipped(order)
        if settings.moves:
            parts = with_chosen_moves({"": table.costs(start) + fixed}, route.depot, zones, settings)
            fixed += parts.get(CHOSEN_MOVES, 0.0)
        return cls(table, order, fixed)


class ZoneExamples(Sequence[Example]):
    """Spells out each example only when the learner asks for it, which takes a quarter of the memory."""

    def __init__(self, tours: Sequence[ZoneTour], problem: TourProblem) -> None:
        self._tours, self._problem = tours, problem

    def __len__(self) -> int:
        return len(self._tours)

    def __getitem__(self, index: Any) -> Any:
        tour = self._tours[index]
        return Example(self._problem, tour_edges(tour.order), tour.fixed_costs, features=tour.table.dense())


def stop_examples(route: Route, times: FloatArray, problem: TourProblem, settings: Settings) -> list[Example]:
    """Runs of the driver's stops, spread evenly. Node 0 is left as a run's first stop and entered as its last."""
    assert route.sequence is not None, "training routes have a driver's sequence"
    path = route.path(route.sequence)
    order = np.arange(min(_STOPS_A_RUN, len(path) - 1))
    margins = -settings.margin * _MARGIN_PER_STOP_SKIPPED * _skipped(order)
    examples = []
    for first in (np.arange(_RUNS_A_ROUTE) * 2 + 1) * (len(path) - len(order)) // (2 * _RUNS_A_ROUTE):
        run = path[first : first + len(order) + 1]
        features = np.stack(stop_features(route, times, run[:-1], np.append(run[-1], run[1:-1])), axis=-1)
        examples.append(Example(problem, tour_edges(order), margins, features=features))
    return examples


def _skipped(order: IntArray) -> FloatArray:
    """How many of the driver's visits each move jumps over.

    The Amazon score charges for just this. Taking it off a rival's cost makes the learner keep a wider margin from
    rivals that would score badly.
    """
    places = np.argsort(order)
    skipped = np.maximum(abs(places[:, None] - places) - 1.0, 0.0)
    skipped[1:, 0] = len(order) - 1 - places[1:]
    return skipped
