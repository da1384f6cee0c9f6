"""Training on a real depot, told like Figure 2: the nodes are a route's zones, and the expert is its driver."""

import math

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.lastmile import Settings
from invroute.lastmile.features.training import FeatureTrainer
from invroute.lastmile.paper.training import DepotTrainer
from invroute.lastmile.training import share_of
from invroute.lastmile.zones.clustering import with_zones
from invroute.lastmile.zones.zoning import KM_PER_DEGREE, driver_order, zoning_of
from invroute.learning import Step
from invroute.problems.tour import tour_order
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.solvers import get_solver
from invroute.teaching.story import Board, Change, Frame, Story, Weight
from invroute.wording import counted, short_route_id

MAX_FRAMES = 450
"""All frames go to the browser at once. Longer training is shown at even intervals."""
_METRES_A_DEGREE = 1000 * KM_PER_DEGREE


def depot_story(
    data: Dataset, depot: str, settings: Settings, follow: str | None = None, progress: Progress = silent
) -> Story:
    """Every update of the depot's training or, with `follow`, only those on the training route of that id."""
    routes = share_of(with_zones(data.select([depot])).train, settings)
    if not routes:
        raise InputError(f"Depot {depot} has no training routes, so there is no training to show. Choose another.")
    settings, solver = settings.but(patience=None), get_solver(settings.solver)
    in_metres = settings.model != "features"
    trainer: DepotTrainer | FeatureTrainer
    if in_metres:
        trainer = DepotTrainer(routes, data.zone_scheme, settings, solver)
    else:
        trainer = FeatureTrainer(data.with_routes(routes, ()), settings, solver)
        routes = trainer.routes
    total = settings.epochs * len(routes)
    stride = math.ceil((total if follow is None else settings.epochs) / MAX_FRAMES)
    tally = Tally(progress, "Training", total)
    theta = trainer.learner.theta
    start, before = theta.copy(), theta.copy()
    boards: dict[int, int] = {}
    frames = []
    seen = 0
    for number, step in enumerate(trainer.steps(), start=1):
        route = routes[step.index]
        if follow in (None, route.id):
            if seen % stride == 0:
                title = f"Epoch {step.epoch}, update {number:,} of {total:,}"
                board = boards.setdefault(step.index, len(boards))
                first, then, now = (step.example.costs(weights) for weights in (start, before, theta))
                frames.append(_frame(board, title, step, then - first, now - then, in_metres))
            seen += 1
        places = slice(None) if step.example.positions is None else step.example.positions
        before[places] = theta[places]
        tally.add()
    if not frames:
        subject = "any route" if follow is None else f"the route {follow}"
        raise InputError(f"Training with these settings never learns from {subject}. Add epochs, or use more routes.")
    title = f"{depot}{' (synthetic)' if data.synthetic else ''}: {counted(len(routes), 'training route')}"
    if stride > 1:
        title += f", one update in {stride} shown"
    return Story(title, [_board(routes[index]) for index in boards], frames, on_map=True, in_metres=in_metres)


def _board(route: Route) -> Board:
    zoning = zoning_of(route)
    stops = tuple(route.coordinates[zoning.stops_in(zone)] for zone in range(len(zoning.zones)))
    labels = ("Depot", *zoning.zones[1:])
    return Board(short_route_id(route.id), labels, zoning.centres, [driver_order(route)[1:].tolist()], stops=stops)


def _most_changed(learned: FloatArray) -> list[Weight]:
    """A feature's weight changes the cost of every move, so each zone shows only its most cheapened way out."""
    learned = learned + np.diag(np.full(len(learned), np.inf))
    return [
        Weight(a, b, round(float(learned[a, b]), 2))
        for a, b in enumerate(learned.argmin(axis=1).tolist())
        if learned[a, b] < 0
    ]


def _frame(board: int, title: str, step: Step, learned: FloatArray, moved: FloatArray, in_metres: bool) -> Frame:
    gradient = step.subgradient
    if in_metres:
        learned, moved = learned * _METRES_A_DEGREE, moved * _METRES_A_DEGREE
        weights = [Weight(a, b, round(learned[a, b])) for a, b in np.argwhere(abs(learned) >= 0.5).tolist()]
    else:
        weights = _most_changed(learned)
    changes = [
        Change(a, b, int(gradient[a, b]), round(float(moved[a, b]), 1 if in_metres else 2))
        for a, b in np.argwhere(gradient).tolist()
    ]
    # Every tour has as many moves as zones, so red and green are equal in number.
    wrong, moves = len(changes) // 2, len(gradient)
    cheaper = sum(weight.value < 0 for weight in weights)
    captions = (
        f"{cheaper} cheaper, {len(weights) - cheaper} dearer" if weights else "Nothing learned here yet",
        f"{moves - wrong} of {moves} moves are the driver's",
        f"{wrong} up, {wrong} down" if changes else "Nothing to change",
    )
    sentence = "No other zone order comes close to this driver's, so nothing is red or green and no weight moves."
    if changes:
        rival = f"The strongest rival differs from this driver's zone order in {wrong} of {moves} moves"
        if backwards := int(np.vdot(gradient.T < 0, step.example.expert)):
            rival += f" ({backwards} just reversed)"
        if in_metres:
            sentence = (
                f"{rival}, so its red moves get dearer and the driver's green ones cheaper, "
                f"by up to {abs(moved).max():,.0f} m each."
            )
        else:
            sentence = f"{rival}, so the features of its red moves get dearer and those of the green ones cheaper."
    return Frame(board, title, weights, [tour_order(step.rival)[1:].tolist()], changes, step.loss, sentence, captions)
