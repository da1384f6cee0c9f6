"""Training any kind of model on a data set."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from invroute.errors import InputError
from invroute.lastmile.costs import Assignment, CostModel
from invroute.lastmile.evaluation import evaluate
from invroute.lastmile.kinds import KINDS
from invroute.lastmile.model import Model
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
    """Learn from the training routes. With `previous`, continue that model; by default, online."""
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
    """The untrained model, then the model after each epoch."""
    settings = settings or (previous.settings.online() if previous else Settings())
    kind = KINDS[settings.model]
    if previous and (KINDS[previous.settings.model] is not kind or previous.settings.start != settings.start):
        raise InputError(
            f"The saved model is {previous.settings.model!r} with a {previous.settings.start} start, "
            "and can only continue as such. Leave the model and the start as they are, or train afresh."
        )
    # Training is handed no test route, so it cannot learn from one.
    data = data.for_validation() if settings.patience else data.with_routes(data.train, ())
    data = previous.adapt(data) if previous else with_zones(data)
    centres = {**(previous.zone_centres if previous else {}), **data.zone_centres}
    solver = LoggedSolver(settings.solver, settings.time_limit)
    get_solver(settings.stop_solver)  # A missing solver should fail now, not after training.
    losses: list[float] = []

    def model_of(costs: CostModel) -> Model:
        return Model(settings, costs, tuple(losses), tuple(solver.notes("Training")), data.zone_scheme, centres)

    def rate(costs: CostModel, rated: Sequence[Route]) -> float:
        return evaluate(model_of(costs), data.with_routes((), rated), threads=1).score

    taught = data.with_routes(share_of(data.train, settings), data.test)
    assignment = Assignment(taught, settings, solver, previous.costs if previous else None, rate, threads, progress)
    for loss, costs in kind.fit(assignment):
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
