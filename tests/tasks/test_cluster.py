"""A real scheduler and real worker processes on this machine, which cannot see the store."""

import json
import os
import pickle
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np
import pytest

from invroute.data import open_dataset
from invroute.data.store.datasets import Store
from invroute.errors import Cancelled, InputError
from invroute.studies import last_mile, scenario
from invroute.studies.catalogue import StudyRun
from invroute.tasks import cluster
from invroute.tasks.running import run_tasks
from invroute.tasks.task import Task
from tests.support import need_module


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def dask_cluster(tmp_path):
    """The scheduler's address, a client of it, and two workers by name."""
    need_module("distributed")
    from distributed import Client

    with ExitStack() as stack:

        def launch(role, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *options, "--host", "127.0.0.1"]
            command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            environment = os.environ | {"INVROUTE_HOME": str(tmp_path / "elsewhere")}
            process = stack.enter_context(subprocess.Popen(command, env=environment, cwd=tmp_path))
            stack.callback(process.kill)
            return process

        card = tmp_path / "scheduler.json"
        launch("scheduler", "--port", "0", "--scheduler-file", str(card))
        address = json.loads(wait_until(lambda: card.exists() and card.read_text()))["address"]
        workers = {name: launch("worker", address, "--no-nanny", "--nthreads", "1", "--name", name) for name in "ab"}
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield address, client, workers


def test_a_portable_data_set_needs_no_store(shared_data, tmp_path):
    store = Store(tmp_path / "store")
    data = open_dataset(shared_data / "amazon-sample", store=store)
    expected = [data.travel_times(route) for route in (*data.train, *data.test)]
    packed = pickle.dumps(cluster.portable(data))
    store.remove(data.name)
    copy = pickle.loads(packed)
    assert copy.fingerprint == data.fingerprint
    assert all(map(np.array_equal, map(copy.travel_times, (*copy.train, *copy.test)), expected))


@pytest.mark.slow
@pytest.mark.parametrize("kill", [False, True], ids=["whole", "one worker killed"])
@pytest.mark.parametrize("name", ["tailored", "time-windows"])
def test_a_cluster_gives_the_results_of_a_local_run(dask_cluster, shared_data, tmp_path, monkeypatch, name, kill):
    address, client, workers = dask_cluster
    monkeypatch.setitem(last_mile.SIZES, "quick", last_mile.Size(4, 2, 0, depots=1, train=40, test=15))
    monkeypatch.setitem(scenario.SIZES, "quick", scenario.Size(15, 3, 6, 4, 2, 100, 100))
    data = open_dataset(shared_data / "amazon") if name == "tailored" else None
    local = StudyRun(name, data, store=Store(tmp_path / "local")).run().measurements
    killed = []

    def kill_a_busy_worker(stage, done, total):
        if kill and not killed and "expert" not in stage and 0 < done < total:
            busy = [worker for worker, tasks in client.processing().items() if tasks]
            killed.append(workers[client.scheduler_info()["workers"][busy[0]]["name"]])
            killed[0].kill()

    run = StudyRun(name, data, store=Store(tmp_path / "remote"))
    assert run.run(scheduler=address, progress=kill_a_busy_worker).measurements == local
    assert len(client.nthreads()) == (1 if kill else 2)
    assert not (tmp_path / "elsewhere").exists()


@pytest.mark.slow
def test_failures_come_back_and_cancelling_empties_the_cluster(dask_cluster):
    address, client, _ = dask_cluster
    with pytest.raises(InputError, match="no file, folder or stored data set"):
        run_tasks([Task(open_dataset)], "absent", scheduler=address)

    def cancel(stage, done, total):
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_tasks([Task(time.sleep)] * 1000, 0.5, scheduler=address, progress=cancel)
    wait_until(lambda: not any(client.processing().values()))


@pytest.mark.slow
def test_an_address_where_no_scheduler_listens_is_bad_input(monkeypatch):
    need_module("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as reserved, pytest.raises(InputError, match="No Dask scheduler answers"):
        reserved.bind(("127.0.0.1", 0))
        run_tasks([Task(abs)], 1, scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install distributed"):
        run_tasks([Task(abs)], 1, scheduler="unused")
