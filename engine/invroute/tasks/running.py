"""Runs independent tasks on this machine's cores or on a Dask cluster, with progress, cancelling and resuming."""

from collections.abc import Sequence
from contextlib import closing
from typing import Any

from invroute.errors import require_number
from invroute.parallel import available_cores
from invroute.progress import Progress, silent
from invroute.tasks.cluster import run_on_cluster
from invroute.tasks.local import run_locally
from invroute.tasks.parts import Parts
from invroute.tasks.task import Task


def run_tasks(
    tasks: Sequence[Task],
    shared: Any = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    parts: Parts | None = None,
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
            run = run_locally(pending, shared, workers, under_way)
        else:
            run = run_on_cluster(pending, shared, scheduler)
        with closing(run):
            for batch in run:
                for place, result in batch:
                    results[place] = result if parts is None else parts.keep(tasks[place], result)
                report()
    return [results[place] for place in range(len(tasks))]
