"""Each program would run for hours if the signal did not end it."""

import signal
import subprocess
import sys

import pytest

PROGRAM = """
import gc, hashlib, os, sys, time
from okpverify.execution import interrupts

def ready():
    print("ready", flush=True)

def plain():
    ready()
    time.sleep(9999)

def in_a_destructor():
    class Slow:
        def __del__(self):
            plain()
    Slow()
    time.sleep(9999)

def always_swallowed():
    while True:
        try:
            plain()
        except BaseException:
            pass

def turned_into_another_error():
    try:
        plain()
    except KeyboardInterrupt:
        pass
    raise ValueError

def native():
    ready()
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)

def native_with_the_lock():
    ready()
    sum(range(10**15))

def winding_up():
    try:
        plain()
    except KeyboardInterrupt:
        time.sleep(4 * interrupts.REPEAT_SECONDS)
        print("wound up", flush=True)
        raise

def saving():
    with interrupts.uninterrupted():
        ready()
        time.sleep(interrupts.STOP_SECONDS + 0.5)
        print("saved", flush=True)
    time.sleep(9999)

interrupts.install(lambda death: 70)
try:
    with interrupts.keeping(lambda: print("kept", flush=True)):
        globals()[sys.argv[1]]()
finally:
    sys.exit(interrupts.exit_code())
"""


def stopped(work, number):
    with subprocess.Popen(
        [sys.executable, "-c", PROGRAM, work], stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.2)
            process.send_signal(number)
            return process.wait(60), process.stdout.read().replace("ready\n", "").splitlines()
        finally:
            process.kill()


@pytest.fixture(autouse=True)
def signals_are_not_ignored():
    """As they are in a shell's background job."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(
    "work", ["plain", "in_a_destructor", "always_swallowed", "turned_into_another_error", "native"]
)
def test_a_signal_ends_the_work_and_keeps_what_is_finished_once(work, number):
    assert stopped(work, number) == (128 + number, ["kept"])


def test_native_code_that_blocks_every_thread_is_killed():
    assert stopped("native_with_the_lock", signal.SIGTERM) == (143, [])


def test_code_that_handles_the_interrupt_is_not_interrupted_again():
    assert stopped("winding_up", signal.SIGINT) == (130, ["wound up", "kept"])


def test_a_save_is_never_cut_off():
    code, lines = stopped("saving", signal.SIGTERM)
    assert (code, lines[0]) == (143, "saved")
