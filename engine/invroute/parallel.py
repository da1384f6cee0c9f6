"""Spreading independent work over threads. The compiled kernels release the GIL, so threads are enough."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from invroute.errors import require_number

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_map(work: Callable[[Item], Outcome], items: Iterable[Item], threads: int | None = None) -> list[Outcome]:
    """Apply `work` to each item and keep their order. A failure drops the items that have not started."""
    threads = available_cores() if threads is None else threads
    require_number("The number of threads", threads, 1, 1024, whole=True)
    items = list(items)
    if threads == 1 or len(items) <= 1:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads, thread_name_prefix="invroute") as pool:
        return list(pool.map(work, items))
