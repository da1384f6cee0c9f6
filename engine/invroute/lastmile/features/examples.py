"""Drivers' routes as examples for the learner: a tour through the zones, and a few runs of stops."""

from dataclasses import dataclass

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

RUNS_A_ROUTE = 2
_STOPS_A_RUN = 10
_MARGIN_PER_ROUTE_SKIPPED = 10.0
_MARGIN_PER_STOP_SKIPPED = 0.1


@dataclass(frozen=True, eq=False)
class DrivenTour:
    """A driver's order of some nodes, with the features of each move. It takes a quarter of an `Example`'s memory."""

    table: FeatureTable
    order: IntArray
    fixed_costs: FloatArray

    def example(self, problem: TourProblem) -> Example:
        return Example(problem, tour_edges(self.order), self.fixed_costs, features=self.table.dense())


def zone_tour(route: Route, times: FloatArray, history: History, settings: Settings, start: FloatArray) -> DrivenTour:
    """`start` holds the weights before training, by which a forbidden move is priced."""
    table, order, zones = feature_table(route, times, history), driver_order(route), zoning_of(route).labels
    fixed = -settings.margin * _MARGIN_PER_ROUTE_SKIPPED / len(order) * _skipped(order)
    if settings.area_penalty or settings.region_penalty or settings.difference_penalty:
        fixed += total_cost(penalty_parts(zones, history.scheme, settings))
    if settings.moves:
        parts = with_chosen_moves({"": table.costs(start) + fixed}, route.depot, zones, settings)
        fixed += parts.get(CHOSEN_MOVES, 0.0)
    return DrivenTour(table, order, fixed)


def stop_runs(route: Route, times: FloatArray, settings: Settings) -> list[DrivenTour]:
    """Runs of the driver's stops, spread evenly. Node 0 is left as a run's first stop and entered as its last."""
    assert route.sequence is not None, "training routes have a driver's sequence"
    path = route.path(route.sequence)
    size = min(_STOPS_A_RUN, len(path) - 1)
    order = np.arange(size)
    margins = -settings.margin * _MARGIN_PER_STOP_SKIPPED * _skipped(order)
    firsts = [(2 * run + 1) * (len(path) - size) // (2 * RUNS_A_ROUTE) for run in range(RUNS_A_ROUTE)]
    origins = path[[first + place for first in firsts for place in range(size)]]
    destinations = path[[first + (place or size) for first in firsts for place in range(size)]]
    features = stop_features(route, times, origins, destinations).transpose(1, 2, 0)
    runs = (slice(run * size, (run + 1) * size) for run in range(RUNS_A_ROUTE))
    return [DrivenTour(FeatureTable(features[run, run].astype(np.float32, "C")), order, margins) for run in runs]


def _skipped(order: IntArray) -> FloatArray:
    """How many of the driver's visits each move jumps over.

    The Amazon score charges for just this. Taking it off a rival's cost makes the learner keep a wider margin from
    rivals that would score badly.
    """
    places = order.argsort()
    skipped = np.maximum(abs(places[:, None] - places) - 1.0, 0.0)
    skipped[1:, 0] = len(order) - 1 - places[1:]
    return skipped
