"""The `rng` argument."""

import random
from functools import cached_property
from typing import Any


class Rng(random.Random):
    """A `random.Random` that also answers to the methods of a numpy Generator, since users expect either."""

    @cached_property
    def _generator(self) -> Any:
        import numpy

        return numpy.random.default_rng(self.getrandbits(64))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._generator, name)

    def getrandbits(self, k: int, /) -> int:
        # Defined here so that Random keeps drawing integers from bits, although `random` is overridden.
        return super().getrandbits(k)

    def random(self, size: Any = None) -> Any:
        return super().random() if size is None else self._generator.random(size)

    def uniform(self, a: Any = 0.0, b: Any = 1.0, size: Any = None, **ends: Any) -> Any:
        low, high = ends.get("low", a), ends.get("high", b)
        return low + (high - low) * self.random(size)

    def choice(self, seq: Any, *more: Any, **options: Any) -> Any:
        if more or options or isinstance(seq, int):
            return self._generator.choice(seq, *more, **options)
        return super().choice(seq)
