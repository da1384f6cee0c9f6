import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psutil
import pytest

from invroute.errors import InputError, require_number
from invroute.solvers import SolverUnavailable
from invroute.solvers.pool import Pool
from invroute.solvers.workers import WORKERS, in_worker, processor_seconds

SCRIPT = """
import os
import numpy as np
from invroute.solvers import get_solver
from invroute.solvers.workers import in_worker

order = get_solver("ortools").solve(np.roll(1 - np.eye(6), -1, axis=1)).order.tolist()
"""
BACKWARDS = "[0, 5, 4, 3, 2, 1]"


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_threads_that_come_and_go_share_one_worker():
    first = in_worker(os.getpid)
    with ThreadPoolExecutor(1) as threads:
        assert threads.submit(in_worker, os.getpid).result() == first != os.getpid()


def test_errors_come_back_and_printing_does_no_harm():
    with pytest.raises(InputError, match="Epochs cannot be -1"):
        in_worker(require_number, "Epochs", -1, 0, 9)
    assert in_worker(os.write, 1, b"noise") == 5


def test_the_workers_time_counts_as_the_callers():
    before, own = processor_seconds(), time.thread_time()
    in_worker(exec, "import time\nend = time.process_time() + 0.05\nwhile time.process_time() < end: pass", {})
    own = time.thread_time() - own
    assert processor_seconds() - before - own >= 0.05


def test_a_crash_is_reported_and_the_next_call_works():
    with pytest.raises(SolverUnavailable, match="ended without an answer"):
        in_worker(os._exit, 1)
    assert in_worker(abs, -2) == 2


def test_a_worker_that_ended_while_idle_is_replaced():
    pid = in_worker(os.getpid)
    psutil.Process(pid).kill()
    wait_until(lambda: has_ended(pid) and psutil.Process(pid).num_threads() == 1)
    assert in_worker(os.getpid) != pid


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send a signal to one thread")
def test_ctrl_c_ends_the_worker_and_its_answer_reaches_nobody(tmp_path):
    pid, begun = in_worker(os.getpid), tmp_path / "begun"

    def interrupt():
        wait_until(begun.exists)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        in_worker(exec, f"import time; open({str(begun)!r}, 'w').close(); time.sleep(100)", {})
    signal.signal(signal.SIGINT, handler)
    assert has_ended(pid)
    assert in_worker(abs, -2) == 2


@pytest.mark.parametrize("ending", ["", pytest.param("os._exit(0)", marks=pytest.mark.slow)])
def test_a_script_with_no_main_guard_and_no_fork_runs_once_and_leaves_no_worker(tmp_path, ending):
    script = tmp_path / "script.py"
    no_fork = "import os\nfor name in ('fork', 'register_at_fork'): vars(os).pop(name, None)\n"
    script.write_text(f"{no_fork}{SCRIPT}print(order, in_worker(os.getpid), sep='\\n', flush=True)\n{ending}")
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    order, pid = run.stdout.splitlines()
    assert (order, run.stderr) == (BACKWARDS, "")
    wait_until(lambda: has_ended(int(pid)))


def test_a_streamlit_page_can_start_a_worker():
    from streamlit.testing.v1 import AppTest

    WORKERS.close_idle()
    page = AppTest.from_string(f"{SCRIPT}import streamlit\nstreamlit.text(str(order))", default_timeout=120).run()
    assert [text.value for text in page.text] == [BACKWARDS]


def test_a_pool_closes_what_lies_idle_and_nothing_in_use():
    def open_one():
        closed = threading.Event()
        return SimpleNamespace(close=closed.set, closed=closed)

    pool = Pool(open_one, idle_seconds=0.01)
    with pool.borrow() as busy:
        with pool.borrow() as spare:
            assert spare is not busy
        wait_until(spare.closed.is_set)
        assert not busy.closed.is_set()
    wait_until(busy.closed.is_set)
