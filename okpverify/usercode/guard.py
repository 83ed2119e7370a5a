"""The conditions under which a user's code runs: a time limit per call, and no access to standard output."""

import math
import os
import stat
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from types import TracebackType
from typing import Any, NoReturn

from okpverify.model.errors import InputError
from okpverify.usercode.clock import CLOCK as CLOCK
from okpverify.usercode.clock import Late
from okpverify.usercode.clock import Overdue as Overdue
from okpverify.usercode.missing import MissingError
from okpverify.usercode.modules import use_modules_of
from okpverify.usercode.origin import blame, place
from okpverify.usercode.streams import STREAMS, Routes

CALL_SECONDS = 5.0
USER_ERRORS = (Exception, SystemExit)
"""What counts as a crash. Ctrl-C and the time limit do not."""
_REAL_EXIT = os._exit
_END = ContextVar("end", default=math.inf)
_LATE = "the time limit was reached while the code was being run. Try a larger --seconds"

TURN = threading.RLock()
"""The streams, the import path and the shared generators belong to the process, so threads take turns."""


class OverdueError(InputError):
    """A call to a user's code overran its time limit."""


class LateError(InputError):
    """A user's code was stopped because the whole command was out of time."""


@contextmanager
def ending_at(deadline: float) -> Iterator[None]:
    """No user's code runs past this time, however short each of its calls is."""
    token = _END.set(deadline)
    try:
        yield
    finally:
        _END.reset(token)


class _Exited(BaseException):
    """This is raised in place of os._exit, and is no Exception, so that the user's code lets it through."""


class Guard:
    """A block of calls to a user's code. Add 1 to `calls` before each call, to restart the clock.

    The code's folders come first on the import path, as when it runs as a script, and it sees its own
    modules. What it prints goes to standard error, or nowhere if `quiet`. A call that overruns ends the block
    with an OverdueError, and one that would end the process by os._exit ends it with an InputError.
    """

    def __init__(
        self, folders: Sequence[str] = (), seconds: float | None = None, quiet: bool = False, doing: str = ""
    ) -> None:
        self.folders, self.quiet, self.doing = folders, quiet, doing
        self.seconds = seconds or CALL_SECONDS
        self.calls, self.is_idle = 0, False
        self.exited: _Exited | None = None

    def __enter__(self) -> "Guard":
        self._end = _END.get()
        if time.monotonic() > self._end:
            raise LateError(_LATE)
        TURN.acquire()
        self._kept = sys.stdout, sys.stderr, Routes.thread, Routes.quiet, sys.breakpointhook, CLOCK.guard
        if Routes.thread is None:
            Routes.outer = sys.stdout, sys.stderr
            if sys.breakpointhook is sys.__breakpointhook__:
                sys.breakpointhook = _break if not _has_input() else sys.breakpointhook
        self._seen, self._since, self.thread = -1, 0.0, threading.get_ident()
        Routes.thread, Routes.quiet = self.thread, self.quiet
        sys.stdout, sys.stderr = STREAMS
        sys.path[:0] = self.folders
        use_modules_of(self.folders)
        self._exit, os._exit, self.process = os._exit, _exit, os.getpid()
        CLOCK.guard = self
        CLOCK.renew_fuse()
        CLOCK.__enter__()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        sys.stdout, sys.stderr, Routes.thread, Routes.quiet, sys.breakpointhook, CLOCK.guard = self._kept
        os._exit, exited, self.exited = self._exit, self.exited, None
        CLOCK.renew_fuse()
        for folder in self.folders:
            if folder in sys.path:
                sys.path.remove(folder)
        TURN.release()
        CLOCK.__exit__(kind, error)
        if exited and not isinstance(error, KeyboardInterrupt):
            raise InputError(f"{exited}, which would end the process with no verdict") from None
        if isinstance(error, MissingError):
            raise InputError(str(error)) from None
        if isinstance(error, Late):
            raise LateError(f"{blame(error)}: {_LATE}") from None
        if isinstance(error, Overdue):
            raise OverdueError(
                f"{blame(error)}: still running after the limit of {self.seconds:g} s per call{self.doing}"
            ) from None

    def allow(self, seconds: float) -> None:
        """Gives each call this much more time."""
        self.seconds += seconds
        CLOCK.renew_fuse()

    def tick(self) -> None:
        self.calls += 1

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Runs the clock of a guard that is idle while okpverify does long work between the calls."""
        self.tick()
        was_idle, self.is_idle = self.is_idle, False
        try:
            yield
        finally:
            self.is_idle = was_idle

    @property
    def is_late(self) -> bool:
        return not self.is_idle and time.monotonic() > self._end

    def overdue(self, seconds: float | None = None) -> bool:
        if self.calls != self._seen or self.is_idle:
            self._seen, self._since = self.calls, time.monotonic()
        return self.is_late or time.monotonic() - self._since >= (seconds or self.seconds)


def _exit(status: int) -> NoReturn:
    """Stands in for os._exit, which would end the caller's program too, and perhaps as a success."""
    guard, frame = CLOCK.guard, sys._getframe(1)
    if not isinstance(guard, Guard) or (guard.process, guard.thread) != (os.getpid(), threading.get_ident()):
        _REAL_EXIT(status)
    guard.exited = _Exited(f"{place(frame.f_code.co_filename, frame.f_lineno)}: it calls os._exit({status})")
    raise guard.exited


def _break(*_: Any, **__: Any) -> None:
    """Passes over a breakpoint()."""


_inputs: dict[int, bool] = {}


def _has_input() -> bool:
    """Whether anyone could answer a debugger: not in a worker, nor with the input closed."""
    if (known := _inputs.get(id(sys.stdin))) is None:
        known = sys.stdin is not None
        with suppress(AttributeError, OSError, ValueError):
            number = sys.stdin.fileno()
            known = os.isatty(number) or not stat.S_ISCHR(os.fstat(number).st_mode)
        _inputs.clear()
        _inputs[id(sys.stdin)] = known
    return known


@contextmanager
def debugger_off() -> Iterator[None]:
    """Passes over breakpoints, since probes call the code in ways that its author would not recognise."""
    kept, sys.breakpointhook = sys.breakpointhook, _break
    try:
        yield
    finally:
        sys.breakpointhook = kept
