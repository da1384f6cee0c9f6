"""Step 2 of the method: learning each depot's weights on the tours through its routes' zones."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile.costs import total_cost
from invroute.lastmile.fitting import Epochs, MeanScore, TrainingRun
from invroute.lastmile.nodes import OPEN_END
from invroute.lastmile.paper.model import DISTANCE, ZoneWeights
from invroute.lastmile.paper.shortcut import tour_shortcut
from invroute.lastmile.paper.weights import DepotWeights, starting_weights
from invroute.lastmile.settings import Settings
from invroute.lastmile.zones.penalties import CHOSEN_MOVES, penalty_parts, with_chosen_moves
from invroute.lastmile.zones.zoning import SAME_PLACE_DEGREES, driver_order, zoning_of
from invroute.learning import Example, Learner, Step
from invroute.learning.learner import Validator
from invroute.parallel import thread_map
from invroute.problems.tour import TourProblem, tour_edges
from invroute.progress import Tally
from invroute.routes.route import Route
from invroute.routes.splits import by_depot
from invroute.routes.zone_ids import ZoneScheme
from invroute.solvers.base import TourSolver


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
        self._base = _first_weights(routes, settings) if previous is None else _extended(previous, routes)
        places = self._base.places
        keys = [self._base.keys(np.array([places[zone] for zone in zoning_of(route).labels])) for route in routes]
        self._pairs, slots = np.unique(np.concatenate([*keys, self._base.pairs], axis=None), return_inverse=True)
        positions = np.split(slots, np.cumsum([matrix.size for matrix in keys]))[:-1]
        self._start = self._base.start_of(self._pairs)
        problem = TourProblem(solver)
        tours = [driver_order(route) for route in routes]
        self.examples = [
            Example(problem, tour_edges(tour), _fixed_costs(route, scheme, settings), own.reshape(len(tour), -1))
            for route, tour, own in zip(routes, tours, positions, strict=True)
        ]
        self._shortcut = tour_shortcut(self.examples, tours, settings, solver)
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
        changed = np.abs(changes) > 1e-15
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


def _fixed_costs(route: Route, scheme: ZoneScheme, settings: Settings) -> FloatArray:
    zoning = zoning_of(route)
    parts = penalty_parts(zoning.labels, scheme, settings)
    if not settings.moves:
        return total_cost(parts)
    with_moves = with_chosen_moves({DISTANCE: starting_weights(zoning), **parts}, route.depot, zoning.labels, settings)
    return total_cost(parts) + with_moves.get(CHOSEN_MOVES, 0.0)


def _zone_centres(routes: Sequence[Route]) -> dict[str, FloatArray]:
    """The mean of each zone's stops over all routes."""
    zonings = [zoning_of(route) for route in routes]
    zones, slots = np.unique([zone for zoning in zonings for zone in zoning.labels], return_inverse=True)
    sizes = np.maximum(np.concatenate([zoning.sizes for zoning in zonings]), 1)  # A dummy depot holds no stop.
    centres = np.concatenate([zoning.centres for zoning in zonings])
    totals = np.column_stack([np.bincount(slots, sizes * axis) for axis in centres.T])
    return dict(zip(zones.tolist(), totals / np.bincount(slots, sizes)[:, None], strict=True))


def _first_weights(routes: Sequence[Route], settings: Settings) -> DepotWeights:
    centres = _zone_centres(routes)
    uniform = None
    if settings.start == "uniform":
        # A typical distance keeps the step size meaningful, and comparable with the Euclidean start's.
        uniform = float(np.mean([starting_weights(zoning_of(route)).mean() for route in routes]))
    return DepotWeights(tuple(centres), np.array(list(centres.values())), np.zeros(0, np.int64), np.zeros(0), uniform)


def _extended(previous: DepotWeights, routes: Sequence[Route]) -> DepotWeights:
    """Saved weights with the new routes' zones added. An id that now names another place starts afresh."""
    centres = dict(zip(previous.zones, previous.centres, strict=True))
    moved = []
    for zone, centre in _zone_centres(routes).items():
        if np.linalg.norm(centres.setdefault(zone, centre) - centre) > SAME_PLACE_DEGREES and zone != OPEN_END:
            centres[zone] = centre
            moved.append(previous.places[zone])
    origins, destinations = np.divmod(previous.pairs, len(previous.zones))
    kept = ~(np.isin(origins, moved) | np.isin(destinations, moved))
    pairs = origins[kept] * len(centres) + destinations[kept]
    return DepotWeights(
        tuple(centres), np.array(list(centres.values())), pairs, previous.changes[kept], previous.uniform
    )
