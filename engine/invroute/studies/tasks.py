"""Runs independent tasks on this machine's cores or on a Dask cluster, with progress, cancelling and resuming."""

import atexit
import hashlib
import json
import shutil
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from invroute.data.files import write_atomically
from invroute.errors import Cancelled, require_number
from invroute.parallel import available_cores
from invroute.progress import Progress, silent

PART_VERSION = 1
POLL_SECONDS = 0.2

Finished = Generator[list[tuple[int, Any]], None, None]
"""Yields the places and results of newly finished tasks, maybe none, at least every `POLL_SECONDS`."""

_on_advance: ContextVar[Callable[[int], None] | None] = ContextVar("on_advance", default=None)


@dataclass(frozen=True)
class Task:
    """`work(shared, *arguments)`. For a cluster, `work` is a module-level function and the arguments can be pickled."""

    work: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    """To resume, their `repr` must identify them, as it does for numbers, strings and frozen settings."""
    size: int = 1
    """The task's share of the progress bar, in the units that it passes to `advance`."""


def advance(units: int = 1) -> None:
    """Called inside a task, moves the progress bar and stops the task if the run was cancelled. Local runs only."""
    if report := _on_advance.get():
        report(units)


def run_tasks(
    tasks: Sequence[Task],
    shared: Any = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    parts: "Parts | None" = None,
    progress: Progress = silent,
    stage: str = "Running",
) -> list[Any]:
    """The tasks' results, in order. `shared` goes to a cluster once; a `Dataset` takes its travel times along.

    `progress` is called from this thread a few times a second, and may raise `Cancelled`. With `parts`, each result
    must be JSON data; it is kept as soon as it is ready, and a later run skips its task.
    """
    workers = available_cores() if workers is None else workers
    require_number("The number of workers", workers, 1, 1024, whole=True)
    results = {} if parts is None else parts.finished(tasks)
    pending = {place: task for place, task in enumerate(tasks) if place not in results}
    under_way = dict.fromkeys(pending, 0)

    def report() -> None:
        done = sum(task.size if place in results else under_way[place] for place, task in enumerate(tasks))
        progress(stage, done, sum(task.size for task in tasks))

    report()
    if pending:
        if scheduler is None:
            run = _run_locally(pending, shared, workers, under_way)
        else:
            from invroute.studies.cluster import run_on_cluster

            run = run_on_cluster(pending, shared, scheduler)
        with closing(run):
            for batch in run:
                for place, result in batch:
                    results[place] = result if parts is None else parts.keep(tasks[place], result)
                report()
    return [results[place] for place in range(len(tasks))]


def _run_locally(tasks: dict[int, Task], shared: Any, workers: int, under_way: dict[int, int]) -> Finished:
    """Threads, not processes: the kernels and PyVRP release the GIL, and forking under Streamlit is unsafe."""
    stopped = threading.Event()
    waiting = deque(tasks.items())
    outcomes: SimpleQueue[tuple[int, Any, BaseException | None]] = SimpleQueue()

    def count(place: int, units: int) -> None:
        if stopped.is_set():
            raise Cancelled("The run was cancelled.")
        under_way[place] = min(under_way[place] + units, tasks[place].size)

    def serve() -> None:
        with suppress(IndexError):
            while not stopped.is_set():
                place, task = waiting.popleft()
                _on_advance.set(partial(count, place))
                try:
                    outcomes.put((place, task.work(shared, *task.arguments), None))
                except BaseException as error:
                    outcomes.put((place, None, error))

    def stop() -> None:
        stopped.set()
        for thread in threads:
            thread.join()

    # A ThreadPoolExecutor would work off its whole queue before Python may exit, which can take hours.
    threads = [
        threading.Thread(target=serve, name="invroute-task", daemon=True) for _ in range(min(workers, len(tasks)))
    ]
    for thread in threads:
        thread.start()
    atexit.register(stop)
    try:
        left = len(tasks)
        while left:
            try:
                place, result, error = outcomes.get(timeout=POLL_SECONDS)
            except Empty:
                yield []
                continue
            if error:
                raise error
            left -= 1
            yield [(place, result)]
    finally:
        stop()
        atexit.unregister(stop)


class Parts:
    """Finished tasks' results on disk. `identity` must change whenever the shared data does."""

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder = folder / _digest(identity)

    def finished(self, tasks: Sequence[Task]) -> dict[int, Any]:
        """The results kept for these tasks, by place. A damaged part counts as not done."""
        results = {}
        for place, task in enumerate(tasks):
            try:
                part = json.loads(self._path(task).read_bytes())
                if part["version"] == PART_VERSION:
                    results[place] = part["result"]
            except (OSError, ValueError, KeyError, TypeError):
                continue
        return results

    def keep(self, task: Task, result: Any) -> Any:
        """Stores a result, and returns it as a resumed run would read it."""
        text = json.dumps({"version": PART_VERSION, "result": result})
        write_atomically(self._path(task), text.encode())
        return json.loads(text)["result"]

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _path(self, task: Task) -> Path:
        return self._folder / f"{_digest(f'{task.work.__module__}.{task.work.__name__}{task.arguments!r}')}.json"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]
