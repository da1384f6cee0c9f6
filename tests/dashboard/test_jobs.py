import threading
import time

import pytest

from invroute import InputError
from invroute_dashboard.jobs import JobBoard


class Held:
    """Work that reports progress until it is let go."""

    def __init__(self):
        self.started, self.released, self.ended = threading.Event(), threading.Event(), threading.Event()

    def __call__(self, job):
        self.started.set()
        try:
            while not self.released.wait(0.005):
                job.report("Working", 1, 2)
            return "result"
        finally:
            self.ended.set()


def test_a_shared_job_goes_on_until_its_last_visitor_leaves():
    board, work = JobBoard(), Held()
    job = board.start("ann", "key", work)
    assert board.start("bob", "key", work) is job
    assert work.started.wait(10)
    board.leave("ann")
    assert job.state == "running"
    board.leave("bob")
    assert work.ended.wait(10)
    assert (job.state, job.result) == ("cancelled", None)


def test_a_new_job_replaces_the_visitors_old_one_and_is_remembered():
    board = JobBoard()
    first = board.start("ann", 1, Held())
    second = board.start("ann", 2, lambda job: 42)
    assert second.wait(10)
    assert (first.state, second.state, second.result) == ("cancelled", "done", 42)
    assert board.start("bob", 2, lambda job: 0) is second


def test_long_jobs_queue_apart_and_the_queue_is_bounded():
    board, work = JobBoard(max_waiting=1), Held()
    board.start("a", 1, work, long=True)
    assert work.started.wait(10)
    waiting = board.start("b", 2, lambda job: 2, long=True)
    with pytest.raises(InputError, match="busy"):
        board.start("c", 3, lambda job: 3, long=True)
    assert board.start("c", 4, lambda job: 4).wait(10)
    assert waiting.state == "waiting"
    work.released.set()
    assert waiting.wait(10)
    assert waiting.result == 2


def test_the_time_limit_stops_a_job():
    job = JobBoard(time_limit=0.05).start("a", 1, Held())
    assert job.wait(10)
    assert "stops a job after" in job.error


def test_an_unexpected_failure_shows_no_path():
    job = JobBoard().start("a", 1, lambda job: time.strptime("/secret/path"))
    assert job.wait(10)
    assert job.state == "failed"
    assert "secret" not in job.error


def test_a_job_started_ahead_is_taken_over_by_its_first_visitor():
    board, work = JobBoard(), Held()
    job = board.start(None, "key", work)
    assert board.start("ann", "key", Held()) is job
    board.leave("ann")
    assert job.state == "cancelled"


def test_a_spare_job_takes_no_worker_and_pauses_while_a_usual_job_runs():
    board, first, second, spare = JobBoard(), Held(), Held(), Held()
    extra = board.start("a", 1, spare, spare=True)
    assert spare.started.wait(10)
    board.start("b", 2, first)
    board.start("c", 3, second)
    assert first.started.wait(10) and second.started.wait(10)
    deadline = time.monotonic() + 10
    while not extra.stage.startswith("Waiting") and time.monotonic() < deadline:
        time.sleep(0.01)
    spare.released.set()
    assert not extra.wait(0.2)
    first.released.set()
    second.released.set()
    assert extra.wait(10)
    assert extra.result == "result"
