"""The time limit on a user's code. It uses no alarm, since the caller may have set one."""

import ctypes
import signal
import sys
import threading
import time
from typing import Any, Protocol

from okpverify.execution import deaths
from okpverify.usercode.streams import in_debugger

TICK_SECONDS = 0.25
GRACE_SECONDS = 20.0
"""A call that cannot be interrupted gets this much longer. Then its process is ended, if that is our own."""
_WAKE = getattr(signal, "SIGURG", None)
"""Ends a call of the main thread even if it is asleep. Unhandled, this signal does nothing."""
_ALARM = getattr(signal, "SIGALRM", None)


class Overdue(BaseException):
    """This is no Exception, so that the user's `except Exception` lets it through."""


class Late(BaseException):
    """The whole command is out of time. Unlike an Overdue call, that says nothing about the code."""


class _Carried(BaseException):
    """What the caller's alarm raised, on its way past all that would take it for the algorithm's crash."""


class Timed(Protocol):
    thread: int
    calls: int

    @property
    def seconds(self) -> float: ...
    @property
    def is_late(self) -> bool: ...
    def overdue(self, seconds: float | None = None) -> bool: ...


class _Clock:
    """Checks the current guard at every tick. Hold it around many guards, to set the handlers only once."""

    def __init__(self) -> None:
        self.guard: Timed | None = None
        self._holders = 0
        self._patrol: threading.Thread | None = None
        self._handlers: dict[Any, tuple[Any, Any]] = {}
        self._used = False

    def __enter__(self) -> None:
        self._used = True
        if not (self._patrol and self._patrol.is_alive()):
            self._patrol = threading.Thread(target=self._watch, daemon=True)
            self._patrol.start()
        if _gets_signals(threading.get_ident()):
            self._holders += 1
            if self._holders == 1:
                ours: dict[Any, Any] = {_WAKE: self._interrupt}
                if _ALARM and callable(signal.getsignal(_ALARM)):
                    ours[_ALARM] = self._carry
                self._handlers = {n: (own, signal.signal(n, own)) for n, own in ours.items() if n}

    def __exit__(self, kind: object = None, error: BaseException | None = None, trace: object = None) -> None:
        if not _gets_signals(threading.get_ident()):
            return
        self._holders -= 1
        if self._holders == 0:
            for number, (own, earlier) in self._handlers.items():
                if signal.getsignal(number) == own:
                    signal.signal(number, signal.SIG_DFL if earlier is None else earlier)
            if isinstance(error, _Carried):
                raise error.args[0] from None

    def renew_fuse(self) -> None:
        deaths.set_fuse(guard.seconds + GRACE_SECONDS if (guard := self.guard) else 0)

    def _interrupt(self, number: int, frame: Any) -> None:
        if (guard := self.guard) and guard.thread == threading.get_ident():
            if in_debugger(frame):
                guard.calls += 1
            elif guard.overdue():
                raise Late if guard.is_late else Overdue

    def _carry(self, number: int, frame: Any) -> None:
        try:
            self._handlers[number][1](number, frame)
        except (Exception, SystemExit) as error:
            raise _Carried(error) from None

    def _watch(self) -> None:
        """Off the main thread, this cannot end a call that is blocked outside Python, until that returns."""
        overdue_ticks = 0
        while True:
            self._used = False
            time.sleep(TICK_SECONDS)
            guard = self.guard
            self.renew_fuse()
            overdue_ticks = overdue_ticks + 1 if guard and guard.overdue() else 0
            if overdue_ticks * TICK_SECONDS > GRACE_SECONDS:
                deaths.blow_fuse()  # The code swallows the interruption, or is deep in native code.
            if not guard:
                if self._used or self._holders:
                    continue
                # A guard that comes just now finds no patrol and starts one, or is seen here.
                patrol, self._patrol = self._patrol, None
                if not (self._used and self._patrol is None):
                    return
                self._patrol = patrol
            elif _WAKE and _gets_signals(guard.thread):
                # The thread looks for a debugger itself: reading its frames from here can crash CPython.
                early = TICK_SECONDS / 2 if "bdb" in sys.modules else None
                if guard.overdue(early) and guard is self.guard:
                    signal.pthread_kill(guard.thread, _WAKE)
            elif guard.overdue() and guard is self.guard:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(guard.thread), ctypes.py_object(Late if guard.is_late else Overdue)
                )


def _gets_signals(thread: int) -> bool:
    return _WAKE is not None and thread == threading.main_thread().ident


CLOCK = _Clock()
