"""Whether a user's code draws random numbers or reads a clock, told by watching it run."""

import os
import random
import sys
import time
from types import FrameType
from typing import Any, Literal, TypeAlias

from okpverify.usercode.holdings import reachable
from okpverify.usercode.origin import is_library, place
from okpverify.usercode.rng import Rng

Source: TypeAlias = Literal["rng", "shared", "own", "entropy", "clock"]
"""The `rng` argument; the generator of `random` or `numpy.random`; a generator that the code keeps between
runs; the operating system; a clock. A generator that each run seeds alike is none of them."""

_ENTROPY = {os.urandom, getattr(os, "getrandom", os.urandom), os.getpid}
_TIMERS = ("time", "monotonic", "perf_counter", "process_time", "thread_time", "clock_gettime")
_CLOCKS = {getattr(time, name + unit, time.time) for name in _TIMERS for unit in ("", "_ns")}
_CLOCKS |= {os.times, time.localtime, time.gmtime}
_DATES = ("datetime.now", "datetime.utcnow", "datetime.today", "date.today")
_BOOKKEEPING = ("logging", "tqdm", "importlib", "_frozen_importlib", "threading", "numba", "warnings")
"""Libraries that read the clock for their own purposes."""


class Chance:
    """A block that runs the user's code. Afterwards `sources` holds what it drew on, each with a place."""

    def __init__(self, target: Any) -> None:
        self._own = [part for part in reachable(target) if _state(part) is not None]
        self.sources: dict[Source, str] = {}

    def __enter__(self) -> "Chance":
        self._before = shared_states(), list(map(_state, self._own))
        self._profiler = sys.getprofile()
        sys.setprofile(self._see)
        return self

    def __exit__(self, *_: object) -> None:
        profiler: Any = self._profiler
        sys.setprofile(profiler if callable(profiler) else None)
        if hasattr(profiler, "enable"):
            profiler.enable()  # cProfile installs itself from C
        shared, own = self._before
        if shared_states()[: len(shared)] != shared:
            self.sources.setdefault("shared", "")
        if list(map(_state, self._own)) != own:
            self.sources.setdefault("own", "")

    def reason(self) -> str | None:
        """What it did, as a clause."""
        for source, where in self.sources.items():
            act = "reads the clock" if source == "clock" else "draws random numbers"
            return f"it {act}{f' ({where})' if where else ''}"
        return None

    def _see(self, frame: FrameType, event: str, called: Any) -> None:
        if event == "c_call":
            owner = getattr(called, "__self__", None)
            if isinstance(owner, random.Random):
                if called.__name__ == "seed" and frame.f_locals.get("a", 0) is None:
                    self._note("entropy", frame)
                elif isinstance(owner, Rng) and called.__name__ in ("random", "getrandbits"):
                    self._note("rng", frame)
            elif owner is time or owner is sys.modules[os.name]:
                if called in _ENTROPY or called in _CLOCKS:
                    self._note("entropy" if called in _ENTROPY else "clock", frame)
            elif isinstance(owner, type) and called.__qualname__ in _DATES:
                self._note("clock", frame)

    def _note(self, source: Source, frame: FrameType | None) -> None:
        """Only if the user's code asked for it, rather than okpverify or a library's bookkeeping."""
        while frame and is_library(frame.f_code.co_filename):
            module = str(frame.f_globals.get("__name__"))
            if module.startswith(("okpverify", *_BOOKKEEPING)) and module != Rng.__module__:
                return
            frame = frame.f_back
        if frame:
            self.sources.setdefault(source, place(frame.f_code.co_filename, frame.f_lineno))


def shared_states() -> list[Any]:
    numpy = sys.modules.get("numpy.random")
    return [random.getstate(), *([_state(numpy.mtrand._rand)] if numpy else [])]


def _state(part: Any) -> Any:
    """None unless it is a generator with a state."""
    if isinstance(part, random.Random):
        return (
            None
            if isinstance(part, random.SystemRandom) or part is vars(random)["_inst"]
            else part.getstate()
        )
    if not str(type(part).__module__).startswith("numpy.random"):
        return None
    if hasattr(part, "get_state"):
        _, key, *rest = part.get_state()
        return key.tobytes(), *rest
    return repr(getattr(getattr(part, "bit_generator", part), "state", None))
