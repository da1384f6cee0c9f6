"""Other processes, for library calls that hold the GIL and would stop every thread of this one.

A worker is a plain `python -c` that exchanges pickles with us over its standard input and output. `multiprocessing`
will not do: fork is unsafe among threads and absent on Windows, and spawn runs the main script again, which under
Streamlit is the page, and in a script with no main guard is the whole job.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

from invroute.errors import InvrouteError
from invroute.solvers.base import SolverUnavailable
from invroute.solvers.pool import Pool

Result = TypeVar("Result")

# Ctrl-C reaches the worker too, but it is for the caller to act on. The worker imports from where the caller does.
_PROGRAM = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    f"from {__name__} import serve; serve()"
)
_READY = b"The worker is ready.\n"
_SECONDS_TO_EXIT = 5.0


def in_worker(function: Callable[..., Result], *arguments: Any) -> Result:
    """`function(*arguments)`, in another process. It must be a module's own function, and all must be picklable."""
    with WORKERS.borrow() as worker:
        result, error, seconds = worker.call(function, arguments)
    _spent.in_workers += seconds
    if error is not None:
        raise error
    return cast(Result, result)


def processor_seconds() -> float:
    """The processor time of this thread and of the calls that workers made for it. Starting a worker is left out."""
    return time.thread_time() + _spent.in_workers


class Worker:
    """One process, which starts on first use, and again after it has ended."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, BaseException | None, float]:
        """The function's result, or its error, and the processor time that it took."""
        request = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
        try:
            requests, replies = self._pipes()
            requests.write(request)
            requests.flush()
            return pickle.load(replies)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            self.close()
            raise SolverUnavailable(
                f"The process that runs the solver could not start, or ended without an answer ({error}). "
                "It may have run out of memory. Try again, or try a smaller problem or another solver."
            ) from error
        except BaseException:
            # After Ctrl-C the worker is still busy, and its answer would go to the next caller.
            self.close(patience=0.0)
            raise

    def close(self, patience: float = _SECONDS_TO_EXIT) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        if patience:
            # A worker ends by itself when its input does.
            with suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=patience)
        process.kill()
        with suppress(OSError), process:
            pass

    def _pipes(self) -> tuple[IO[bytes], IO[bytes]]:
        if self._process is not None and self._process.poll() is not None:
            self.close()
        is_new = self._process is None
        if self._process is None:
            command = [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        requests, replies = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        # Whatever Python printed as it started comes before the greeting.
        if is_new and not any(line.endswith(_READY) for line in replies):
            raise EOFError("it could not import invroute")
        return requests, replies


def serve() -> None:
    """A worker's life: answer requests until the caller closes the pipe or dies."""
    with suppress(EOFError, OSError, pickle.UnpicklingError), os.fdopen(os.dup(1), "wb") as replies:
        # What a library prints must not get among the replies.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        replies.write(_READY)
        while True:
            replies.flush()
            pickle.dump(_answer(*pickle.load(sys.stdin.buffer)), replies, pickle.HIGHEST_PROTOCOL)


def _answer(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, BaseException | None, float]:
    began = _seconds_with_children()
    try:
        return function(*arguments), None, _seconds_with_children() - began
    except BaseException as error:
        if not isinstance(error, InvrouteError):
            error.add_note(f"In the worker process:\n{traceback.format_exc()}")
        return None, error, _seconds_with_children() - began


def _seconds_with_children() -> float:
    """Includes an LKH executable's."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


class _Spent(threading.local):
    in_workers = 0.0


_spent = _Spent()
WORKERS = Pool(Worker, idle_seconds=30.0)
