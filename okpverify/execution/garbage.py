"""Giving memory back: tuning Python's cycle collector in the processes that we own, and emptying caches."""

import gc
import sys
from functools import lru_cache
from typing import Any

_CACHED: Any = type(lru_cache(print))


def collect_seldom() -> None:
    """Makes collections rare, since Python would scan the long-lived objects of proofs again and again."""
    gc.set_threshold(50_000, 50)


def empty_caches(package: str) -> None:
    """Empties the package's caches that have a size limit. Those without one hold what never changes."""
    for name, module in list(sys.modules.items()):
        for part in list(vars(module).values()) if name.startswith(f"{package}.") else ():
            if type(part) is _CACHED and part.cache_parameters()["maxsize"]:
                part.cache_clear()
