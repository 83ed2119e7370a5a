"""Whether a user's code draws random numbers or reads a clock, told by watching it run."""

import gc
import os
import random
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from types import FrameType
from typing import Any, Literal, TypeAlias

from okpverify.usercode.holdings import reachable
from okpverify.usercode.origin import is_library, place
from okpverify.usercode.profiler import reinstall
from okpverify.usercode.rng import Rng

Source: TypeAlias = Literal["rng", "shared", "own", "entropy", "seeded", "clock"]
"""Chance comes from the `rng` argument, the generator of `random` or `numpy.random`, a generator that the
code keeps between runs, the operating system, a generator that the run seeds itself, or a clock."""

_ENTROPY = {os.urandom, getattr(os, "getrandom", os.urandom), os.getpid}
_SHARED = vars(random)["_inst"]
_NUMPY_SEED_BITS = 128
_NEAR_OBJECTS = 2000
_TIMERS = ("time", "monotonic", "perf_counter", "process_time", "thread_time", "clock_gettime")
_CLOCKS = {getattr(time, name + unit, time.time) for name in _TIMERS for unit in ("", "_ns")}
_CLOCKS |= {os.times, time.localtime, time.gmtime}
_DATES = ("datetime.now", "datetime.utcnow", "datetime.today", "date.today")
_BOOKKEEPING = ("logging", "tqdm", "importlib", "_frozen_importlib", "threading", "numba", "warnings")
"""These libraries read the clock for their own purposes."""


class Chance:
    """A block that runs the user's code. Afterwards `sources` holds what it drew on, each with a place."""

    def __init__(self, target: Any) -> None:
        self._own = [part for part in reachable(target) if generator_state(part) is not None]
        self.sources: dict[Source, str] = {}
        self._unseeded: dict[int, Any] = {}
        """The generators made in the block with no seed. Making one is not yet drawing from it."""
        self._numpy_made: dict[int, Any] = {}
        """Maps each seed that numpy took from the system to its bit generator, once that is found."""
        self._seeding: FrameType | None = None

    def __enter__(self) -> "Chance":
        self._before = shared_states(), list(map(generator_state, self._own))
        self._profiler, self._collecting = sys.getprofile(), gc.isenabled()
        # A finalizer of someone else's object would seem to be called by the user's code.
        gc.disable()
        sys.setprofile(self._see)
        return self

    def __exit__(self, *_: object) -> None:
        reinstall(self._profiler)
        if self._collecting:
            gc.enable()
        shared, own = self._before
        if shared_states()[: len(shared)] != shared:
            self.sources.setdefault("shared", "")
        if list(map(generator_state, self._own)) != own:
            self.sources.setdefault("own", "")
        if not all(map(_is_unused, self._numpy_made.values())):
            self.sources.setdefault("entropy", "")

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
                self._see_generator(owner, called.__name__, frame)
            elif owner is time or owner is sys.modules[os.name]:
                if called in _CLOCKS:
                    self._note("clock", frame)
                elif called in _ENTROPY and _seeds_numpy(frame):
                    self._seeding = _asking(frame) and frame
                elif called in _ENTROPY:
                    self._note("entropy", frame)
            elif isinstance(owner, type) and called.__qualname__ in _DATES:
                self._note("clock", frame)
        elif event == "return" and frame is self._seeding:
            self._numpy_made[called] = None
        elif event == "return" and None in self._numpy_made.values() and _asking(frame) is frame:
            self._find_numpy_generators(frame)

    def _find_numpy_generators(self, frame: FrameType) -> None:
        """Their methods are compiled and cannot be watched. Older ones nearby are told apart by the seed."""
        for part in islice(reachable(list(frame.f_locals.values())), _NEAR_OBJECTS):
            if type(part).__name__ == "Generator" and hasattr(part, "bit_generator"):
                seed = getattr(part.bit_generator.seed_seq, "entropy", None)
                if isinstance(seed, int) and seed in self._numpy_made:
                    self._numpy_made[seed] = part.bit_generator

    def _see_generator(self, generator: random.Random, method: str, frame: FrameType) -> None:
        if method == "seed" and frame.f_locals.get("a", 0) is None:
            self._unseeded[id(generator)] = generator
            if generator is _SHARED:
                self._note("entropy", frame)
        elif method in ("random", "getrandbits"):
            kinds: dict[Source, bool] = {
                "rng": isinstance(generator, Rng),
                "shared": generator is _SHARED,
                "entropy": id(generator) in self._unseeded,
                "own": any(generator is own for own in self._own),
            }
            self._note(next((kind for kind, holds in kinds.items() if holds), "seeded"), frame)

    def _note(self, source: Source, frame: FrameType) -> None:
        if source not in self.sources and (asking := _asking(frame)):
            self.sources[source] = place(asking.f_code.co_filename, asking.f_lineno)


def _seeds_numpy(frame: FrameType) -> bool:
    """Whether it is the call by which numpy takes a seed from the system."""
    is_drawing = frame.f_code is random.SystemRandom.getrandbits.__code__
    return is_drawing and frame.f_locals.get("k") == _NUMPY_SEED_BITS


def _is_unused(bits: Any) -> bool:
    """Whether a bit generator was found, and has given neither a number nor a seed for another."""
    if bits is None or bits.seed_seq.spawn_key or bits.seed_seq.n_children_spawned:
        return False
    return repr(bits.state) == repr(type(bits)(bits.seed_seq).state)


def _asking(frame: FrameType | None) -> FrameType | None:
    """The user's code that made the call, unless okpverify or a library's bookkeeping did."""
    while frame and is_library(frame.f_code.co_filename):
        module = str(frame.f_globals.get("__name__"))
        if module.startswith(("okpverify", *_BOOKKEEPING)) and module != Rng.__module__:
            return None
        frame = frame.f_back
    return frame


def shared_states() -> list[Any]:
    numpy = sys.modules.get("numpy.random")
    return [random.getstate(), *([generator_state(numpy.mtrand._rand)] if numpy else [])]


def seed_shared(seed: int) -> None:
    """Seeds the shared generators for an import, unlike those of a run with the same seed."""
    random.seed(f"import {seed}")
    if numpy := sys.modules.get("numpy.random"):
        numpy.seed(random.getrandbits(32))


@contextmanager
def generators_restored() -> Iterator[None]:
    """Loading and playing may seed the shared generators, which the caller's own code goes on to use."""
    numpy = sys.modules.get("numpy.random")
    state, numpy_state = random.getstate(), numpy and numpy.get_state()
    try:
        yield
    finally:
        random.setstate(state)
        if numpy:
            numpy.set_state(numpy_state)


def generator_state(part: Any) -> Any:
    """The state of a random generator, or None if this is no generator with a state."""
    if isinstance(part, random.Random):
        return None if isinstance(part, random.SystemRandom) or part is _SHARED else part.getstate()
    if not str(type(part).__module__).startswith("numpy.random"):
        return None
    if hasattr(part, "get_state"):
        _, key, *rest = part.get_state()
        return key.tobytes(), *rest
    return repr(getattr(getattr(part, "bit_generator", part), "state", None))
