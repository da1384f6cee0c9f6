"""The units of work behind the last-mile studies. Each returns rows of plain data."""

import math
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np

from invroute.arrays import FloatArray
from invroute.lastmile import Model, Settings, evaluate, train, train_by_epoch
from invroute.lastmile.paper.model import ZoneWeights
from invroute.lastmile.paper.weights import DepotWeights
from invroute.lastmile.zones.zoning import zoning_of
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.solvers import get_solver, warm_up
from invroute.solvers.workers import processor_seconds
from invroute.studies.study import Row
from invroute.tasks.local import advance


def learning_curve(data: Dataset, settings: Settings) -> list[Row]:
    """The test figures of the untrained model and after each epoch."""
    models = train_by_epoch(data, settings, threads=1, progress=_stop_if_cancelled)
    return [{"epoch": epoch, **_figures(model, data)} for epoch, model in enumerate(models)]


def trained(data: Dataset, settings: Settings) -> list[Row]:
    """The test figures after training, and how long the training took."""
    # Compiling and importing are no part of a solver's time.
    warm_up()
    get_solver(settings.solver).solve(np.random.default_rng(0).random((8, 8)))
    started = processor_seconds()
    model = train(data, settings, threads=1, progress=_stop_if_cancelled)
    seconds = processor_seconds() - started
    return [{"training_seconds": seconds, **_figures(model, data), "notes": " ".join(model.notes)}]


def under_noise(data: Dataset, settings: Settings, levels: tuple[float, ...]) -> list[Row]:
    """The test figures with Gaussian noise on θ, whose expected size is each level times the depot's mean weight."""
    learned = cast(ZoneWeights, train(data, settings, threads=1, progress=_stop_if_cancelled).costs).by_depot
    typical = {depot: mean_weight(weights) for depot, weights in learned.items()}
    rows = []
    for level in levels:
        sizes = {depot: level * weight for depot, weight in typical.items()}
        rows.append({"level": level, **_figures(Model(settings, NoisyWeights(learned, sizes, settings.seed)), data)})
    return rows


def day_by_day(data: Dataset, settings: Settings, checkpoints: int) -> list[Row]:
    """Continues one model on each day's routes in turn, and tests it on up to `checkpoints` of those days."""
    days = sorted({route.date for route in data.train if route.date})
    tested = set(np.linspace(0, len(days), checkpoints + 1).round().astype(int).tolist())
    model = train(data.with_routes((), ()), settings.online(), threads=1)
    rows = [{"day": 0, "routes_seen": 0, **_figures(model, data)}]
    seen = 0
    for number, day in enumerate(days, start=1):
        arrivals = [route for route in data.train if route.date == day]
        model = train(data.with_routes(arrivals, ()), previous=model, threads=1, progress=_stop_if_cancelled)
        seen += len(arrivals)
        if number in tested:
            rows.append({"day": number, "routes_seen": seen, **_figures(model, data)})
    return rows


@dataclass(frozen=True, eq=False)
class NoisyWeights(ZoneWeights):
    """Learned weights plus noise that belongs to each pair of zones, so every route meets the same noise."""

    sizes: Mapping[str, float]
    """The expected absolute value of each depot's noise."""
    seed: int

    def zone_costs(self, data: Dataset, route: Route, times: FloatArray, settings: Settings) -> dict[str, FloatArray]:
        parts = super().zone_costs(data, route, times, settings)
        if route.depot not in self.by_depot:
            return parts
        known = self.by_depot[route.depot].places
        places = np.array([known.get(zone, -1) for zone in zoning_of(route).labels])
        noise = np.zeros((len(places), len(places)))
        for row in np.flatnonzero(places >= 0):
            random = np.random.default_rng([self.seed, zlib.crc32(route.depot.encode()), places[row]])
            noise[row] = np.where(places >= 0, random.standard_normal(len(known))[places], 0.0)
        return {**parts, "Noise": noise * self.sizes[route.depot] * math.sqrt(math.pi / 2)}


def mean_weight(weights: DepotWeights) -> float:
    """The mean of the depot's whole matrix θ, which is never held at once."""
    count = len(weights.zones)
    start = sum(weights.start_of(origin * count + np.arange(count)).sum() for origin in range(count))
    return float(start + weights.changes.sum()) / count**2


def _figures(model: Model, data: Dataset) -> Row:
    evaluation = evaluate(model, data, threads=1, progress=_stop_if_cancelled)
    advance()
    return {"score": evaluation.score, "zone_error": evaluation.zone_error}


def _stop_if_cancelled(stage: str, done: int, total: int) -> None:
    advance(0)
