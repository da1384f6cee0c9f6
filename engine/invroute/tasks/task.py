"""One unit of work, wherever it runs."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

POLL_SECONDS = 0.2

Finished = Generator[list[tuple[int, Any]], None, None]
"""Yields the places and results of newly finished tasks, maybe none, at least every `POLL_SECONDS`."""


@dataclass(frozen=True)
class Task:
    """`work(shared, *arguments)`. For a cluster, `work` is a module-level function and the arguments can be pickled."""

    work: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    """To resume, their `repr` must identify them, as it does for numbers, strings and frozen settings."""
    size: int = 1
    """The task's share of the progress bar, in the units that it passes to `advance`."""
