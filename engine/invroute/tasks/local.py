"""Runs tasks on this machine's cores."""

import atexit
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from invroute.errors import Cancelled
from invroute.tasks.task import POLL_SECONDS, Finished, Task

_on_advance: ContextVar[Callable[[int], None] | None] = ContextVar("on_advance", default=None)


def advance(units: int = 1) -> None:
    """Called inside a task, moves the progress bar and stops the task if the run was cancelled. Local runs only."""
    if report := _on_advance.get():
        report(units)


def run_locally(tasks: dict[int, Task], shared: Any, workers: int, under_way: dict[int, int]) -> Finished:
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
