"""How long work reports on itself, and so how it is cancelled."""

import threading
from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with (stage, done, total), maybe from several threads. It may raise `Cancelled` to stop the work."""


def silent(stage: str, done: int, total: int) -> None:
    """The progress callback that shows nothing."""


class Tally:
    """Counts the finished units of one stage across threads."""

    def __init__(self, progress: Progress, stage: str, total: int) -> None:
        self._progress, self._stage, self._total = progress, stage, total
        self._done = 0
        self._lock = threading.Lock()
        progress(stage, 0, total)

    def add(self, units: int = 1) -> None:
        with self._lock:
            self._done += units
            self._progress(self._stage, self._done, self._total)
