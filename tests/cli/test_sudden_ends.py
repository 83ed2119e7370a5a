"""Code that ends the process, cannot be stopped or leaves a thread behind. Most run the real program."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import okpverify
from okpverify.usercode import guard

RULE = """import ctypes, os, threading, time
class Rule:
    def __init__(self, capacity):
        self.room = capacity
    def offer(self, value, weight):
        if {}:
            {}
        amount = min(weight, self.room)
        self.room -= amount
        return amount
def stubborn():
    while True:
        try: time.sleep(9)
        except BaseException: pass
def chatter():
    while True: print("still here"); time.sleep(0.01)
"""
IMPATIENT = (
    "from okpverify.usercode import clock, guard; clock.GRACE_SECONDS = guard.CALL_SECONDS = 0.3; "
    "from okpverify.cli.main import main; main()"
)
SETTING = ("rüle.py:Rule", "--range", "1", "9", "--bound", "9")
RUN = ("run", SETTING[0], "items.csv")
posix = pytest.mark.skipif(os.name != "posix", reason="only a supervisor can see these")


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("items.csv").write_text("2,0.75\n3,0.75\n4,0.5\n")
    return lambda line, when="self.room < 0.1": Path("rüle.py").write_text(RULE.format(when, line))


def program(*words, start=("-m", "okpverify")):
    command = [sys.executable, *start, *words, "--json"]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)


@pytest.mark.parametrize("verb", ["run", "search", "prove", "certify"])
def test_os_exit_is_an_error_even_if_the_code_catches_it(cli, write, verb):
    write("try: os._exit(0)\n            except BaseException: pass")
    real = os._exit
    assert cli(*(RUN if verb == "run" else (verb, *SETTING)), "--json").refused("line 7", "os._exit(0)")
    assert os._exit is real


def test_os_exit_still_ends_a_process_that_the_code_has_forked(write):
    write("os.waitpid(os.fork() or os._exit(0), 0)", "value == 4 and hasattr(os, 'fork')")
    assert program(*RUN).returncode == 0


@posix
@pytest.mark.parametrize(
    ("line", "words", "said"),
    [
        ("ctypes.string_at(0)", RUN, "rüle.py, line 7: the process was ended by signal 11"),
        ("os.abort()", ("prove", *SETTING), "rüle.py, line 7: the process was ended by signal 6"),
        ("ctypes.CDLL(None).exit(0)", ("search", *SETTING, "--jobs", "1"), "Rule: the process ended with"),
    ],
)
def test_a_death_is_explained(write, line, words, said):
    write(line)
    done = program(*words)
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr and done.stderr.count("\n") == 1


@posix
def test_a_death_in_a_worker_is_explained(write):
    write("ctypes.string_at(0)", f"os.getpid() != {os.getpid()}")
    with pytest.raises(okpverify.InputError, match=r"rüle\.py, line 7: the process was ended by signal 11"):
        okpverify.search("rüle.py:Rule", range=(1, 9), jobs=2)


@posix
@pytest.mark.parametrize(("line", "place"), [("sum(range(10**15))", "line 7"), ("stubborn()", "line 1")])
def test_a_hang_that_cannot_be_interrupted_is_ended(write, line, place):
    write(line)
    done = program(*RUN, start=("-c", IMPATIENT))
    assert done.returncode == 2
    assert f"rüle.py, {place}" in done.stderr and "still running" in done.stderr


@pytest.mark.parametrize("method", ["offer", "decide"])
def test_a_hang_is_not_taken_for_a_misreading(cli, write, monkeypatch, method):
    write("while True: pass")
    Path("rüle.py").write_text(Path("rüle.py").read_text().replace("offer", method))
    monkeypatch.setattr(guard, "CALL_SECONDS", 0.3)
    assert cli("certify", *SETTING).refused("still running", "line 7")


def test_a_thread_neither_keeps_the_command_alive_nor_spoils_its_output(write):
    write("threading.Thread(target=chatter, name='Chatty').start()", "value == 4 and weight == 0.5")
    done = program(*RUN, "--bound", "1.1")
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (1, "refuted")
    assert "note: stopped" in done.stderr and "Chatty" in done.stderr


@posix
def test_the_work_ends_with_a_supervisor_that_is_killed(write):
    write("os.write(2, b'working\\n'); stubborn()")
    with subprocess.Popen([sys.executable, "-m", "okpverify", *RUN], stderr=subprocess.PIPE) as process:
        assert process.stderr.readline() == b"working\n"
        process.send_signal(signal.SIGKILL)
        assert process.communicate(timeout=20) == (None, b"")  # The pipe closes when the fork is gone too.


@pytest.mark.parametrize("capacity", [50, "2.5"])
def test_the_capacity_can_be_a_parameter(cli, write, capacity):
    write(f"assert self.room == {capacity}", "not hasattr(self, 'seen') and not setattr(self, 'seen', 1)")
    done = cli(*RUN, "--param", f"capacity={capacity}", "--json")
    assert (done.code, done.json["profit"]) == (0, pytest.approx(2.25))
    write("pass")
    assert cli("certify", *SETTING, "--param", f"capacity={capacity}", "--json").json["verdict"] == "proved"
    assert cli(*RUN, "--param", "capacity=0").refused("positive")
