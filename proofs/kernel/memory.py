"""Building each run and lemma once in a process. Only formulas are kept, never an answer about them."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

Made = TypeVar("Made")
MADE: dict[Any, Any] = {}


def once(make: Callable[..., Made]) -> Callable[..., Made]:
    """Caches like `functools.cache`, but takes terms, and tells named tuples of different types apart."""

    @wraps(make)
    def made(*given: Any) -> Made:
        if (key := (make, _key(given))) not in MADE:
            MADE[key] = make(*given)
        return MADE[key]

    return made


def _key(given: Any) -> Any:
    return (type(given), *map(_key, given)) if isinstance(given, tuple) else getattr(given, "node", given)
