"""One solve must not stop the other threads, nor leave anything open."""

import linecache
import sys
import threading
import time
from dataclasses import replace

import pytest

from invroute import Settings, train
from invroute.problems import synthetic_instance
from invroute.solvers import get_solver
from invroute.solvers.workers import Worker
from tests.solvers.oracles import streets
from tests.support import need_module

# Bounds a test that has failed. One that passes does not wait.
PATIENCE = 60


def tour(name, size):
    need_module({"gurobi": "gurobipy", "lkh": "elkai"}.get(name, "ortools"))
    solver, weights = get_solver(name, time_limit=0.1), streets(size, 0)
    return lambda: solver.solve(weights)


def fleet(customers):
    problem = replace(synthetic_instance(customers).problem, iterations=5, vehicles=customers)
    return lambda: problem.solve(problem.travel_times)


def another_thread_runs_during(solve, call):
    """With no forced switches, this thread sees the other at `call` only if that call lets go of the GIL."""
    solve()
    finished = threading.Event()

    def repeat():
        while not finished.is_set():
            solve()
            time.sleep(0.001)

    thread, interval = threading.Thread(target=repeat), sys.getswitchinterval()
    sys.setswitchinterval(1000)
    thread.start()
    try:
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            time.sleep(0.0005)
            frame = sys._current_frames()[thread.ident]
            if call in linecache.getline(frame.f_code.co_filename, frame.f_lineno):
                return True
        return False
    finally:
        finished.set()
        thread.join()
        sys.setswitchinterval(interval)


@pytest.mark.parametrize(
    ("name", "size", "call"),
    [
        ("native", 40, "branch_and_cut("),
        ("native", 100, "iterate("),
        ("cpsat", 30, ".solve("),
        ("gurobi", 30, ".optimize("),
        ("ortools", 30, "pickle.load("),
        ("lkh", 30, "pickle.load("),
    ],
)
def test_other_threads_run_while_a_tour_is_solved(name, size, call):
    assert another_thread_runs_during(tour(name, size), call)


def test_other_threads_run_while_pyvrp_searches():
    assert another_thread_runs_during(fleet(100), "self._ls(")


@pytest.mark.parametrize(
    ("name", "size", "is_apart"),
    [
        ("lkh", 8, True),
        ("ortools", 8, True),
        ("cpsat", 8, False),
        ("cpsat", 101, True),
        ("gurobi", 8, False),
        ("gurobi", 101, True),
        ("pyvrp", 8, False),
        ("pyvrp", 501, True),
    ],
)
def test_calls_that_would_hold_the_gil_for_long_go_to_a_worker(monkeypatch, name, size, is_apart):
    modules, call = [], Worker.call

    def recorded(worker, function, arguments):
        modules.append(function.__module__)
        return call(worker, function, arguments)

    monkeypatch.setattr(Worker, "call", recorded)
    (fleet(size) if name == "pyvrp" else tour(name, size))()
    assert any(name.replace("pyvrp", "fleet") in module for module in modules) == is_apart


def test_a_training_shares_gurobis_environments_and_closes_them(monkeypatch, small_demo):
    need_module("gurobipy")
    import gurobipy

    from invroute.solvers.gurobi import ENVIRONMENTS

    ENVIRONMENTS.close_idle()
    still_open, counts = set(), []

    class Counted(gurobipy.Env):
        def __init__(self, **options):
            super().__init__(**options)
            still_open.add(id(self))
            counts.append(len(still_open))

        def close(self):
            super().close()
            still_open.discard(id(self))

    monkeypatch.setattr(gurobipy, "Env", Counted)
    routes = [route for depot in small_demo.depots for route in small_demo.select([depot]).train[:2]]
    train(small_demo.with_routes(routes, []), Settings(solver="gurobi", epochs=3), threads=2)
    assert max(counts) <= 2
    deadline = time.monotonic() + PATIENCE
    while still_open and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not still_open
