import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import psutil
import pytest

from okpverify.execution.backlog import Queue
from okpverify.execution.choice import open_executor
from okpverify.model.errors import InputError


def third(number):
    return Fraction(number, 3)


def surroundings(_):
    print("chatter")
    return os.getpid(), threading.current_thread() is threading.main_thread(), sys.stdin.read()


def fail(error):
    raise error


def die_once(marker):
    if not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return "survived"


def sleep(seconds):
    time.sleep(seconds)


class Awkward(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def fail_awkwardly(_):
    raise Awkward("this", "that")


@pytest.mark.parametrize("jobs", [1, 2, None])
def test_every_task_gives_its_result(jobs):
    with open_executor(jobs) as executor:
        assert dict(executor.run(third, range(50))) == {n: Fraction(n, 3) for n in range(50)}
        assert list(executor.run(third, [])) == []


def test_tasks_run_in_the_main_thread_of_reused_workers_and_keep_off_standard_output(capfd):
    with open_executor(2) as executor:
        seen = {result for _, result in executor.run(surroundings, range(8))}
    assert len(seen) <= 2
    assert all(pid != os.getpid() and in_main and not typed for pid, in_main, typed in seen)
    assert not any(psutil.pid_exists(pid) for pid, _, _ in seen)
    assert capfd.readouterr().out == ""


def test_errors_come_back():
    with open_executor(2) as executor:
        with pytest.raises(InputError) as raised:
            list(executor.run(fail, [InputError("bad item")]))
        assert str(raised.value) == "bad item"
        with pytest.raises(RuntimeError, match="this and that"):
            list(executor.run(fail_awkwardly, [0]))
        with pytest.raises(InputError, match="cannot be sent"):
            executor.run(third, [threading.Lock()])


def test_a_dead_worker_is_replaced_and_a_deadly_task_is_named(tmp_path):
    with open_executor(2) as executor:
        assert list(executor.run(die_once, [tmp_path / "marker"])) == [(0, "survived")]
        with pytest.raises(InputError, match=r"died 3 times .*exit code 7"):
            list(executor.run(os._exit, [7]))


def test_leaving_early_stops_running_and_pending_tasks():
    before = psutil.Process().children()
    with open_executor(2) as executor:
        results = executor.run(sleep, [0, 3600, 3600, 3600])
        assert next(results) == (0, None)
    assert psutil.Process().children() == before


def test_jobs_must_be_positive():
    with pytest.raises(InputError, match="at least 1"), open_executor(0):
        pass


UNGUARDED = """
import os, time
from okpverify.execution.choice import open_executor

class Nap:
    def __init__(self, seconds): self.seconds = seconds

def take(nap):
    time.sleep(nap.seconds)
    return nap

print("started", flush=True)
try:
    with open_executor(2) as executor:
        for _, nap in executor.run(take, [Nap(3600), Nap(0), Nap(3600), Nap(3600)]):
            print(isinstance(nap, Nap), flush=True)
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.parametrize(("ending", "last_words"), [(signal.SIGINT, "stopped\n"), (signal.SIGKILL, "")])
def test_a_script_needs_no_guard_and_leaves_no_orphans(tmp_path, ending, last_words):
    script = Path(tmp_path, "script.py")
    script.write_text(UNGUARDED)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, script], start_new_session=True, **pipes) as parent:
        assert [parent.stdout.readline(), parent.stdout.readline()] == ["started\n", "True\n"]
        assert len(psutil.Process(parent.pid).children()) == 2
        os.killpg(parent.pid, ending)
        # The workers hold standard error open, so its end shows that they are gone.
        assert parent.communicate(timeout=60) == (last_words, "")


def test_a_start_up_hook_that_prints_does_not_disturb_the_workers(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome to the cluster', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with open_executor(2) as executor:
        assert dict(executor.run(abs, [-1, -2])) == {0: 1, 1: 2}


def test_a_worker_keeps_to_one_kind_of_task_and_then_helps_from_the_far_end():
    queue, taken = Queue(), {"first": [], "second": []}
    for call in (b"a1", b"a2", b"b1", b"a3", b"b2", b"a4", b"a5", b"a6"):
        queue.put(call, kind=call[0])
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        for name, thread in [("first", first), ("second", second)] * 4:
            thread.submit(queue.perform_one, taken[name].append).result()
    assert taken == {"first": [b"a1", b"a2", b"a3", b"a4"], "second": [b"b1", b"b2", b"a6", b"a5"]}
