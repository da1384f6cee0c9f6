import subprocess
import sys
import threading
import time

import pytest

from invroute.errors import Cancelled, InputError
from invroute.tasks.local import advance
from invroute.tasks.parts import Parts
from invroute.tasks.running import run_tasks
from invroute.tasks.task import Task


def square(calls, number):
    calls.append(number)
    if number < 0:
        raise InputError("negative")
    return (number, number**2)


def endless(started):
    while True:
        advance()
        started.set()
        time.sleep(0.001)


def squares(*numbers):
    return [Task(square, (number,)) for number in numbers]


def test_tasks_run_side_by_side_and_keep_their_order():
    def meet(barrier, number):
        barrier.wait(10)
        return number

    assert run_tasks([Task(meet, (number,)) for number in range(6)], threading.Barrier(3), workers=3) == [*range(6)]


def test_progress_comes_from_the_calling_thread_and_ends_full():
    seen = []
    tasks = [Task(square, (1,), size=3), Task(square, (2,), size=4)]
    run_tasks(tasks, [], progress=lambda *report: seen.append((threading.current_thread(), *report)), stage="Squaring")
    assert {report[:2] for report in seen} == {(threading.current_thread(), "Squaring")}
    assert (seen[0][2:], seen[-1][2:]) == ((0, 7), (7, 7))


def test_cancelling_stops_a_task_midway():
    def cancel_once_under_way(stage, done, total):
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_tasks([Task(endless, size=10**9)] * 3, threading.Event(), workers=2, progress=cancel_once_under_way)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("invroute-task")]


def test_python_can_exit_while_a_background_thread_runs_tasks():
    script = """
import threading
from invroute.tasks.task import Task
from invroute.tasks.local import advance
from invroute.tasks.running import run_tasks
def endless(started):
    while True:
        started.set()
        advance()
started = threading.Event()
threading.Thread(target=run_tasks, args=([Task(endless)] * 9, started), daemon=True).start()
started.wait()
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120, capture_output=True)


def test_a_failed_run_resumes_from_its_finished_parts(tmp_path):
    parts, calls = Parts(tmp_path, "data"), []
    with pytest.raises(InputError, match="negative"):
        run_tasks(squares(1, 2, -1), [], workers=1, parts=parts)
    assert run_tasks(squares(1, 2, 3), calls, parts=parts) == [[1, 1], [2, 4], [3, 9]]
    assert calls == [3]


@pytest.mark.parametrize("damage", ["{", "[]", '{"version": 99, "result": 0}'])
def test_damaged_or_foreign_parts_are_run_again(tmp_path, damage):
    run_tasks(squares(2), [], parts=Parts(tmp_path, "data"))
    (part,) = tmp_path.rglob("*.json")
    part.write_text(damage)
    assert run_tasks(squares(2), [], parts=Parts(tmp_path, "data")) == [[2, 4]]


def test_parts_belong_to_their_data_and_can_be_cleared(tmp_path):
    calls = []
    for identity in ("old", "new", "new"):
        run_tasks(squares(2), calls, parts=Parts(tmp_path, identity))
    assert len(calls) == 2
    Parts(tmp_path, "new").clear()
    assert [len(Parts(tmp_path, identity).finished(squares(2))) for identity in ("old", "new")] == [1, 0]
