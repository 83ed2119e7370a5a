"""The process that the shell waits for. A fork of it does the work, so that no way of dying goes unexplained.

A user's code may crash the interpreter or end it with code 0, which would pass for success. Native code that
keeps the interpreter's lock, such as sum(range(10**12)), would outlast any signal.
"""

import faulthandler
import os
import re
import signal
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

from okpverify.execution.deaths import Death, death_of, leave_stack_in

ANSWER_SECONDS = 1.8
_ANSWER = b"\nokpverify answers\n"
_LEAVING = re.compile(rb"\nokpverify leaves with (\d+)\n")

_channel: tuple[int, int] | None = None
"""The id of the supervised process, and the descriptor on which it talks to its supervisor."""


def supervise(numbers: Sequence[int], explain: Callable[[Death], int]) -> None:
    """Returns in the fork, with the signals `numbers` blocked. Call it while this process has one thread.

    The supervisor passes those signals on. If the fork ends unannounced, `explain` gives the exit code.
    """
    global _channel
    if not hasattr(os, "fork"):
        with suppress(OSError, ValueError, RuntimeError):
            faulthandler.enable()
        return
    signal.pthread_sigmask(signal.SIG_BLOCK, numbers)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # If it is ignored, the fork's exit code is lost.
    try:
        (hearing, telling), (lifeline, held) = os.pipe(), os.pipe()
        child = os.fork()
    except OSError:
        return
    if child:
        os.set_blocking(hearing, False)
        _wait(child, hearing, numbers, explain)
    os.close(hearing)
    os.close(held)
    os.set_blocking(telling, False)
    _channel = os.getpid(), telling
    leave_stack_in(telling)
    threading.Thread(target=_end_with_supervisor, args=(lifeline,), daemon=True).start()


def answer() -> None:
    """Tells the supervisor that a signal has been heard, and that this process will end by itself."""
    _tell(_ANSWER)


def announce(code: int) -> None:
    """Tells the supervisor that the work is over. This is the exit code, whatever happens from now on."""
    _tell(b"\nokpverify leaves with %d\n" % code)


def _tell(words: bytes) -> None:
    if _channel and _channel[0] == os.getpid():
        with suppress(OSError):
            os.write(_channel[1], words)


def _end_with_supervisor(lifeline: int) -> None:
    with suppress(OSError):
        os.read(lifeline, 1)
        os._exit(1)


def _wait(child: int, hearing: int, numbers: Sequence[int], explain: Callable[[Death], int]) -> NoReturn:
    heard, received = bytearray(), list[int]()

    def listen() -> bytearray:
        with suppress(BlockingIOError):
            heard.extend(os.read(hearing, 2**20))
        return heard

    def send(number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(child, number)

    def kill_if_silent(*_: object) -> None:
        if _ANSWER not in listen():
            send(signal.SIGKILL)

    def pass_on(number: int, _: object) -> None:
        if not received:
            signal.signal(signal.SIGALRM, kill_if_silent)
            signal.setitimer(signal.ITIMER_REAL, ANSWER_SECONDS)
        received.append(number)
        send(number)

    for number in numbers:
        signal.signal(number, pass_on)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, numbers)
    status = os.waitpid(child, 0)[1]
    signal.pthread_sigmask(signal.SIG_BLOCK, [*numbers, signal.SIGALRM])
    if codes := _LEAVING.findall(listen()):
        os._exit(int(codes[-1]))
    if received:
        os._exit(128 + received[0])
    os._exit(explain(death_of(os.waitstatus_to_exitcode(status), heard.decode(errors="replace"))))
