"""Making `math` and `float` accept symbolic numbers while a user's code runs."""

import builtins
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from ..symbolic.models import MODELS, REAL
from .floats import as_float, is_symbolic, modelled


def _intercepting(name: str) -> Callable[..., Any]:
    return lambda *arguments, **keywords: modelled(name, *arguments, **keywords)


def _fsum(terms: Iterable[Any]) -> Any:
    listed = list(terms)
    return sum(listed) if any(map(is_symbolic, listed)) else REAL["fsum"](listed)


class _LikeFloat(type):
    def __instancecheck__(cls, instance: Any) -> bool:
        return isinstance(instance, builtins.float)


class _Float(float, metaclass=_LikeFloat):
    def __new__(cls, number: Any = 0.0) -> Any:
        return as_float(number)


@contextmanager
def intercepted(namespaces: Iterable[dict[str, Any]]) -> Iterator[None]:
    """Lets `math`, and `float` and `from math import` names in these modules, accept symbolic numbers."""
    if numpy := sys.modules.get("numpy"):
        for rounding in (numpy.floor, numpy.ceil, numpy.trunc):
            rounding(Fraction(0))  # Older releases keep whichever of math's functions they find on first use.
    replacements = {**{name: _intercepting(name) for name in MODELS}, "fsum": _fsum}
    by_identity = {id(REAL[name]): function for name, function in replacements.items()}
    changes = [(vars(math), name, REAL[name]) for name in replacements]
    plain = [names for names in namespaces if names is not vars(math)]
    changes += [
        (names, name, old) for names in plain for name, old in names.items() if id(old) in by_identity
    ]
    shadowed = [names for names in plain if "float" not in names]
    try:
        for names, name, old in changes:
            names[name] = by_identity[id(old)]
        for names in shadowed:
            names["float"] = _Float
        yield
    finally:
        for names, name, old in changes:
            names[name] = old
        for names in shadowed:
            names.pop("float", None)
