"""Training on a real depot, told like Figure 2: the nodes are zones or stops, and the expert is its driver."""

import math

import numpy as np

from invroute.arrays import FloatArray
from invroute.errors import InputError
from invroute.lastmile import Settings
from invroute.lastmile.fitting import TrainingRun
from invroute.lastmile.kinds import Kind, kind_of
from invroute.lastmile.training import share_of
from invroute.lastmile.zones.clustering import with_zones
from invroute.learning import Step
from invroute.problems.tour import tour_order
from invroute.progress import Progress, Tally, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.solvers import get_solver
from invroute.teaching.story import Board, Change, Frame, Story, Weight
from invroute.wording import counted, short_route_id

MAX_FRAMES = 450
MAX_NODES = 14_000
"""Summed over the frames, which all go to the browser at once. Longer training is shown at even intervals."""


def depot_story(
    data: Dataset, depot: str, settings: Settings, follow: str | None = None, progress: Progress = silent
) -> Story:
    """Train a model on one depot, and keep its updates as the frames of an animation.

    Args:
        data: The routes.
        depot: The depot to train on.
        settings: The kind of model and how to train it. Stopping early is left out.
        follow: The id of one training route, to show only the updates on that route.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.

    Returns:
        The story. Long training is shown at even intervals.

    Raises:
        InputError: The depot is unknown, or training would make no update to show.
    """
    kind, settings, data = kind_of(settings), settings.but(patience=None), data.select([depot])
    data = with_zones(data) if kind.orders_zones else data
    if not data.train:
        raise InputError(f"Depot {depot} has no training routes, so there is no training to show. Choose another.")
    taught = data.with_routes(share_of(data.train, settings), ())
    trainer = kind.trainer(TrainingRun(taught, settings, get_solver(settings.solver)))
    routes = trainer.routes
    total = settings.epochs * len(routes)
    nodes = sum(len(kind.nodes(route).labels) for route in routes) / max(len(routes), 1)
    most_frames = min(MAX_FRAMES, MAX_NODES / max(nodes, 1))
    stride = math.ceil((total if follow is None else settings.epochs) / most_frames)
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
                frames.append(_frame(board, title, step, then - first, now - then, kind))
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
    shown = [_board(routes[index], kind) for index in boards]
    return Story(title, shown, frames, on_map=True, in_metres=kind.unit.metres is not None, noun=kind.noun)


def _board(route: Route, kind: Kind) -> Board:
    assert route.sequence is not None, "training routes have a driver's sequence"
    nodes = kind.nodes(route)
    stops = tuple(route.coordinates[nodes.stops_in(node)] for node in range(len(nodes.labels)))
    labels = ("Depot" if route.has_depot else "Start or end", *nodes.labels[1:])
    expert = [nodes.visit_order(route.sequence)[1:].tolist()]
    return Board(short_route_id(route.id), labels, nodes.centres, expert, stops=stops, has_depot=route.has_depot)


def _most_changed(learned: FloatArray) -> list[Weight]:
    """A feature's weight changes the cost of every move, so each node shows only its most cheapened way out."""
    learned = learned + np.diag(np.full(len(learned), np.inf))
    return [
        Weight(a, b, round(float(learned[a, b]), 2))
        for a, b in enumerate(learned.argmin(axis=1).tolist())
        if learned[a, b] < 0
    ]


def _frame(board: int, title: str, step: Step, learned: FloatArray, moved: FloatArray, kind: Kind) -> Frame:
    gradient, in_metres = step.subgradient, kind.unit.metres is not None
    if kind.unit.metres is not None:
        learned, moved = learned * kind.unit.metres, moved * kind.unit.metres
        weights = [Weight(a, b, round(learned[a, b])) for a, b in np.argwhere(abs(learned) >= 0.5).tolist()]
    else:
        weights = _most_changed(learned)
    changes = [
        Change(a, b, int(gradient[a, b]), round(float(moved[a, b]), 1 if in_metres else 2))
        for a, b in np.argwhere(gradient).tolist()
    ]
    # Every tour has as many moves as nodes, so red and green are equal in number.
    wrong, moves = len(changes) // 2, len(gradient)
    cheaper = sum(weight.value < 0 for weight in weights)
    captions = (
        f"{cheaper} cheaper, {len(weights) - cheaper} dearer" if weights else "Nothing learned here yet",
        f"{moves - wrong} of {moves} moves are the driver's",
        f"{wrong} up, {wrong} down" if changes else "Nothing to change",
    )
    sentence = (
        f"No other {kind.noun} order comes close to this driver's, so nothing is red or green and no weight moves."
    )
    if changes:
        rival = f"The strongest rival differs from this driver's {kind.noun} order in {wrong} of {moves} moves"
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
