"""The output streams as a user's code sees them: complete ones, that lead to standard error or nowhere."""

import io
import os
import sys
import threading
from functools import cache
from types import FrameType
from typing import Any

from okpverify.execution import descriptors


class Routes:
    """Where writing goes while a guard is in force. Guards take turns, so one set serves the process."""

    thread: int | None = None
    quiet = False
    outer: tuple[Any, Any] = (None, None)
    """The caller's own standard output and error."""


def in_debugger(frame: FrameType | None) -> bool:
    while frame and "bdb" in sys.modules:
        if frame.f_globals.get("__name__") in ("bdb", "pdb"):
            return True
        frame = frame.f_back
    return False


class _Bytes(io.RawIOBase):
    def __init__(self, number: int) -> None:
        self.number = number

    def destination(self) -> Any:
        """Another thread of the caller keeps its own streams."""
        if Routes.thread is None:
            return sys.__stderr__ if isinstance(sys.stderr, _Text) else sys.stderr
        if Routes.thread != threading.get_ident() and not descriptors.is_reserved():
            return Routes.outer[self.number]
        return None if Routes.quiet and not in_debugger(sys._getframe()) else Routes.outer[1]

    def write(self, data: Any) -> int:
        if stream := self.destination():
            stream.write(bytes(data).decode(errors="replace"))
        return len(data)

    def flush(self) -> None:
        if (stream := self.destination()) and not getattr(stream, "closed", False):
            stream.flush()

    def fileno(self) -> int:
        return _nowhere() if Routes.quiet else 2

    def writable(self) -> bool:
        return True

    def close(self) -> None:
        """Code that wraps the buffer in a stream of its own would close it for all later runs."""


class _Text(io.TextIOWrapper):
    def __init__(self, number: int) -> None:
        self._bytes: Any = _Bytes(number)
        buffer: Any = self._bytes
        super().__init__(buffer, encoding="utf-8", write_through=True)

    def write(self, text: str) -> int:
        if stream := self._bytes.destination():
            stream.write(text)
        return len(text)

    def detach(self) -> Any:
        return self._bytes

    def close(self) -> None:
        pass


@cache
def _nowhere() -> int:
    return os.open(os.devnull, os.O_WRONLY)


STREAMS = _Text(0), _Text(1)
