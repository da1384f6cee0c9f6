"""Step 2 of the method: learning each depot's weights on the tours through its routes' zones."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.lastmile.fitting import Epochs, MeanScore, TrainingRun
from invroute.lastmile.nodes import OPEN_END, Nodes
from invroute.lastmile.paper.model import DISTANCE, ZoneWeights
from invroute.lastmile.paper.shortcut import tour_shortcut
from invroute.lastmile.paper.weights import DepotWeights, starting_weights
from invroute.lastmile.settings import Settings
from invroute.lastmile.zones.penalties import CHOSEN_MOVES, numbered_addresses, penalties_between, with_chosen_moves
from invroute.lastmile.zones.zoning import SAME_PLACE_DEGREES, driver_order, zoning_of
from invroute.learning import Example, Learner, Step
from invroute.learning.example import LazyExamples
from invroute.learning.learner import Validator
from invroute.parallel import thread_map
from invroute.problems.tour import TourProblem, tour_edges
from invroute.progress import Tally
from invroute.routes.route import Route
from invroute.routes.splits import by_depot
from invroute.routes.zone_ids import ZoneScheme
from invroute.solvers.base import TourSolver
from invroute.solvers.descent import pack_tours
from invroute.solvers.native import NativeSolver

_LARGEST_TABLE = 10_000_000
"""Up to this key, marking keys in a table is quicker than sorting them."""


class DepotTrainer:
    """The learner on one depot's routes. θ covers only the pairs of zones that share a route."""

    def __init__(
        self,
        routes: Sequence[Route],
        scheme: ZoneScheme,
        settings: Settings,
        solver: TourSolver,
        previous: DepotWeights | None = None,
    ) -> None:
        self.routes = routes
        zonings = list(map(zoning_of, routes))
        centres = _zone_centres(zonings)
        self._base = _first_weights(zonings, centres, settings) if previous is None else _extended(previous, centres)
        keys = self._base.keys_on(zonings)
        self._pairs, positions = _distinct(np.concatenate([keys, self._base.pairs]))
        positions = positions[: len(keys)]
        self._start = self._base.start_of(self._pairs)
        tours = pack_tours(
            list(map(driver_order, routes)),
            positions,
            _pair_penalties(self._base, self._pairs, zonings, scheme, settings)[positions],
            NativeSolver(settings.time_limit),
        )
        for index, route in enumerate(routes if settings.moves else ()):
            _add_chosen_moves(tours.example(index)[2], route, settings)

        def example(index: int) -> Example:
            order, places, penalties = tours.example(index)
            return Example(TourProblem(solver), tour_edges(order), penalties, places)

        self.examples = LazyExamples(len(routes), example)
        self._shortcut = tour_shortcut(tours, settings, solver)
        theta = self._start + self._base.change_of(self._pairs)
        self.learner = Learner(np.maximum(theta, 0.0) if settings.nonnegative else theta, settings)

    @classmethod
    def of(cls, run: TrainingRun) -> "DepotTrainer":
        """For a run on a single depot."""
        previous = run.previous.by_depot.get(run.data.train[0].depot) if run.previous else None
        return cls(run.data.train, run.data.zone_scheme, run.settings, run.solver, previous)

    def steps(self, validate: Validator | None = None) -> Iterator[Step]:
        """A step's `index` is its route's place in `routes`; its matrices are over that route's zoning."""
        return self.learner.steps(self.examples, validate)

    def strides(self, validate: Validator | None = None) -> Iterator[tuple[int, bool]]:
        return self.learner.strides(self.examples, validate, self._shortcut)

    def weights(self, theta: FloatArray | None = None) -> DepotWeights:
        """θ in the form that predicts; by default, what training would return now."""
        changes = (self.learner.weights if theta is None else theta) - self._start
        changed = (np.abs(changes) > 1e-15).nonzero()[0]
        return replace(self._base, pairs=self._pairs[changed], changes=changes[changed])

    def costs(self, theta: FloatArray | None = None) -> ZoneWeights:
        return ZoneWeights({self.routes[0].depot: self.weights(theta)})


def fit_zone_weights(run: TrainingRun, mean_score: MeanScore) -> Epochs:
    """The mean loss and the costs at the start and after each epoch, with the depots spread over threads."""
    data, settings = run.data, run.settings
    earlier = dict(run.previous.by_depot) if run.previous else {}
    held_out = by_depot(data.test)
    # The largest depot first, so that threads finish together.
    histories = dict(sorted(by_depot(data.train).items(), key=lambda entry: -len(entry[1])))
    tally = Tally(run.progress, "Training", settings.epochs * len(data.train))

    def validator(depot: str) -> Validator | None:
        if not settings.patience:
            return None
        routes = held_out.get(depot, histories[depot])
        return lambda theta: mean_score(trainers[depot].costs(theta), routes)

    def run_epoch(depot: str) -> bool:
        for steps, ends_epoch in strides[depot]:
            tally.add(steps)
            if ends_epoch:
                return True
        return False

    def costs() -> ZoneWeights:
        return ZoneWeights(dict(sorted((earlier | {depot: trainers[depot].weights() for depot in trainers}).items())))

    # In one thread: this is all Python, and threads would only queue for the GIL.
    trainers = {
        depot: DepotTrainer(routes, data.zone_scheme, settings, run.solver, earlier.get(depot))
        for depot, routes in histories.items()
    }
    strides = {depot: trainer.strides(validator(depot)) for depot, trainer in trainers.items()}
    yield None, costs()
    while any(thread_map(run_epoch, trainers, run.threads)):
        losses = [trainer.learner.losses[-1] * len(trainer.routes) for trainer in trainers.values()]
        yield sum(losses) / len(data.train), costs()


def _distinct(keys: IntArray) -> tuple[IntArray, IntArray]:
    """The sorted distinct keys, and each key's place among them."""
    if keys.max() > _LARGEST_TABLE:
        return np.unique(keys, return_inverse=True)
    present = np.zeros(keys.max() + 1, bool)
    present[keys] = True
    places = np.empty(len(present), np.int32)
    distinct = present.nonzero()[0]
    places[distinct] = np.arange(len(distinct))
    return distinct, places[keys].astype(np.int64)


def _pair_penalties(
    weights: DepotWeights, pairs: IntArray, zonings: Sequence[Nodes], scheme: ZoneScheme, settings: Settings
) -> FloatArray:
    """M on each of these keys. Moves from and to a route's first node, which is no zone, get none."""
    addresses = numbered_addresses(weights.zones, scheme)
    is_zone = np.ones(len(weights.zones), bool)
    is_zone[[weights.places[label] for label in {zoning.labels[0] for zoning in zonings}]] = False
    origins, destinations = weights.ends(pairs)
    area, region, difference = penalties_between(addresses.take(origins, 1), addresses.take(destinations, 1), settings)
    return (area + region + difference) * (is_zone[origins] & is_zone[destinations])


def _add_chosen_moves(penalties: FloatArray, route: Route, settings: Settings) -> None:
    zoning = zoning_of(route)
    parts = with_chosen_moves({DISTANCE: starting_weights(zoning), "": penalties}, route.depot, zoning.labels, settings)
    penalties += parts.get(CHOSEN_MOVES, 0.0)


def _zone_centres(zonings: Sequence[Nodes]) -> dict[str, FloatArray]:
    """The mean of each zone's stops over all routes."""
    labels = [zone for zoning in zonings for zone in zoning.labels]
    places = {zone: place for place, zone in enumerate(sorted(set(labels)))}
    slots = np.fromiter(map(places.__getitem__, labels), np.int64, len(labels))
    sizes = np.maximum(np.concatenate([zoning.sizes for zoning in zonings]), 1)  # A dummy depot holds no stop.
    centres = np.concatenate([zoning.centres for zoning in zonings])
    totals = np.column_stack([np.bincount(slots, sizes * axis) for axis in centres.T])
    return dict(zip(places, totals / np.bincount(slots, sizes)[:, None], strict=True))


def _first_weights(zonings: Sequence[Nodes], centres: Mapping[str, FloatArray], settings: Settings) -> DepotWeights:
    uniform = None
    if settings.start == "uniform":
        # A typical distance keeps the step size meaningful, and comparable with the Euclidean start's.
        uniform = float(np.mean([starting_weights(zoning).mean() for zoning in zonings]))
    return DepotWeights(tuple(centres), np.array(list(centres.values())), np.zeros(0, np.int64), np.zeros(0), uniform)


def _extended(previous: DepotWeights, new_centres: Mapping[str, FloatArray]) -> DepotWeights:
    """Saved weights with the new routes' zones added. An id that now names another place starts afresh."""
    centres = dict(zip(previous.zones, previous.centres, strict=True))
    moved = []
    for zone, centre in new_centres.items():
        if np.linalg.norm(centres.setdefault(zone, centre) - centre) > SAME_PLACE_DEGREES and zone != OPEN_END:
            centres[zone] = centre
            moved.append(previous.places[zone])
    origins, destinations = previous.ends(previous.pairs)
    kept = ~(np.isin(origins, moved) | np.isin(destinations, moved))
    pairs = origins[kept] * len(centres) + destinations[kept]
    return DepotWeights(
        tuple(centres), np.array(list(centres.values())), pairs, previous.changes[kept], previous.uniform
    )
