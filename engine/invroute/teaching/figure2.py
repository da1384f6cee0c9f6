"""The paper's Figure 2 for any scene: the one learner, on one exactly solved example, until it has nothing to fix."""

import numpy as np

from invroute.arrays import FloatArray
from invroute.learning import Example, Learner, LearningSettings, Step
from invroute.problems.capacitated import edge_positions, edge_routes, route_edges
from invroute.teaching.scene import START_WEIGHT, STEP_SIZES, Scene
from invroute.teaching.story import Board, Change, Frame, Story, Weight
from invroute.wording import counted

MAX_STEPS = 100


def scene_story(scene: Scene) -> Story:
    """Learn from one scene until the expert's trips are the cheapest, or a limit of steps is reached.

    Args:
        scene: The customers, the vehicles and the update rule.

    Returns:
        The story, with one frame for each step.

    Raises:
        InputError: The scene's step size is out of range.
    """
    size = scene.customers + 1
    distances = np.linalg.norm(scene.points[:, None] - scene.points, axis=-1)
    expert = route_edges(scene.expert, size) if scene.expert else scene.problem.solve(distances)
    example = Example(scene.problem, expert, positions=edge_positions(size))
    step_size = STEP_SIZES[scene.update] if scene.step_size is None else scene.step_size
    settings = LearningSettings(epochs=MAX_STEPS, step_size=step_size, schedule="constant", update=scene.update)
    before = np.full(size * (size - 1) // 2, START_WEIGHT)
    learner = Learner(before, settings)

    frames: list[Frame] = []
    for step in learner.steps([example]):
        frames.append(_frame(step, before, learner.theta, frames))
        before = learner.theta.copy()
        if not step.subgradient.any():
            break
    labels = ("Depot", *map(str, range(1, size)))
    return Story(
        f"{counted(scene.customers, 'customer')}, {counted(scene.vehicles, 'vehicle')} of capacity {scene.capacity}",
        [
            Board(
                "You" if scene.expert else "The expert",
                labels,
                scene.points,
                edge_routes(expert),
                scene.problem.demands,
            )
        ],
        frames,
        true_weights=None if scene.expert else _weights(100 * distances[np.triu_indices(size, 1)], size),
        capacity=scene.capacity,
    )


def _weights(theta: FloatArray, size: int) -> list[Weight]:
    return [Weight(a, b, value) for (a, b), value in zip(_edges(size), theta.tolist(), strict=True)]


def _edges(size: int) -> list[list[int]]:
    return np.transpose(np.triu_indices(size, 1)).tolist()


def _frame(step: Step, before: FloatArray, after: FloatArray, earlier: list[Frame]) -> Frame:
    size = len(step.rival)
    edges = _edges(size)
    places, gradient = step.example.subgradient(step.rival)
    changes = [
        Change(edges[place][0], edges[place][1], int(value), float(after[place] - before[place]))
        for place, value in zip(places.tolist(), gradient.tolist(), strict=True)
    ]
    rising = sum(change.gradient < 0 for change in changes)
    falling = len(changes) - rising
    low, high = before.min(), before.max()
    shared, driven = int(np.vdot(step.rival, step.example.expert)), int(step.rival.sum())
    captions = (
        f"Every edge weighs {low:,.0f}"
        if low == high
        else f"From {_amount(low, high - low)} to {_amount(high, high - low)}",
        f"{shared} of {driven} edges are the expert's",
        f"{rising} up, {falling} down" if changes else "Nothing to change",
    )
    sentence = _sentence(step, before, rising, falling, earlier)
    return Frame(
        0, f"Step {step.epoch}", _weights(before, size), edge_routes(step.rival), changes, step.loss, sentence, captions
    )


def _amount(value: float, spread: float) -> str:
    """With enough decimals to show the spread."""
    return f"{value:.3g}" if value >= 1e7 else f"{value:,.{0 if spread >= 2 else 3}f}"


def _sentence(step: Step, before: FloatArray, rising: int, falling: int, earlier: list[Frame]) -> str:
    if not rising + falling:
        if not earlier:
            return "No other routes are possible here, so the learner matches the expert with nothing to learn."
        return (
            f"After {counted(len(earlier), 'update')} the learner's routes are the expert's, "
            "so no edge is red or green and the weights stay as they are."
        )
    if step.epoch == MAX_STEPS:
        return f"After {MAX_STEPS} steps a rival still beats the handicapped expert: raise the step size to get there."
    remedy = (
        f"the {counted(rising, 'red edge')} that the expert avoids {'gets' if rising == 1 else 'get'} dearer, "
        f"and the {counted(falling, 'green edge')} that the learner missed {'gets' if falling == 1 else 'get'} cheaper."
    )
    if not earlier:
        return f"With all weights equal, the learner's first routes are unlike the expert's: {remedy}"
    costs = step.example.costs(before)
    if np.vdot(costs, step.example.expert - step.example.predict(before)) <= 0:
        wanted = abs(step.subgradient).sum()
        lead = f"{max(wanted - step.loss, 0):.{4 if step.loss < 0.1 else 2}f}"
        return f"The expert now leads this rival by {lead}, short of the safe margin of {wanted:g}, so {remedy}"
    return f"Under the new weights the learner tries other routes, still not the expert's: {remedy}"
