"""Keeping what native code and child processes print out of the program's own output."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_reserved = False


def reserve_stdout() -> None:
    """Gives `sys.stdout` a new descriptor and sends number 1 to standard error. Only `main` calls it."""
    global _reserved
    if isinstance(stream := sys.stdout, io.TextIOWrapper):
        with suppress(OSError):
            own = os.dup(1)
            os.dup2(2, 1)
            sys.stdout = open(own, "w", 1 if stream.line_buffering else -1, stream.encoding)  # noqa: SIM115
            _reserved = True


def is_reserved() -> bool:
    return _reserved


@contextmanager
def native_output_dropped() -> Iterator[None]:
    """Drops what native code prints within the block. It acts only after `reserve_stdout`."""
    if not _reserved:
        yield
        return
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(2, 1)
