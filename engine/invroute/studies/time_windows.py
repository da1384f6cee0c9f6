"""Algorithm 1 against SAMD and the cutting plane, on routes with time windows (section 3.2 of the paper)."""

from collections.abc import Sequence

import numpy as np

from invroute.arrays import FloatArray
from invroute.learning import CuttingPlane, Example, Learner, LearningSettings
from invroute.problems import Instance, edge_routes, synthetic_instance
from invroute.studies.scenario import SIZES, Scenario, Size, example_of, with_examples
from invroute.studies.study import Measurements, Panel, Row, Runner, Study, at_end, mean, values
from invroute.tasks.local import advance
from invroute.tasks.task import Task
from invroute.wording import counted

ALGORITHM_1, SAMD, CUTTING_PLANE, TRUE_WEIGHTS = "Algorithm 1", "SAMD", "Cutting plane", "True weights"
METHODS = (ALGORITHM_1, SAMD, CUTTING_PLANE)
_START = "Euclidean"


def _run(scenario: Scenario, size_name: str, run: Runner) -> Measurements:
    size = SIZES[size_name]
    scenario = with_examples(scenario, size, run)
    tasks = _learning_tasks(scenario, size)
    rows, drawing = _collect(scenario, tasks, run(tasks, scenario, "Learning and testing"))
    first = scenario.data_sets[0]
    setup = (
        f"{scenario.instance.name}: {counted(len(scenario.data_sets), 'data set')} of {len(first['train'])} training "
        f"and {len(first['test'])} test examples, {size.epochs} epochs, {size.iterations:,} PyVRP iterations a solve."
    )
    return Measurements(rows, setup, drawing)


def _learning_tasks(scenario: Scenario, size: Size) -> list[Task]:
    """One data set after another, so that an interrupted run leaves whole data sets behind."""
    tasks = []
    for number, data_set in enumerate(scenario.data_sets):
        train, test = len(data_set["train"]), len(data_set["test"])
        tasks += [Task(_learn, (number, method, size), size.epochs * (train + test)) for method in METHODS]
        tasks += [Task(_reference, (number, weights, size), test) for weights in (_START, TRUE_WEIGHTS)]
    return tasks


def _reference(scenario: Scenario, number: int, name: str, size: Size) -> list[Row]:
    instance = scenario.instance
    test = [example_of(instance, record, size) for record in scenario.data_sets[number]["test"]]
    return [_measure(instance, instance.distances if name == _START else np.asarray(instance.costs), test)]


def _learn(scenario: Scenario, number: int, method: str, size: Size) -> list[Row]:
    """The measures after each epoch."""
    instance, data_set = scenario.instance, scenario.data_sets[number]
    train, test = ([example_of(instance, record, size) for record in data_set[part]] for part in ("train", "test"))
    order = "sampled" if method == SAMD else "reshuffled"
    settings = LearningSettings(epochs=size.epochs, step_size=0.3, update="exponentiated", order=order, seed=number)
    start = instance.distances
    learner = CuttingPlane(start, size.epochs) if method == CUTTING_PLANE else Learner(start, settings)
    epochs = []
    for step in learner.steps(train):
        advance()
        if step.ends_epoch:
            epochs.append(_measure(instance, learner.weights, test))
    # The cutting plane stops once it finds no rival, and its weights then stay as they are.
    return epochs + epochs[-1:] * (size.epochs - len(epochs))


def _measure(instance: Instance, weights: FloatArray, test: Sequence[Example]) -> Row:
    truth = np.asarray(instance.costs)
    predictions = []
    for example in test:
        predictions.append(example.predict(weights))
        advance()
    predicted, experts = np.array(predictions), np.array([example.expert for example in test])
    return {
        "weight_error": float(np.linalg.norm(weights / np.linalg.norm(weights) - truth / np.linalg.norm(truth))),
        "route_difference": float(np.abs(predicted - experts).sum() / len(test)),
        "excess_cost": float((predicted * truth).sum() / (experts * truth).sum() - 1),
        "routes": edge_routes(predictions[0]),
    }


def _collect(scenario: Scenario, tasks: Sequence[Task], results: Sequence[list[Row]]) -> tuple[list[Row], Row]:
    """One row for each data set, method and epoch; and the first test example's routes, to draw."""
    curves = {task.arguments[:2]: result for task, result in zip(tasks, results, strict=True)}
    rows = []
    for number in sorted({number for number, _ in curves}):
        lines = {method: curves[number, _START] + curves[number, method] for method in METHODS}
        # The true weights show the solver's own error. Their distance from themselves would only flatten the chart.
        floor = curves[number, TRUE_WEIGHTS][0] | {"weight_error": None}
        lines[TRUE_WEIGHTS] = [floor] * len(lines[ALGORITHM_1])
        for method, line in lines.items():
            for epoch, point in enumerate(line):
                measures = {name: value for name, value in point.items() if name != "routes"}
                rows.append({"method": method, "data_set": number, "epoch": epoch, **measures})
    drawing = {
        "coordinates": np.asarray(scenario.instance.coordinates).tolist(),
        "expert": scenario.data_sets[0]["test"][0]["routes"],
        "before": curves[0, _START][0]["routes"],
        "after": curves[0, ALGORITHM_1][-1]["routes"],
    }
    return rows, drawing


def preview() -> Row:
    """A drawing of the built-in instance before any learning, made in a moment."""
    instance = synthetic_instance(SIZES["quick"].customers)
    (example,) = instance.examples(1, iterations=SIZES["quick"].expert_iterations)
    return {
        "coordinates": np.asarray(instance.coordinates).tolist(),
        "expert": edge_routes(example.expert),
        "before": edge_routes(example.predict(instance.distances)),
    }


def _conclude(rows: list[Row]) -> str:
    start, end = mean(rows, "excess_cost", method=ALGORITHM_1, epoch=0), at_end(rows)
    cost = {method: mean(end, "excess_cost", method=method) for method in (*METHODS, TRUE_WEIGHTS)}
    ours = np.array(values(end, "excess_cost", method=ALGORITHM_1))
    wins = {method: int((ours < values(end, "excess_cost", method=method)).sum()) for method in (SAMD, CUTTING_PLANE)}
    return (
        f"Routes cost {start:.1%} more than the expert's at the start. "
        f"That ends at {cost[ALGORITHM_1]:.1%} with Algorithm 1, {cost[SAMD]:.1%} with SAMD and "
        f"{cost[CUTTING_PLANE]:.1%} with the cutting plane; even the true weights leave {cost[TRUE_WEIGHTS]:.1%}. "
        f"Algorithm 1 beats SAMD on {wins[SAMD]} of {counted(len(ours), 'data set')}, "
        f"and the cutting plane on {wins[CUTTING_PLANE]}."
    )


TIME_WINDOWS = Study(
    name="time-windows",
    title="Time windows",
    question="Does Algorithm 1 learn a fleet's costs faster than SAMD and the cutting plane?",
    method="Each method starts from straight-line distances, and learns from routes that an expert planned on true "
    "travel times. Algorithm 1 takes every example once an epoch, in a new order; SAMD draws examples at random; the "
    "cutting plane changes the weights as little as makes every expert right. The route difference counts the edges "
    "that only the model or only the expert drives. The true weights show the solver's own error.",
    paper_finding="Algorithm 1 is well ahead of both SAMD and the cutting plane, on all three measures.",
    paper_data="a real instance from ORTEC with 200 customers, under its own solver budget",
    panels=(
        Panel("Distance from the true weights", "method", "weight_error", ".4f", "epoch", "Epoch"),
        Panel("Route difference", "method", "route_difference", ".0f", "epoch", "Epoch", TRUE_WEIGHTS),
        Panel("Cost above the expert's", "method", "excess_cost", ".1%", "epoch", "Epoch", TRUE_WEIGHTS),
    ),
    measure=_run,
    conclude=_conclude,
    on_routes=False,
)
