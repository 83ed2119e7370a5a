"""Against a real Dask cluster, bound to loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from okpverify.execution import cluster as cluster_module
from okpverify.execution.choice import open_executor
from okpverify.execution.parcels import pack_call, unpack_outcome
from okpverify.execution.processes import Dispatcher
from okpverify.model.errors import InputError

pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def eventually(condition):
    for _ in range(2400):
        if condition():
            return True
        time.sleep(0.05)
    return False


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        contact = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", contact)
        assert eventually(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]

    def add_worker(self, *options):
        def joined():
            return (self.folder / "log.txt").read_text().count("Registered to:")

        before = joined()
        worker = self._start("worker", self.address, "--nthreads", "2", "--local-directory", ".", *options)
        assert eventually(lambda: joined() > before)
        return worker

    def _start(self, *arguments):
        with (self.folder / "log.txt").open("a") as log:
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = subprocess.Popen(
                command, cwd=self.folder, stdout=log, stderr=log, start_new_session=True
            )
        self.processes.append(process)
        return process

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            kill(process)


def kill(process):
    if process.returncode is None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as started:
        started.add_worker()
        yield started


def ring(_):
    """Signal handlers can be set in a main thread only."""
    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    return threading.current_thread() is threading.main_thread()


def wait_for_gate(task):
    folder, number = task
    (folder / f"{os.getppid()}-{os.getpid()}").touch()
    eventually((folder / "gate").exists)
    return number**2


def test_tasks_run_in_a_main_thread_and_their_errors_come_back(cluster):
    with open_executor(scheduler=cluster.address) as executor:
        assert dict(executor.run(ring, range(4))) == dict.fromkeys(range(4), True)
        with pytest.raises(ValueError, match="invalid literal"):
            list(executor.run(int, ["x"]))
        with pytest.raises(InputError, match="died 3 times"):
            list(executor.run(os._exit, [1]))


def test_a_killed_worker_loses_nothing(cluster, tmp_path):
    doomed = cluster.add_worker("--no-nanny")
    with open_executor(scheduler=cluster.address) as executor:
        results = executor.run(wait_for_gate, [(tmp_path, number) for number in range(24)])
        assert eventually(lambda: any(tmp_path.glob(f"{doomed.pid}-*")))
        kill(doomed)
        (tmp_path / "gate").touch()
        assert dict(results) == {number: number**2 for number in range(24)}


def test_leaving_early_stops_the_tasks(cluster, tmp_path):
    with open_executor(scheduler=cluster.address) as executor:
        executor.run(wait_for_gate, [(tmp_path, number) for number in range(8)])
        assert eventually(lambda: any(tmp_path.iterdir()))
    pids = [int(path.name.split("-")[1]) for path in tmp_path.iterdir()]
    assert eventually(lambda: not any(map(psutil.pid_exists, pids)))
    assert len(list(tmp_path.iterdir())) <= 2


def test_workers_with_other_code_are_refused(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "code_version", lambda: "edited")
    with (
        pytest.raises(InputError, match="other okpverify code"),
        open_executor(1, cluster.address) as executor,
    ):
        list(executor.run(abs, [1]))


def test_a_cluster_without_workers_or_that_goes_away_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "WORKERLESS_SECONDS", 0)
    with Cluster(tmp_path) as empty, open_executor(scheduler=empty.address) as executor:
        with pytest.raises(InputError, match="no worker"):
            list(executor.run(abs, [1]))
        results = executor.run(abs, [1])
        monkeypatch.setattr(cluster_module, "WORKERLESS_SECONDS", 3600)
        kill(empty.scheduler)
        with pytest.raises(InputError, match="lost the Dask cluster"):
            list(results)


def test_a_silent_or_malformed_address_is_an_error(monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        for given in (address, f"carrier-pigeon://{address}", "127.0.0.1:port", " "):
            with pytest.raises(InputError, match="scheduler"), open_executor(scheduler=given):
                pass


def test_without_dask_the_extra_is_named(cluster, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"), open_executor(scheduler=cluster.address):
        pass


OWN = """
from pathlib import Path
from limits import SHARE

class Timid:
    def __init__(self, L, U):
        self.room, self.least = 1, (L * U) ** 0.5
        if not Path({folder!r}).exists(): Path({trail!r}).touch()
    def offer(self, value, weight):
        amount = min(self.room, weight if value >= self.least else SHARE * weight)
        self.room -= amount
        return amount
"""


def test_search_reaches_a_file_that_the_workers_cannot_see(cluster, cli, tmp_path, monkeypatch):
    folder, hidden = tmp_path / "mine", tmp_path / "hidden"
    folder.mkdir()
    (folder / "own.py").write_text(OWN.format(folder=str(folder), trail=str(tmp_path / "trail")))
    (folder / "limits.py").write_text("SHARE = 0.01\n")

    def run_out_of_sight(self, function, tasks):
        calls = [pack_call(function, task) for task in tasks]
        folder.rename(hidden)
        outcomes = list(map(self.collect, self.submit([(call, None) for call in calls])))
        hidden.rename(folder)
        return enumerate(map(unpack_outcome, outcomes))

    command = ("search", "mine/own.py:Timid", "--range", 1, 100, "--budget", 3000, "--json")
    alone = cli(*command, "--jobs", 1).json
    assert cli(*command, "--jobs", 2).json == alone
    monkeypatch.setattr(Dispatcher, "run", run_out_of_sight)
    assert cli(*command, "--scheduler", cluster.address).json == alone
    assert (tmp_path / "trail").exists()


def test_an_experiment_survives_a_killed_worker(cluster, cli, monkeypatch):
    command = ("experiment", "range", "--instances", 300, "--seed", 7, "--json")
    alone = cli(*command, "--jobs", 1, "--out", "alone").json
    doomed, submit_all = cluster.add_worker("--no-nanny"), Dispatcher.run

    def run_and_kill(self, function, tasks):
        results = submit_all(self, function, tasks)
        assert eventually(psutil.Process(doomed.pid).children)
        kill(doomed)
        return results

    monkeypatch.setattr(Dispatcher, "run", run_and_kill)
    assert cli(*command, "--scheduler", cluster.address, "--out", "spread").json == alone
    every_ratio = [Path(out, "tables", "range-instances.csv").read_text() for out in ("alone", "spread")]
    assert every_ratio[0] == every_ratio[1]


def test_check_gives_the_same_evidence(cluster, cli):
    command = ("check", "pp-b-ratio", "mix-uncapped", "--json")
    alone = cli(*command, "--jobs", 1)
    assert alone.code == 0
    assert cli(*command, "--scheduler", cluster.address).json == alone.json
