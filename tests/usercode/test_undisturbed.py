"""Being checked changes nothing for the user's code, or for the program that checks it."""

import io
import json
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import okpverify
from okpverify.model.errors import InputError
from okpverify.usercode import guard
from okpverify.usercode.subjects import load_algorithm

GREEDY = """
{}
class Greedy:
    room = 1.0
    def offer(self, value, weight):
        {}
        amount = min(weight, self.room)
        self.room -= amount
        return amount
"""
FLAGS = {"range": (1, 4), "bound": 4, "budget": 60}
SEARCH = ("-m", "okpverify", "search", "m.py:Greedy", "--range", "1", "4", "--budget", "30", "--jobs", "1")


def python(*arguments, given=""):
    return subprocess.run(
        [sys.executable, *arguments], input=given, capture_output=True, text=True, timeout=300
    )


@pytest.mark.parametrize(
    "line",
    [
        "sys.stdout.buffer.write(b'x'); sys.stdout.buffer.flush()",
        "sys.stdout.reconfigure(encoding='ascii'); sys.stderr.fileno(); sys.stdout.isatty()",
        "sys.stdout = io.TextIOWrapper(sys.stdout.detach(), sys.stdout.encoding); print('x')",
    ],
)
def test_its_streams_are_complete(write, capsys, line):
    write("m.py", GREEDY.format("import io, sys", line))
    assert okpverify.search("m.py:Greedy", **FLAGS)["verdict"] == "tested"
    assert okpverify.run("m.py:Greedy", [(1, 1)])["verdict"] == "tested"
    assert capsys.readouterr().out == ""


def test_native_output_stays_out_of_the_json(write):
    write(
        "m.py",
        GREEDY.format("import ctypes, os\nLIBC = ctypes.CDLL(None)", "os.write(1, b'x'); LIBC.puts(b'y')"),
    )
    done = python(*SEARCH, "--json")
    assert json.loads(done.stdout)["verdict"] == "tested"


def test_numbas_cache_is_left_alone(write, tmp_path):
    pytest.importorskip("numba")
    write(
        "m.py",
        GREEDY.format(
            "import numba\n@numba.njit(cache=True)\ndef same(x): return x", "weight = same(weight)"
        ),
    )
    assert okpverify.search("m.py:Greedy", **FLAGS)["verdict"] == "tested"
    assert [path.name for path in tmp_path.rglob("*")] == ["m.py"]


def test_a_breakpoint_opens_the_debugger_on_a_real_instance(write, monkeypatch, capsys):
    write("m.py", GREEDY.format("", "if value == 3 == 6 * weight: breakpoint()"))
    monkeypatch.setattr(guard, "CALL_SECONDS", 0.1)
    monkeypatch.delenv("PYTHONBREAKPOINT", raising=False)

    class Slow(io.StringIO):
        def readline(self):
            time.sleep(0.4)
            return super().readline()

    script = "import okpverify; print(okpverify.run('m.py:Greedy', [(3, 0.5)])['verdict'])"
    done = python("-c", script, given="p value * 111\nc\n")
    assert "333" in done.stderr and done.stdout == "tested\n"
    monkeypatch.setattr(sys, "stdin", Slow("p 1\np 2\nq\n"))
    monkeypatch.setattr(
        sys, "breakpointhook", lambda: __import__("pdb").Pdb(readrc=False).set_trace(sys._getframe(1))
    )
    with pytest.raises(InputError, match="the debugger was quit"):
        okpverify.run("m.py:Greedy", [(3, 0.5)])


def test_the_clock_does_not_read_the_frames_of_running_code(write, monkeypatch):
    write("m.py", GREEDY.format("", "if value == 3 == 6 * weight: __import__('time').sleep(0.8)"))
    looks = []
    monkeypatch.setattr(sys, "_current_frames", lambda: looks.append(1) or {})
    assert okpverify.run("m.py:Greedy", [(3, 0.5)])["verdict"] == "tested"
    assert not looks


def test_a_dead_weak_proxy_that_the_code_holds_is_passed_over(write):
    write("m.py", GREEDY.format("import weakref; KEPT = [weakref.proxy(set())]", "len(KEPT)"))
    assert okpverify.search("m.py:Greedy", **FLAGS)["verdict"] == "tested"


def test_the_callers_alarm_rings_on_time_and_is_no_crash(write):
    write("m.py", GREEDY.format("import time", "time.sleep(0.01)"))

    def ring(*_):
        raise TimeoutError("mine")

    earlier = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.5)
        with pytest.raises(TimeoutError, match="mine"):
            okpverify.search("m.py:Greedy", **FLAGS | {"budget": 10**6})
        assert signal.getsignal(signal.SIGALRM) is ring
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)


@settings(max_examples=2, deadline=None, derandomize=True, database=None)
@given(st.integers(2, 9))
def test_inside_a_property_based_test(top):
    def greedy(values, weights):
        return [max(0, min(weight, 1 - sum(weights[:at]))) for at, weight in enumerate(weights)]

    okpverify.assert_competitive(greedy, "U/L", range=(1, top), method="hypothesis", budget=150)


def test_a_notebooks_cached_helper_reaches_the_workers():
    helper = (
        "import functools, okpverify\n@functools.lru_cache(None)\ndef one(n): return one(n - 1) if n else 1"
    )
    last = "print(okpverify.search(Greedy, range=(1, 4), bound=4, budget=600, jobs=2)['verdict'])"
    done = python("-c", GREEDY.format(helper, "weight *= one(2)") + last)
    assert done.stdout == "tested\n", done.stderr


def test_searches_in_two_threads_agree_with_those_in_one(write, capsys):
    for folder, low in (("a", 0.5), ("b", 0.9)):
        write(f"{folder}/helper.py", f"import random\ndef part(): return random.uniform({low}, 1)")
        write(f"{folder}/m.py", GREEDY.format("", "import helper; weight *= helper.part()"))
    names = ["a/m.py:Greedy", "b/m.py:Greedy"]
    with ThreadPoolExecutor(2) as pool:
        together = pool.map(lambda name: okpverify.search(name, **FLAGS), names)
        time.sleep(0.2)
        print("mine")
        records = list(together)
    assert records == [okpverify.search(name, **FLAGS) for name in names]
    assert records[0]["ratio"] != records[1]["ratio"]
    assert capsys.readouterr().out == "mine\n"


def test_two_folders_keep_their_own_helpers_in_any_order(write):
    for folder, part in (("a", 0.5), ("b", 0.25)):
        write(f"{folder}/helper.py", f"PART = {part}")
        write(f"{folder}/m.py", "def run():\n    import helper\n    return helper")
    loaded = [load_algorithm(f"{folder}/m.py:run") for folder in "ab"]

    def helper_of(algorithm):
        with algorithm.guard():
            return algorithm.target()

    first, second, again = map(helper_of, [*loaded, loaded[0]])
    assert (first.PART, second.PART) == (0.5, 0.25) and again is first
    fresh = helper_of(loaded[1].reloaded())
    assert fresh.PART == 0.25 and fresh is not second


def test_probes_leave_no_state_behind():
    offered = []

    class Counting:
        def offer(self, value, weight):
            offered.append(value)
            return weight / 4

    okpverify.run(Counting, [(7, 1)])
    assert offered == [7]
