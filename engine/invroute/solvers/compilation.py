"""Compiling ahead of the first solve."""

import gc
import subprocess
import sys
import threading
import time
from contextlib import suppress

import numpy as np
from numba.core.compiler_lock import global_compiler_lock

from invroute.compiled import is_stored
from invroute.solvers.branch_and_cut import branch_and_cut
from invroute.solvers.descent import descend, pack_tours
from invroute.solvers.local_search import LocalSearch
from invroute.solvers.native import NativeSolver
from invroute.solvers.stops import order_stops

COMPILING_ELSEWHERE = threading.Event()
"""Set while another process fills the cache for this one."""
_FIRST_PAGE_SECONDS = 1.0
"""How long that process leaves the cores to the work that was waiting for it."""


def warm_up() -> None:
    """Compile every solver kernel, or load it from the cache, in the order in which a run needs them.

    Calling this is optional: a kernel that is not ready compiles on first use. It takes no arguments, returns nothing
    and raises no error of its own. With no writable folder for the cache, each process compiles for itself.
    """
    _run_essential_kernels()
    _run_other_kernels()


def warm_up_aside() -> None:
    """`warm_up` for one thread of a server. Compiling holds the GIL for seconds, so another process does it."""
    if is_stored(branch_and_cut) is False:
        COMPILING_ELSEWHERE.set()
        with suppress(OSError):  # Whatever that process leaves undone is compiled below.
            _compile_elsewhere()
        COMPILING_ELSEWHERE.clear()
    warm_up()


def _compile_elsewhere() -> None:
    command = [sys.executable, "-P", "-c", f"from {__name__} import _fill_cache; _fill_cache()"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        # A thread that needs a kernel meanwhile waits for this lock, and then finds the kernel in the cache.
        with global_compiler_lock:
            process.stdout.readline()


def _fill_cache() -> None:
    gc.disable()  # The compiler makes millions of objects, and this process is about to end.
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # Numba would load it, and no kernel uses it.
    _run_essential_kernels()
    print("The essential kernels are stored.", flush=True)
    time.sleep(_FIRST_PAGE_SECONDS)
    _run_other_kernels()


def _run_essential_kernels() -> None:
    """These are enough to train the paper's model and to predict with it."""
    NativeSolver().solve(_weights())
    order_stops(_weights(), [np.arange(1, 4), np.arange(4, 8)], NativeSolver())


def _run_other_kernels() -> None:
    LocalSearch().solve(_weights())
    examples = pack_tours([np.arange(8)], np.arange(64), _weights().ravel(), NativeSolver())
    descend(np.zeros(64), np.arange(1), examples, margin=1.0, step_size=0.0, floor=0.0)


def _weights() -> np.ndarray:
    return np.random.default_rng(0).random((8, 8))
