"""The data of the time-window study: an instance and its examples, read from files or generated."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from invroute.data.files.json_files import read_json
from invroute.errors import InputError
from invroute.learning import Example
from invroute.problems import Instance, TimeWindowProblem, edge_routes, read_instance, synthetic_instance
from invroute.problems.instances import time_window_problem
from invroute.studies.study import Runner
from invroute.tasks.task import Task

Record = dict[str, Any]
"""One example as plain data: its `time_windows` and the expert's `routes`."""


@dataclass(frozen=True)
class Size:
    customers: int
    """Of the built-in instance."""
    data_sets: int
    train: int
    test: int
    epochs: int
    iterations: int
    expert_iterations: int


SIZES = {
    "quick": Size(customers=25, data_sets=3, train=20, test=10, epochs=4, iterations=80, expert_iterations=500),
    "paper": Size(customers=200, data_sets=5, train=50, test=50, epochs=5, iterations=1000, expert_iterations=20_000),
}


@dataclass(frozen=True, eq=False)
class Scenario:
    """An instance, and its data sets of `train` and `test` records. Without any, the study generates them."""

    instance: Instance
    data_sets: list[dict[str, list[Record]]] = field(default_factory=list)
    synthetic: bool = False

    @property
    def fingerprint(self) -> str:
        problem, coordinates = time_window_problem(self.instance), np.asarray(self.instance.coordinates)
        arrays = (coordinates, problem.travel_times, problem.service_times, problem.time_windows)
        content = [problem.capacity, problem.vehicles, problem.demands.tolist(), *(a.tolist() for a in arrays)]
        return hashlib.sha256(json.dumps([content, self.data_sets]).encode()).hexdigest()[:16]


def load_scenario(source: Path | None, size: Size) -> Scenario:
    """The built-in instance, an instance file, or a folder with one instance and maybe `examples_*.json[.xz]`."""
    if source is None:
        return Scenario(synthetic_instance(size.customers), synthetic=True)
    if not source.is_dir():
        return Scenario(_read_time_windows(source))
    files = [path for path in sorted(source.iterdir()) if path.suffix.lower() in (".txt", ".vrp")]
    if len(files) != 1:
        raise InputError(f"{source} holds {len(files)} .txt or .vrp files. Give a folder with one instance, or a file.")
    instance = _read_time_windows(files[0])
    paths = sorted([*source.glob("examples_*.json"), *source.glob("examples_*.json.xz")])
    return Scenario(instance, [_read_data_set(path, instance, size) for path in paths[: size.data_sets]])


def _read_time_windows(path: Path) -> Instance:
    instance = read_instance(path)
    if instance.kind != "time-window":
        raise InputError(
            f"{path} is a {instance.kind} instance, but this study needs a time-window instance. "
            "Give a Solomon file, or a VRPLIB file of the TYPE VRPTW."
        )
    if instance.coordinates is None:
        raise InputError(f"{path} has no NODE_COORD_SECTION, but this study starts from straight lines. Add one.")
    return instance


def _read_data_set(path: Path, instance: Instance, size: Size) -> dict[str, list[Record]]:
    content = read_json(path)
    try:
        data_set = {"train": content["train"][: size.train], "test": content["test"][: size.test]}
    except (KeyError, TypeError):
        raise InputError(f"{path} must be a JSON object with `train` and `test` lists. Add them.") from None
    for part, records in data_set.items():
        if not records:
            raise InputError(f"{path} has no `{part}` examples. Add at least one.")
        for number, record in enumerate(records, start=1):
            try:
                example_of(instance, record, size)
            except (InputError, KeyError, TypeError) as error:
                fault = error if isinstance(error, InputError) else "It needs lists of `time_windows` and `routes`."
                raise InputError(f"{path}, {part} example {number}: {fault}") from None
    return data_set


def example_of(instance: Instance, record: Record, size: Size) -> Example:
    problem = replace(time_window_problem(instance), time_windows=record["time_windows"], iterations=size.iterations)
    return problem.example(record["routes"])


def with_examples(scenario: Scenario, size: Size, run: Runner) -> Scenario:
    """The scenario with data sets, which are generated if it has none."""
    if scenario.data_sets:
        return scenario
    count = size.train + size.test
    tasks = [Task(_generate, (seed, size.expert_iterations)) for seed in range(size.data_sets * count)]
    records = run(tasks, scenario.instance, "Solving the expert's examples")
    groups = [records[first : first + count] for first in range(0, len(records), count)]
    return replace(scenario, data_sets=[{"train": each[: size.train], "test": each[size.train :]} for each in groups])


def _generate(instance: Instance, seed: int, iterations: int) -> Record:
    (example,) = instance.examples(1, seed=seed, iterations=iterations)
    windows = cast(TimeWindowProblem, example.problem).time_windows
    return {"time_windows": windows.tolist(), "routes": edge_routes(example.expert)}
