"""The conditions under which a user's code runs: a time limit per call, and no access to standard output."""

import ctypes
import io
import os
import signal
import sys
import sysconfig
import threading
import time
import traceback
from pathlib import Path
from types import TracebackType
from typing import Any

from okpverify.model.errors import InputError

CALL_SECONDS = 5.0
TICK_SECONDS = 0.25
USER_ERRORS = (Exception, SystemExit)
"""What counts as a crash. Ctrl-C and the time limit do not."""

_LIBRARIES = (
    str(Path(__file__).parents[2]) + os.sep,
    *(sysconfig.get_path(name) + os.sep for name in ("stdlib", "purelib", "platlib")),
    "<frozen",
)
# Streams and the import path belong to the process, and a cluster's workers run tasks in threads.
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
        self._seen, self._since = -1, 0.0
        self._by_signal = (
            hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
        )
        if self._by_signal:
            self._handler = signal.signal(signal.SIGALRM, self._alarm)
            self._timer = signal.setitimer(signal.ITIMER_REAL, TICK_SECONDS, TICK_SECONDS)
        else:
            self._outer = _WATCHER.watch((self, threading.get_ident()))
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        if self._by_signal:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, self._handler or signal.SIG_DFL)
            if self._timer[0]:
                signal.setitimer(signal.ITIMER_REAL, *self._timer)
        else:
            _WATCHER.watch(self._outer)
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

    def _alarm(self, *_: object) -> None:
        if self.overdue():
            raise Overdue


class _Watcher:
    """Keeps the time limit where signals cannot: off the main thread, and on Windows."""

    def __init__(self) -> None:
        self._watched: tuple[Guard, int] | None = None
        self._thread: threading.Thread | None = None

    def watch(self, watched: tuple[Guard, int] | None) -> tuple[Guard, int] | None:
        earlier, self._watched = self._watched, watched
        if not (self._thread and self._thread.is_alive()):
            self._thread = threading.Thread(target=self._patrol, daemon=True)
            self._thread.start()
        return earlier

    def _patrol(self) -> None:
        while True:
            time.sleep(TICK_SECONDS)
            if (watched := self._watched) and watched[0].overdue():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(watched[1]), ctypes.py_object(Overdue)
                )


_WATCHER = _Watcher()


def is_library(file: str) -> bool:
    return file.startswith(_LIBRARIES)


def place(file: str, line: Any) -> str:
    path = Path(file)
    return f"{path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path}, line {line}"


def blame(error: BaseException, otherwise: str = "the algorithm") -> str:
    """The innermost line of the user's own code that the error passed through."""
    if isinstance(error, SyntaxError) and error.filename:
        return place(error.filename, error.lineno)
    lines = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    own = [entry for entry in lines if not is_library(entry[0])]
    return place(*own[-1]) if own else otherwise


def described(error: BaseException, otherwise: str = "the algorithm") -> str:
    """One line: where the user's code failed, and how."""
    cause = error.msg if isinstance(error, SyntaxError) else " ".join(str(error).split())[:300]
    return f"{blame(error, otherwise)}: {type(error).__name__}{': ' if cause else ''}{cause}"
