"""A small process that kills this one if, after a signal, none of its threads can run.

Native code that keeps the interpreter's lock, such as sum(range(10**12)), would otherwise outlast any signal.
"""

import atexit
import os
import select
import signal
import socket
from collections.abc import Sequence
from contextlib import suppress

ANSWER_SECONDS = 1.8


def behind_backstop(signals: socket.socket, numbers: Sequence[int]) -> socket.socket:
    """Returns a socket that repeats the first of `numbers` to arrive on `signals`. Answer it with any byte.

    Call it while this process has one thread. The backstop ends when this process does.
    """
    ours, theirs = socket.socketpair()
    parent = os.getpid()
    try:
        child = os.fork()
    except (AttributeError, OSError):
        return signals
    if child == 0:
        try:
            ours.close()
            os.closerange(0, 3)
            for number in numbers:
                signal.signal(number, signal.SIG_IGN)
            _serve(signals, theirs, numbers, parent)
        finally:
            os._exit(0)
    signals.detach()  # It stays open, or Python would complain of each signal after the backstop has ended.
    theirs.close()
    atexit.register(_dismiss, child, parent)
    return ours


def _serve(signals: socket.socket, program: socket.socket, numbers: Sequence[int], parent: int) -> None:
    while program not in select.select([signals, program], [], [])[0]:
        if (number := signals.recv(1))[0] in numbers:
            program.send(number)
            if not select.select([program], [], [], ANSWER_SECONDS)[0] and os.getppid() == parent:
                os.kill(parent, signal.SIGKILL)
            return


def _dismiss(child: int, parent: int) -> None:
    with suppress(OSError):
        if os.getpid() == parent and os.waitpid(child, os.WNOHANG) == (0, 0):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
