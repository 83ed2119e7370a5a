"""The conditions for a statement that is run only because it may matter: it is brief, and leaves no trace."""

import builtins
import os
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from types import ModuleType
from typing import Any

from okpverify.usercode.guard import USER_ERRORS, Guard, Overdue
from okpverify.usercode.missing import MissingError
from okpverify.usercode.origin import is_own

_OUTSIDE = (
    *("os.system", "os.exec", "os.fork", "os.posix_spawn", "os.spawn", "os.kill", "subprocess.", "socket."),
    *("os.remove", "os.rename", "os.rmdir", "os.mkdir", "os.truncate", "os.link", "os.symlink", "os.chmod"),
    *("os.chdir", "shutil.", "sqlite3.connect", "webbrowser.", "_thread.start"),
)
_WRITING = os.O_WRONLY | os.O_RDWR
_trial = threading.local()


class RefusedError(BaseException):
    """Holds the reason, as a clause. It is no Exception, so that the user's `except` lets it through."""


@contextmanager
def on_trial(seconds: float) -> Iterator[None]:
    """Raises RefusedError if the block is slow, fails, or is about to act outside the process."""
    _listen()
    outer, _trial.acts = getattr(_trial, "acts", None), []
    acts, reason = _trial.acts, None
    try:
        with Guard((), seconds, quiet=True):
            try:
                yield
            except Overdue:
                reason = "takes too long"
            except (*USER_ERRORS, MissingError) as error:
                reason = f"fails with {type(error).__name__}" if isinstance(error, USER_ERRORS) else "fails"
    finally:
        _trial.acts = outer
    if acts or reason:
        raise RefusedError(acts[0] if acts else reason)


@cache
def _listen() -> None:
    """An audit hook cannot be removed, so there is one, and it is idle outside a trial."""
    sys.addaudithook(_hear)


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    acts = getattr(_trial, "acts", None)
    if acts is not None and (event.startswith(_OUTSIDE) or (event == "open" and _writes(*arguments))):
        frame: Any = sys._getframe(1)
        while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
            if frame.f_code.co_name == "<module>" and is_own(sys.modules.get(frame.f_globals["__name__"])):
                break
            frame = frame.f_back
        else:
            # A library may keep caches of its own while it is imported.
            if frame:
                return
        acts.append("would write a file or act outside Python")
        raise RefusedError(acts[0])


def _writes(file: Any, mode: str | None, flags: int) -> bool:
    return bool(flags & _WRITING) and file != os.devnull


@contextmanager
def libraries_kept(values: Iterable[Any], words: Iterable[str]) -> Iterator[None]:
    """Undoes and refuses a change to a library, since okpverify uses the same libraries.

    It watches the modules among the values, and those of their parts that the words name.
    """
    modules = {value for value in (builtins, *values) if type(value) is ModuleType}
    modules |= {part for m in modules for word in words if type(part := vars(m).get(word)) is ModuleType}
    before = [(vars(m), vars(m).copy()) for m in modules if m is not sys and not is_own(m)]
    filters = list(warnings.filters)
    try:
        yield
    finally:
        changes = []
        for now, kept in before:
            for name in [name for name in kept if name[0] != "_" and now.get(name) is not kept[name]]:
                now[name] = kept[name]
                changes.append(f"replaces {now['__name__']}.{name}")
        if any(rule[0] == "error" and rule not in filters for rule in warnings.filters):
            warnings.filters[:] = filters  # type: ignore[index]
            changes.append("turns warnings into errors")
        if changes:
            raise RefusedError(changes[0])
