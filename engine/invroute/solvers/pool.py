"""Things that are slow to open and serve one thread at a time: worker processes, and Gurobi's environments."""

import atexit
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, Protocol, TypeVar


class Closable(Protocol):
    def close(self) -> None: ...


Resource = TypeVar("Resource", bound=Closable)


class Pool(Generic[Resource]):
    """Opens as many as are in use at once, so that no caller waits for another, and closes those left idle."""

    _is_watched: bool

    def __init__(self, open_one: Callable[[], Resource], idle_seconds: float) -> None:
        self._open_one = open_one
        self.idle_seconds = idle_seconds
        self._start_empty()
        atexit.register(self.close_idle)
        if hasattr(os, "register_at_fork"):
            # What the parent opened stays the parent's.
            os.register_at_fork(after_in_child=self._start_empty)

    @contextmanager
    def borrow(self) -> Iterator[Resource]:
        with self._lock:
            # The one returned last is taken first, so that spare ones grow old.
            resource = self._idle.pop()[1] if self._idle else None
        if resource is None:
            resource = self._open_one()
        try:
            yield resource
        finally:
            with self._lock:
                self._idle.append((time.monotonic(), resource))
                if not self._is_watched:
                    threading.Thread(target=self._watch, name="invroute-pool", daemon=True).start()
                    self._is_watched = True

    def close_idle(self, for_seconds: float = 0.0) -> None:
        """Close whatever has not been in use for this long."""
        with self._closing:
            with self._lock:
                latest = time.monotonic() - for_seconds
                old = [resource for returned, resource in self._idle if returned <= latest]
                del self._idle[: len(old)]
            for resource in old:
                resource.close()

    def _watch(self) -> None:
        while True:
            time.sleep(self.idle_seconds / 2)
            self.close_idle(self.idle_seconds)
            with self._lock:
                if not self._idle:
                    self._is_watched = False
                    return

    def _start_empty(self) -> None:
        self._lock = threading.Lock()
        # Makes the program's exit wait for a closing that the watching thread has begun.
        self._closing = threading.Lock()
        self._idle: list[tuple[float, Resource]] = []
        self._is_watched = False
