"""Watching a user's code through Python's profiling hook, which is given back afterwards."""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any


def reinstall(profiler: Any) -> None:
    sys.setprofile(profiler if callable(profiler) else None)
    if hasattr(profiler, "enable"):
        profiler.enable()  # cProfile installs itself from C


def with_locals(call: Callable[[], Any], function: Any) -> tuple[Any, dict[str, Any]]:
    """What the call returns, and the variables of `function` as it left them."""
    code = getattr(inspect.unwrap(getattr(function, "func", function)), "__code__", None)
    frames, profiler = list[FrameType](), sys.getprofile()

    def catch(frame: FrameType, *_: object) -> None:
        if frame.f_code is code:
            frames.append(frame)
            reinstall(profiler)

    sys.setprofile(catch)
    try:
        return call(), dict(frames[0].f_locals) if frames else {}
    finally:
        reinstall(profiler)
