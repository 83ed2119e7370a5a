"""Ctrl-C and SIGTERM: stopping within two seconds, and keeping what is finished.

Both raise KeyboardInterrupt in the main thread. That alone is not enough: a destructor or a callback swallows
the exception, and native code delays it. So a thread repeats it until it is handled, and if the main thread
does not answer, saves what is finished and ends the process.
"""

import _thread
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from okpverify.execution import supervisor
from okpverify.execution.deaths import Death

REPEAT_SECONDS = 0.3
SILENT_SECONDS = 0.8
"""How long the main thread may stay in native code, or swallow the interrupt."""
STOP_SECONDS = 1.6
WINDING_UP_SECONDS = 10.0
"""How long code that has caught the interrupt may take to make its result. Late is better than lost."""
_TICK_SECONDS = 0.02
_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@dataclass
class _State:
    number: int = 0
    raised: float = -REPEAT_SECONDS
    handled: float = 0.0
    saves: int = 0
    saved: bool = False
    keepers: list[Callable[[], object]] = field(default_factory=list)


_state = _State()
_saving = threading.RLock()


def requested() -> bool:
    """Tells whether a signal has come. An answer worked out since then may rest on a swallowed error."""
    return bool(_state.number)


def exit_code() -> int:
    return 128 + (_state.number or signal.SIGINT)


@contextmanager
def keeping(save: Callable[[], object]) -> Iterator[None]:
    """If the block is interrupted, calls `save` once: from another thread, if this one is in native code."""
    _state.keepers.append(save)
    try:
        yield
    except BaseException as error:
        if requested() or isinstance(error, KeyboardInterrupt):
            _keep()
        raise
    finally:
        with suppress(ValueError):
            _state.keepers.remove(save)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Holds interrupts back while a result is saved. If one has come, the process then ends in time."""
    _state.saves += 1
    try:
        with _saving:
            yield
    finally:
        _state.saved = requested()
        _state.saves -= 1


def install(explain: Callable[[Death], int]) -> None:
    """Goes on under a supervisor, and installs the signal handlers. `explain` reports a sudden end.

    Only `main` calls it, since a library leaves its host's signals alone.
    """
    numbers = [number for number in _SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    supervisor.supervise(numbers, explain)
    reading, writing = socket.socketpair()
    writing.setblocking(False)
    # Python writes each signal's number here at once, even while the main thread is in native code.
    signal.set_wakeup_fd(writing.detach(), warn_on_full_buffer=False)
    for number in numbers:
        signal.signal(number, _interrupt)
    sys.unraisablehook = lambda failure: None if requested() else sys.__unraisablehook__(failure)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=lambda: _uninstall(numbers))
    threading.Thread(target=_watch, args=(reading, numbers), daemon=True).start()
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, numbers)


def _uninstall(numbers: list[int]) -> None:
    signal.set_wakeup_fd(-1)
    for number in numbers:
        signal.signal(number, signal.SIG_DFL)


def _interrupt(number: int, _: Any) -> None:
    _state.number, now = _state.number or number, time.monotonic()
    error = sys.exception()
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    if error or _state.saves or _state.saved:
        _state.handled = now
    elif now > max(_state.raised, _state.handled) + REPEAT_SECONDS:
        _state.raised = now
        raise KeyboardInterrupt


def _keep() -> None:
    with suppress(IndexError):
        save = _state.keepers.pop()
        _state.saved = requested()
        save()


def _signal_again(number: int) -> None:
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, number)  # This also ends a wait.
    else:
        _thread.interrupt_main(signal.Signals(number))


def _watch(reading: socket.socket, numbers: list[int]) -> None:
    while (received := reading.recv(1)) and received[0] not in numbers:
        pass
    if not received:
        return
    supervisor.answer()
    number = received[0]
    _state.number, start = _state.number or number, time.monotonic()
    while not _state.saved and (now := time.monotonic()) < start + WINDING_UP_SECONDS:
        is_silent = not _state.saves and now > max(start, _state.handled) + SILENT_SECONDS
        if is_silent and (_state.keepers or now > start + STOP_SECONDS):
            break
        if not threading.main_thread().is_alive():
            break  # Python is ending, and will put the signal's default action back.
        _signal_again(number)
        time.sleep(_TICK_SECONDS)
    if _state.keepers and not _state.saved:
        rescue = threading.Thread(target=_keep, daemon=True)
        rescue.start()
        rescue.join(max(REPEAT_SECONDS, start + STOP_SECONDS - time.monotonic()))
    else:
        time.sleep(max(0, start + STOP_SECONDS - time.monotonic()))
    _saving.acquire(timeout=WINDING_UP_SECONDS)
    with suppress(OSError):
        os.write(2, b"\x1b[?25h\n" if os.isatty(2) else b"")  # A progress bar hides the cursor.
    supervisor.announce(exit_code())
    os._exit(exit_code())
