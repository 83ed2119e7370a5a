"""The `rng` argument."""

import random
from functools import cached_property
from typing import Any

_CELL_BITS, _FREE_BITS = 20, 32
_PLACED = 1 << (_CELL_BITS + _FREE_BITS)
"""A seed from here up to twice this also says in which cell of [0, 1) the first draw falls."""


def placed_seed(place: float, rng: random.Random) -> int:
    """A seed whose first draw is close to `place`. If that is uniform on [0, 1), the stream is a fair one."""
    cell = min(int(place * 2**_CELL_BITS), 2**_CELL_BITS - 1)
    return _PLACED + (cell << _FREE_BITS) + rng.getrandbits(_FREE_BITS)


class Rng(random.Random):
    """A `random.Random` that also answers to the methods of a numpy Generator, since users expect either."""

    _cell: int | None = None

    def seed(self, a: Any = None, version: int = 2) -> None:
        super().seed(a, version)
        self._cell = (a - _PLACED) >> _FREE_BITS if type(a) is int and _PLACED <= a < 2 * _PLACED else None

    @cached_property
    def _generator(self) -> Any:
        import numpy

        return numpy.random.default_rng(super().getrandbits(64))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._generator, name)

    def getrandbits(self, k: int, /) -> int:
        if self._cell is None:
            return super().getrandbits(k)
        cell, self._cell = self._cell, None
        return ((cell << k) + super().getrandbits(k)) >> _CELL_BITS

    def _randbelow(self, n: int) -> int:
        """Scales one draw, since rejection would lose the first one's place. The bias is under 2**-64."""
        bits = n.bit_length() + 64
        return self.getrandbits(bits) * n >> bits

    def integers(self, low: Any, high: Any = None, *more: Any, **options: Any) -> Any:
        start, stop = (0, low) if high is None else (low, high)
        if more or options or not (type(start) is type(stop) is int):
            return self._generator.integers(low, high, *more, **options)
        return self.randrange(start, stop)

    def random(self, size: Any = None) -> Any:
        if size is not None:
            return self._generator.random(size)
        return super().random() if self._cell is None else self.getrandbits(53) / 2**53

    def uniform(self, a: Any = 0.0, b: Any = 1.0, size: Any = None, **ends: Any) -> Any:
        low, high = ends.get("low", a), ends.get("high", b)
        return low + (high - low) * self.random(size)

    def choice(self, seq: Any, *more: Any, **options: Any) -> Any:
        if more or options or isinstance(seq, int):
            return self._generator.choice(seq, *more, **options)
        return super().choice(seq)
