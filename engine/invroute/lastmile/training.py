"""Training any kind of model on a data set."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from invroute.errors import InputError
from invroute.lastmile.costs import LearnedCosts
from invroute.lastmile.evaluation import evaluate
from invroute.lastmile.fitting import TrainingRun, fit_step_by_step
from invroute.lastmile.kinds import kind_of
from invroute.lastmile.model import Model, route_digest
from invroute.lastmile.settings import Settings
from invroute.lastmile.solve_log import LoggedSolver
from invroute.lastmile.zones.clustering import with_zones
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.routes.splits import by_depot
from invroute.solvers import get_solver


def train(
    data: Dataset,
    settings: Settings | None = None,
    *,
    previous: Model | None = None,
    threads: int | None = None,
    progress: Progress = silent,
) -> Model:
    """Learn from the training routes of a data set.

    Args:
        data: The routes. Its test routes play no part.
        settings: The kind of model and how to train it; by default, the paper's.
        previous: A model to continue. Without `settings`, that makes one update on each route, oldest first.
        threads: How many threads to use, which changes no result; by default, one for each core.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.

    Returns:
        The trained model.

    Raises:
        InputError: `previous` is of another kind, or a solver is not installed.
    """
    for model in train_by_epoch(data, settings, previous=previous, threads=threads, progress=progress):  # noqa: B007
        pass
    return model


def train_by_epoch(
    data: Dataset,
    settings: Settings | None = None,
    *,
    previous: Model | None = None,
    threads: int | None = None,
    progress: Progress = silent,
) -> Iterator[Model]:
    """Learn as `train` does, and show the way there.

    Args:
        data: The routes. Its test routes play no part.
        settings: The kind of model and how to train it; by default, the paper's.
        previous: A model to continue. Without `settings`, that makes one update on each route, oldest first.
        threads: How many threads to use, which changes no result; by default, one for each core.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.

    Returns:
        An iterator over the untrained model, then the model after each epoch.

    Raises:
        InputError: `previous` is of another kind, or a solver is not installed.
    """
    settings = settings or (previous.settings.online() if previous else Settings())
    kind = kind_of(settings)
    if previous and (previous.kind.load != kind.load or previous.settings.start != settings.start):
        raise InputError(
            f"The saved model is {previous.settings.model!r} with a {previous.settings.start} start, "
            "and can only continue as such. Leave the model and the start as they are, or train afresh."
        )
    # Training is handed no test route, so it cannot learn from one.
    data = data.for_validation() if settings.patience else data.with_routes(data.train, ())
    if previous:
        data = previous.adapt(data)
    elif kind.orders_zones:
        data = with_zones(data)
    taught = data.with_routes(share_of(data.train, settings), data.test)
    solver = LoggedSolver(settings.solver, settings.time_limit)
    get_solver(settings.stop_solver)  # A missing solver should fail now, not after training.
    centres = {**(previous.zone_centres if previous else {}), **data.zone_centres} if kind.orders_zones else {}
    known_before = previous.learned_from if previous else frozenset()
    known_after = known_before.union(map(route_digest, taught.train))
    corrected = previous.corrected if previous else frozenset()
    losses: list[float] = []

    def model_of(costs: LearnedCosts) -> Model:
        notes, known = tuple(solver.notes("Training")), known_after if losses else known_before
        return Model(settings, costs, tuple(losses), notes, data.zone_scheme, centres, known, corrected)

    def mean_score(costs: LearnedCosts, routes: Sequence[Route]) -> float:
        plain = replace(model_of(costs).but(habit=1.0, rules=()), corrected=frozenset())
        return evaluate(plain, data.with_routes((), routes), threads=1).score

    run = TrainingRun(taught, settings, solver, previous.costs if previous else None, threads, progress)
    for loss, costs in kind.fit(run, mean_score) if kind.fit else fit_step_by_step(kind.trainer(run), run, mean_score):
        if loss is not None:
            losses.append(loss)
        yield model_of(costs)


def share_of(routes: Sequence[Route], settings: Settings) -> list[Route]:
    """A seeded part of each depot's routes, oldest first. A larger share contains every smaller one."""
    chosen = []
    for group in by_depot(routes).values():
        count = math.ceil(round(settings.share * len(group), 9))
        chosen += [
            group[place] for place in sorted(np.random.default_rng(settings.seed).permutation(len(group))[:count])
        ]
    return chosen
