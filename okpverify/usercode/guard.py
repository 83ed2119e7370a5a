"""The conditions under which a user's code runs: a time limit per call, and no access to standard output."""

import ctypes
import io
import signal
import sys
import threading
import time
from types import TracebackType

from okpverify.model.errors import InputError
from okpverify.usercode.origin import blame as blame
from okpverify.usercode.origin import is_library as is_library
from okpverify.usercode.origin import place as place

CALL_SECONDS = 5.0
TICK_SECONDS = 0.25
USER_ERRORS = (Exception, SystemExit)
"""What counts as a crash. Ctrl-C and the time limit do not."""

# The streams and the import path belong to the whole process, so threads take turns.
_TURN = threading.RLock()


class Overdue(BaseException):
    """Not an Exception, so that the user's `except Exception` lets it through."""


class _Discard(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


class Guard:
    """A block of calls to a user's code. Add 1 to `calls` before each call, to restart the clock.

    The code's folder comes first on the import path, as when it runs as a script. What it prints goes to
    standard error, or nowhere if `quiet`. A call that overruns ends the block with an InputError.
    """

    def __init__(
        self, folder: str | None = None, seconds: float | None = None, quiet: bool = False, doing: str = ""
    ) -> None:
        self.folder, self.quiet, self.doing = folder, quiet, doing
        self.seconds = seconds or CALL_SECONDS
        self.calls = 0

    def __enter__(self) -> "Guard":
        _TURN.acquire()
        self._streams = sys.stdout, sys.stderr
        sys.stdout = sys.stderr = _Discard() if self.quiet else sys.stderr
        if self.folder:
            sys.path.insert(0, self.folder)
        self._seen, self._since, self.thread = -1, 0.0, threading.get_ident()
        self._outer, CLOCK.guard = CLOCK.guard, self
        CLOCK.__enter__()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        CLOCK.guard = self._outer
        CLOCK.__exit__()
        if self.folder in sys.path:
            sys.path.remove(str(self.folder))
        sys.stdout, sys.stderr = self._streams
        _TURN.release()
        if isinstance(error, Overdue):
            raise InputError(
                f"{blame(error)}: still running after the limit of {self.seconds:g} s per call{self.doing}"
            ) from None

    def overdue(self) -> bool:
        if self.calls != self._seen:
            self._seen, self._since = self.calls, time.monotonic()
        return time.monotonic() - self._since >= self.seconds


class _Clock:
    """Checks the current guard at every tick. Hold it around many guards, to set the timer only once."""

    def __init__(self) -> None:
        self.guard: Guard | None = None
        self._holders = 0
        self._patrol: threading.Thread | None = None

    def __enter__(self) -> None:
        if not _gets_signals():
            if not (self._patrol and self._patrol.is_alive()):
                self._patrol = threading.Thread(target=self._watch_other_threads, daemon=True)
                self._patrol.start()
            return
        self._holders += 1
        if self._holders == 1:
            self._handler = signal.signal(signal.SIGALRM, self._tick)
            self._timer = signal.setitimer(signal.ITIMER_REAL, TICK_SECONDS, TICK_SECONDS)

    def __exit__(self, *_: object) -> None:
        if not _gets_signals():
            return
        self._holders -= 1
        if self._holders == 0:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, self._handler or signal.SIG_DFL)
            signal.setitimer(signal.ITIMER_REAL, *self._timer)

    def _tick(self, *_: object) -> None:
        if (guard := self.guard) and guard.thread == threading.get_ident() and guard.overdue():
            raise Overdue

    def _watch_other_threads(self) -> None:
        """Unlike a signal, this cannot end a call that is blocked outside Python, until that returns."""
        while True:
            time.sleep(TICK_SECONDS)
            guard = self.guard
            if guard and not _gets_signals(guard.thread) and guard.overdue():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(guard.thread), ctypes.py_object(Overdue)
                )


def _gets_signals(thread: int | None = None) -> bool:
    return hasattr(signal, "setitimer") and (thread or threading.get_ident()) == threading.main_thread().ident


CLOCK = _Clock()
