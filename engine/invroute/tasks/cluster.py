"""Runs tasks on a Dask cluster whose workers have invroute installed, but need not share our disk."""

import pickle
import time
import uuid
import warnings
from dataclasses import dataclass, replace
from typing import Any

from invroute.arrays import FloatArray
from invroute.errors import InputError, InvrouteError
from invroute.routes.dataset import Dataset
from invroute.routes.route import Route
from invroute.tasks.task import POLL_SECONDS, Finished, Task

CONNECT_SECONDS = 10


@dataclass(frozen=True, eq=False)
class _TimesInMemory:
    times: dict[str, FloatArray]

    def __call__(self, route: Route) -> FloatArray:
        return self.times[route.id].copy()


def portable(data: Dataset, *, training_times: bool = True) -> Dataset:
    """The same data, free of the store. Work that reads only the test routes' travel times can leave the rest out."""
    if isinstance(data.travel_times, _TimesInMemory):
        return data
    routes = (*data.train, *data.test) if training_times else data.test
    times = _TimesInMemory({route.id: data.travel_times(route) for route in routes})
    return replace(data, travel_times=times, streets=None)


def run_on_cluster(tasks: dict[int, Task], shared: Any, scheduler: str) -> Finished:
    try:
        import distributed
    except ImportError:
        raise InputError("Running on a cluster needs Dask. Install it: pip install distributed") from None
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler} ({error}). "
            "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
        ) from None
    run = f"invroute-{uuid.uuid4().hex}"
    # Closing the client makes the scheduler drop whatever has not started.
    try:
        payload = pickle.dumps(portable(shared) if isinstance(shared, Dataset) else shared, pickle.HIGHEST_PROTOCOL)
        # Scattered data dies with its workers. A task's arguments stay with the scheduler, which can send them again.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            remote = client.submit(pickle.loads, payload, key=f"{run}-shared")
        futures = {
            place: client.submit(_perform, task, remote, key=f"{run}-{place}", priority=-place)
            for place, task in tasks.items()
        }
        while futures:
            time.sleep(POLL_SECONDS)
            # Results come before failures, so that one task's failure does not lose its neighbours' work.
            for status in ("finished", "error", "cancelled"):
                for place in [place for place, future in futures.items() if future.status == status]:
                    yield [(place, futures.pop(place).result())]
            yield []
    except (distributed.KilledWorker, distributed.CancelledError) as error:
        raise InvrouteError(
            f"The cluster at {scheduler} could not finish ({error}). Check its logs, and that its workers have "
            "enough memory and this version of invroute. Then run again."
        ) from None
    finally:
        client.close()


def _perform(task: Task, shared: Any) -> Any:
    return task.work(shared, *task.arguments)
