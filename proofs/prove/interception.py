"""Making `math` and `float` accept symbolic numbers while a user's code runs."""

import builtins
import math
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from .floats import REAL, SymbolicFloat, any_log, exp, floor, is_symbolic, sqrt


def _isclose(a: Any, b: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0.0) -> bool:
    if rel_tol < 0 or abs_tol < 0:
        raise ValueError("tolerances must be non-negative")
    return bool(abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol))


_SYMBOLIC: dict[str, Callable[..., Any]] = {
    "log": any_log,
    "log2": lambda x: any_log(x, 2),
    "log10": lambda x: any_log(x, 10),
    "log1p": lambda x: any_log(1 + x),
    "exp": exp,
    "expm1": lambda x: exp(x) - 1,
    "sqrt": sqrt,
    "floor": floor,
    "ceil": lambda x: -floor(-x),
    "trunc": int,
    "pow": operator.pow,
    "fabs": abs,
    "isclose": _isclose,
    "isfinite": lambda x: True,
    "isinf": lambda x: False,
    "isnan": lambda x: False,
}


def _either(name: str) -> Callable[..., Any]:
    def function(*arguments: Any, **options: Any) -> Any:
        return (_SYMBOLIC if any(map(is_symbolic, arguments)) else REAL)[name](*arguments, **options)

    return function


def _fsum(terms: Iterable[Any]) -> Any:
    listed = list(terms)
    return sum(listed) if any(map(is_symbolic, listed)) else REAL["fsum"](listed)


class _LikeFloat(type):
    def __instancecheck__(cls, instance: Any) -> bool:
        return isinstance(instance, builtins.float)


class _Float(float, metaclass=_LikeFloat):
    def __new__(cls, number: Any = 0.0) -> Any:
        return SymbolicFloat(number.term) if is_symbolic(number) else builtins.float(number)


@contextmanager
def intercepted(namespaces: Iterable[dict[str, Any]]) -> Iterator[None]:
    """Lets `math`, and `float` and `from math import` names in these modules, accept symbolic numbers."""
    if numpy := sys.modules.get("numpy"):
        for rounding in (numpy.floor, numpy.ceil, numpy.trunc):
            rounding(Fraction(0))  # Older releases keep whichever of math's functions they find on first use.
    replacements = {**{name: _either(name) for name in _SYMBOLIC}, "fsum": _fsum}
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
