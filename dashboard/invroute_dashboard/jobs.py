"""Background work. A click restarts a page's script, so anything slow runs here and pages only watch it."""

import logging
import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

from invroute.errors import Cancelled, InputError, InvrouteError

Result = TypeVar("Result")
_log = logging.getLogger(__name__)
# Each lane queues apart, so that neither a study nor work that nobody asked for holds up a training run.
_WORKERS = {"usual": 2, "long": 1, "spare": 1}
_PAUSE_SECONDS = 0.05
_WAITING = "Waiting for other work to finish"


class Job(Generic[Result]):
    """One piece of work. Its `state` goes from waiting through running to done, failed or cancelled."""

    def __init__(self, key: Hashable, time_limit: float | None, gives_way: Callable[[], bool] = lambda: False) -> None:
        self.key = key
        self.state = "waiting"
        self.stage, self.fraction = _WAITING, 0.0
        self.partial: Any = None
        """Whatever the work wants to show while it runs."""
        self.result: Result | None = None
        self.error = ""
        self._time_limit, self._started = time_limit, 0.0
        self._gives_way = gives_way
        self._ended = threading.Event()

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")

    def report(self, stage: str, done: int, total: int) -> None:
        """The progress callback to hand to the engine. It is also where the work gets paused or stopped."""
        while self.active and self._gives_way():
            self.stage, paused = _WAITING, time.monotonic()
            self._ended.wait(_PAUSE_SECONDS)
            self._started += time.monotonic() - paused
        if self.state == "cancelled":
            raise Cancelled("The job was cancelled.")
        if self._time_limit and time.monotonic() - self._started > self._time_limit:
            raise InputError(f"This shared server stops a job after {self._time_limit:g} s. Choose a smaller one.")
        self.stage, self.fraction = stage, min(done / total, 1.0) if total else 0.0

    def wait(self, seconds: float | None = None) -> bool:
        return self._ended.wait(seconds)

    def _run(self, work: Callable[["Job[Result]"], Result]) -> str:
        self._started = time.monotonic()
        try:
            self.report("Starting", 0, 1)
            self.result = work(self)
        except InvrouteError as error:
            self.error = str(error)
        except Exception as error:
            _log.exception("A background job failed")
            self.error = f"This failed unexpectedly ({type(error).__name__}). The server's log has the details."
        return "failed" if self.error else "done"


class JobBoard:
    """Runs every visitor's jobs, a few at a time. Visitors who ask for the same thing share one job.

    A seat is one visitor's place for one kind of job. A job that no seat wants any more is cancelled.
    """

    def __init__(self, *, time_limit: float | None = None, max_waiting: int = 100, remembered: int = 128) -> None:
        self._time_limit, self._max_waiting, self._remembered = time_limit, max_waiting, remembered
        self._lock = threading.Lock()
        self._jobs: OrderedDict[Hashable, Job[Any]] = OrderedDict()
        self._seats: dict[Hashable, Job[Any]] = {}
        self._queues: dict[str, deque[tuple[Job[Any], Callable[..., Any]]]] = {lane: deque() for lane in _WORKERS}
        self._free_workers = dict(_WORKERS)

    def start(
        self,
        seat: Hashable,
        key: Hashable,
        work: Callable[[Job[Result]], Result],
        *,
        long: bool = False,
        spare: bool = False,
    ) -> Job[Result]:
        """The job for `key`: one that is running or remembered, or else a new one. None is nobody's seat.

        A `spare` job uses spare time only: it pauses while any usual job runs.
        """
        with self._lock:
            job = self._jobs.get(key)
            if job is None or job.state in ("failed", "cancelled"):
                job = Job(key, self._time_limit, lambda: spare and self._is_busy())
                self._enqueue(job, work, "spare" if spare else "long" if long else "usual")
            self._jobs.move_to_end(key)
            if seat is not None and self._seats.get(seat) is not job:
                self._leave(seat)
                if job.active:
                    self._seats[seat] = job
            finished = [old for old, other in self._jobs.items() if not other.active]
            for old in finished[: -self._remembered]:
                del self._jobs[old]
            return job

    def watchers(self, job: Job[Any]) -> int:
        with self._lock:
            return sum(other is job for other in self._seats.values())

    def leave(self, seat: Hashable) -> None:
        with self._lock:
            self._leave(seat)

    def _leave(self, seat: Hashable) -> None:
        job = self._seats.pop(seat, None)
        if job and job.active and job not in self._seats.values():
            job.state = "cancelled"
            job._ended.set()

    def _is_busy(self) -> bool:
        return self._free_workers["usual"] < _WORKERS["usual"]

    def _enqueue(self, job: Job[Result], work: Callable[..., Result], lane: str) -> None:
        if sum(other.active for other, _ in self._queues[lane]) >= self._max_waiting:
            raise InputError("The server is busy with other visitors' work. Try again in a minute.")
        self._jobs[job.key] = job
        # Only the queue holds the work, so a remembered job does not keep an upload in memory.
        self._queues[lane].append((job, work))
        if self._free_workers[lane]:
            self._free_workers[lane] -= 1
            # A daemon, so that Ctrl+C never waits for a study.
            threading.Thread(target=self._serve, args=(lane,), name="invroute-job", daemon=True).start()

    def _serve(self, lane: str) -> None:
        while True:
            with self._lock:
                if not self._queues[lane]:
                    self._free_workers[lane] += 1
                    return
                job, work = self._queues[lane].popleft()
                if not job.active:
                    continue
                job.state = "running"
            outcome = job._run(work)
            with self._lock:
                if job.active:
                    job.state = outcome
                self._seats = {seat: other for seat, other in self._seats.items() if other is not job}
            job._ended.set()
