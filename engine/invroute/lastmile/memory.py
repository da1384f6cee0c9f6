"""Remembering the work on a route that the next model will repeat.

From one epoch to the next, and between similar settings, most routes keep their order of zones. The order of their
stops and its measures are then the same too.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


class Memory:
    """Keeps the `size` outcomes that were used last. Threads can share it."""

    def __init__(self, size: int = 5_000) -> None:
        self._size = size
        self._outcomes: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()

    def recall(self, key: Callable[[], Hashable], work: Callable[[], Outcome]) -> Outcome:
        """The outcome of `work`. The `key` must cover all that it depends on, and nobody may change the outcome."""
        if not self._size:
            return work()
        name = key()
        with self._lock:
            if name in self._outcomes:
                self._outcomes.move_to_end(name)
                return self._outcomes[name]
        outcome = work()
        with self._lock:
            self._outcomes[name] = outcome
            if len(self._outcomes) > self._size:
                self._outcomes.popitem(last=False)
        return outcome


FORGETFUL = Memory(0)
