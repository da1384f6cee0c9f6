"""The learner's updates on a route that a user corrected."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from invroute.arrays import FloatArray, IntArray
from invroute.errors import InputError, require_number
from invroute.lastmile.fitting import TrainingRun
from invroute.lastmile.model import Model, route_digest
from invroute.lastmile.nodes import Nodes
from invroute.lastmile.prediction import Prediction, Predictor
from invroute.lastmile.settings import Settings
from invroute.lastmile.training import train
from invroute.learning import Step
from invroute.progress import Progress, silent
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.solvers import get_solver
from invroute.wording import counted

MOST_UPDATES = 50
_GENTLE_UPDATES, _GENTLE_GROWTH, _FIRM_GROWTH = 16, 1.25, 2.0
"""Weights that all moves share get only the gentle updates, since more would spoil the other routes. A weight that
belongs to one move harms little, and has to outgrow the paper's penalties, which are 2,000 steps high."""
_LARGEST_STEP = 1e9


@dataclass(frozen=True, eq=False)
class Lesson:
    """What `teach` returns.

    Args:
        model: The corrected model. The one that was taught is left as it was.
        prediction: The corrected model's own order for the route, before any habit or rules.
        updates: How many times the learner updated.
        missed_before: How many of the correction's moves between zones, or between stops, the old prediction lacked.
        missed_after: The same for the new prediction.
        nodes: The route's zones or stops.
        subgradient: The first update's g between `nodes`: below 0 a move got dearer, and above 0 cheaper.
    """

    model: Model = field(repr=False)
    prediction: Prediction = field(repr=False)
    updates: int
    missed_before: int
    missed_after: int
    nodes: Nodes = field(repr=False)
    subgradient: FloatArray = field(repr=False)

    def in_words(self) -> str:
        """Returns a sentence or two on how far the model now follows the correction."""
        noun = self.model.kind.noun
        if not self.missed_before:
            return (
                f"The model learns the order of {noun}s, and it already predicts them in the corrected order. "
                f"Move a whole {noun} to teach it something."
            )
        after = f"After {counted(self.updates, 'update')}, the model"
        if not self.missed_after:
            return f"{after} predicts the {noun}s in the corrected order."
        return (
            f"{after} still lacks {self.missed_after} of the correction's moves between {noun}s, "
            f"against {self.missed_before} before. Where an order has to hold, draw a rule."
        )


def teach(
    model: Model,
    data: Dataset,
    route_id: str,
    stop_ids: Sequence[str],
    *,
    updates: int = MOST_UPDATES,
    progress: Progress = silent,
) -> Lesson:
    """Make the learner update on one corrected route, until the model predicts it or the updates run out.

    The first update is as large as any in training. One that brings the prediction no closer makes the next larger.

    Args:
        model: What `train` or `load_model` returned.
        data: The data set that holds the route.
        route_id: The route that was corrected.
        stop_ids: Its stops in the corrected order, from the depot if it has one, like `Prediction.stop_ids`.
        updates: The most updates to make. With 1, the correction counts about as much as one driven route.
        progress: Called with (stage, done, total). It may raise `Cancelled` to stop the work.

    Returns:
        The lesson, whose `model` is the corrected one. `evaluate` no longer scores that model on this route.

    Raises:
        InputError: The data has no such route, or `stop_ids` is not an order of its stops.
    """
    require_number("The number of updates", updates, 1, MOST_UPDATES, whole=True)
    data = model.adapt(data)
    route = next((route for route in (*data.test, *data.train) if route.id == route_id), None)
    if route is None:
        raise InputError(f"{data.name} has no route {route_id!r}. Give the id of one of its routes.")
    nodes, sequence = model.kind.nodes(route), _sequence(route, stop_ids)
    corrected = replace(route.blind(), sequence=sequence, quality=None)
    taught, times = data.with_routes([corrected], ()), data.travel_times(route)

    def predicted_by(candidate: Model) -> tuple[Prediction, int]:
        prediction = Predictor(candidate, data).prepare(route, times).under(1.0)
        return prediction, moves_missed(nodes, sequence, prediction.sequence)

    corrected_routes = model.corrected | {route_digest(route)}
    prediction, missed = predicted_by(model)
    if not missed:
        return Lesson(
            replace(model, corrected=corrected_routes), prediction, 0, 0, 0, nodes, np.zeros((len(nodes.labels),) * 2)
        )
    trained_nodes, first = _first_update(model, taught)
    if first.example.positions is None:
        updates = min(updates, _GENTLE_UPDATES)
    lessons: list[Lesson] = []
    current, step_size = model, model.settings.step_size
    for update in range(updates):
        progress("Learning from the correction", update, updates)
        learned = train(taught, _update_settings(model, step_size), previous=current, threads=1)
        current = replace(learned, settings=model.settings, losses=model.losses, corrected=corrected_routes)
        prediction, still_missed = predicted_by(current)
        if still_missed >= min([missed, *(lesson.missed_after for lesson in lessons)]):
            step_size = min(step_size * (_GENTLE_GROWTH if update < _GENTLE_UPDATES else _FIRM_GROWTH), _LARGEST_STEP)
        lessons.append(Lesson(current, prediction, update + 1, missed, still_missed, trained_nodes, first.subgradient))
        if not still_missed:
            break
    # Updates that brought the prediction no closer are not kept, since they could only harm other routes.
    return min(lessons, key=lambda lesson: lesson.missed_after)


def _update_settings(model: Model, step_size: float) -> Settings:
    """Without a margin, the learner's rival is the model's own prediction, so only what was corrected moves."""
    return model.settings.online().but(margin=0.0, step_size=step_size)


def _first_update(model: Model, taught: Dataset) -> tuple[Nodes, Step]:
    settings = _update_settings(model, model.settings.step_size)
    trainer = model.kind.trainer(TrainingRun(taught, settings, get_solver(settings.solver), model.costs, threads=1))
    return model.kind.nodes(trainer.routes[0]), next(trainer.steps())


def moves_missed(nodes: Nodes, corrected: IntArray, predicted: IntArray) -> int:
    """How many of the corrected sequence's moves between `nodes` the predicted one lacks."""
    wanted, found = nodes.visit_order(corrected), nodes.visit_order(predicted)
    return int((np.roll(wanted, -1)[np.argsort(wanted)] != np.roll(found, -1)[np.argsort(found)]).sum())


def _sequence(route: Route, stop_ids: Sequence[str]) -> IntArray:
    places = {stop: place for place, stop in enumerate(route.stop_ids)}
    sequence = np.array([places.get(stop, -1) for stop in stop_ids], np.int64)
    if sorted(sequence.tolist()) != list(range(len(places))) or (route.has_depot and sequence[0]):
        start = f", starting with its depot {route.stop_ids[0]!r}" if route.has_depot else ""
        raise InputError(f"A correction of {route.id} must list each of its {len(places)} stops once{start}.")
    return sequence
