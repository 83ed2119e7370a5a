"""A worker process: makes the calls that arrive on standard input, one at a time, in its main thread."""

import os
import signal
import sys
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO

from okpverify.execution.deaths import leave_stack_in
from okpverify.execution.garbage import collect_seldom
from okpverify.execution.parcels import perform

IDLE_SECONDS = 600
"""A cluster's client can vanish without a word, so a worker that is left unused ends itself."""
_HEADER_BYTES = 8


def send(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(_HEADER_BYTES))
    stream.write(message)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    size = int.from_bytes(stream.read(_HEADER_BYTES))
    message = stream.read(size)
    if not size or len(message) < size:
        raise EOFError
    return message


def serve(channel: int, stack_file: str) -> None:
    """Makes calls until none comes for a long time, and sends the replies to the descriptor `channel`."""
    with suppress(OSError):
        leave_stack_in(os.open(stack_file, os.O_WRONLY | os.O_CREAT, 0o600))
    collect_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes move aside, so that a task that prints or reads cannot disturb them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(channel), "wb")
    os.close(channel)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    calls: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(requests, calls), daemon=True).start()
    try:
        while True:
            send(replies, perform(calls.get(timeout=IDLE_SECONDS)))
    except (Empty, OSError):
        os._exit(0)


def _listen(requests: IO[bytes], calls: SimpleQueue[bytes]) -> None:
    """Ends the process, even in mid-task, when the pipe closes: the parent is gone, however it ended."""
    try:
        while True:
            calls.put(receive(requests))
    finally:
        os._exit(0)
