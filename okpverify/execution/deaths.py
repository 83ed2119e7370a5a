"""Where a process was when it died. It leaves its stack behind, for the process that started it."""

import faulthandler
import os
import re
import signal
from typing import NamedTuple

from okpverify.execution.installation import is_library, is_ours
from okpverify.model.text import place

_STUCK = getattr(signal, "SIGVTALRM", None)
_FRAME = re.compile(r'^  File "(.*)", line (\d+) in ', re.MULTILINE)
_ESCAPE = re.compile(r"\\(x[0-9a-f]{2}|u[0-9a-f]{4}|U[0-9a-f]{8})")
_has_fuse = False


class Death(NamedTuple):
    cause: str
    """How the process ended, as a clause that follows "the process"."""
    line: str | None
    """The line of the user's code that was running, if that is known."""
    is_ours: bool
    """Whether it died in okpverify's own code, or in a library that okpverify called."""


def leave_stack_in(descriptor: int) -> None:
    """Makes this process write its stack there if it crashes or its fuse blows. Our own processes call it."""
    global _has_fuse
    faulthandler.enable(descriptor)
    if _STUCK:
        signal.signal(_STUCK, signal.SIG_DFL)
        faulthandler.register(_STUCK, descriptor, chain=True)
        _has_fuse = True


def set_fuse(seconds: float) -> None:
    """Ends the process after this much CPU time, unless it is called again. 0 takes the fuse out.

    Nothing else can stop native code that keeps the interpreter's lock. A suspended process uses none of it.
    """
    if _has_fuse:
        signal.setitimer(signal.ITIMER_VIRTUAL, min(seconds, 1e8))


def blow_fuse() -> None:
    if _has_fuse and _STUCK:
        signal.raise_signal(_STUCK)


def death_of(code: int, stack: str) -> Death:
    """Explains a process's end. `code` is its exit code, or minus the signal that killed it."""
    is_stuck = -code == _STUCK
    threads = sorted(stack.split("\n\n"), key=lambda thread: "Current thread" not in thread)
    # A crash is the fault of its own thread, and of the innermost caller that is no library.
    for file, line in _FRAME.findall("\n".join(threads if is_stuck else threads[:1])):
        file = file if os.path.exists(file) else _unescaped(file)
        if not is_library(file) and file != "<string>":
            return Death(_cause(code), place(file, line), False)
        if is_ours(file) and not is_stuck:
            return Death(_cause(code), None, True)
    return Death(_cause(code), None, False)


def _unescaped(file: str) -> str:
    """Undoes faulthandler's spelling of the letters beyond ASCII."""
    return _ESCAPE.sub(lambda escape: chr(min(int(escape[1][1:], 16), 0x10FFFF)), file)


def _cause(code: int) -> str:
    if code >= 0:
        return f"ended with exit code {code}"
    if -code == _STUCK:
        return "was still running long after the time limit, and could not be interrupted"
    advice = ", as when memory runs out" if -code == signal.SIGKILL else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){advice}"
