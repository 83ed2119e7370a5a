"""A symbolic number that passes for a float, and the `math` functions that accept one.

Anything that would need its actual digits is refused rather than guessed.
"""

from __future__ import annotations

import builtins
import math
import numbers
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NoReturn

from ..paths import current_path
from ..terms import Term, term
from .branching import Branching

MAX_WHOLE = 64
"""Rounding to a whole number forks once per value, up to this size."""
_LARGEST_EXPONENT = math.log(sys.float_info.max)
_REAL = {name: getattr(math, name) for name in dir(math) if callable(getattr(math, name))}


def _path() -> Branching:
    path = current_path.get()
    assert isinstance(path, Branching)
    return path


def is_symbolic(number: Any) -> bool:
    return type(number) is SymbolicFloat


def as_term(number: Any) -> Term | None:
    """A float stands for the decimal that Python prints for it."""
    if is_symbolic(number):
        return number.term
    if isinstance(number, numbers.Rational) or type(number).__name__ in ("bool", "bool_"):
        return term(Fraction(number if isinstance(number, Fraction) else int(number)))
    if not isinstance(number, numbers.Real):
        return None
    if not _REAL["isfinite"](number):
        _path().give_up(f"{number} meets a number that depends on the items")
    return term(Fraction(repr(float(number))))


def _arithmetic(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    def apply(a: Any, b: Any) -> Any:
        left, right = as_term(a), as_term(b)
        return NotImplemented if left is None or right is None else SymbolicFloat(operation(left, right))

    return apply, lambda a, b: apply(b, a)


def _comparison(operation: Callable[[Any, Any], Any]) -> Any:
    def compare(a: SymbolicFloat, b: Any) -> Any:
        if type(b) is float and not _REAL["isfinite"](b):
            return operation(0.0, b)
        return NotImplemented if (right := as_term(b)) is None else bool(operation(a.term, right))

    return compare


def _refusal(doing: str) -> Any:
    def refuse(*_: Any, **__: Any) -> NoReturn:
        _path().give_up(f"a number that depends on the items is {doing}")

    return refuse


class SymbolicFloat:
    __slots__ = ("term",)

    def __init__(self, number: Any) -> None:
        self.term: Term = number if type(number) is Term else term(number)

    @property  # type: ignore[misc]
    def __class__(self) -> Any:
        """So that code which checks `isinstance(value, float)` takes the branch that it would for a float."""
        return float

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)
    __lt__, __le__, __eq__ = map(_comparison, (operator.lt, operator.le, operator.eq))
    __gt__, __ge__, __ne__ = map(_comparison, (operator.gt, operator.ge, operator.ne))
    __float__ = __complex__ = _refusal("passed to a function that cannot be analysed")
    __hash__ = _refusal("used as a dictionary key or in a set")
    __str__ = __repr__ = __format__ = _refusal("turned into text")
    __reduce_ex__ = as_integer_ratio = hex = is_integer = _refusal("taken apart")
    __mod__ = __rmod__ = __divmod__ = __rdivmod__ = _refusal("used in a remainder")

    def __copy__(self) -> SymbolicFloat:
        return self

    def __deepcopy__(self, memo: Any) -> SymbolicFloat:
        return self

    def __neg__(self) -> Any:
        return 0 - self

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __pow__(self, exponent: Any) -> Any:
        if not is_symbolic(exponent) and abs(exponent) <= MAX_WHOLE and exponent == int(exponent):
            power = _REAL["prod"]([self] * abs(int(exponent)), start=1.0)
            return power if exponent >= 0 else 1 / power
        return _power(self, exponent)

    def __rpow__(self, base: Any) -> Any:
        return _power(base, self)

    def __floor__(self) -> int:
        whole = 0
        while not whole <= self < whole + 1:
            whole += 1 if self >= 0 else -1
            if abs(whole) > MAX_WHOLE:
                _path().give_up(f"a number that depends on the items is rounded, and may exceed {MAX_WHOLE}")
        return whole

    def __ceil__(self) -> int:
        return -(-self).__floor__()

    def __trunc__(self) -> int:
        return self.__floor__() if self >= 0 else self.__ceil__()

    __int__ = __trunc__

    def __round__(self, digits: int | None = None) -> int:
        if digits is not None:
            _path().give_up("a number that depends on the items is rounded to decimal places")
        nearest = (self + 0.5).__floor__()
        return nearest - 1 if nearest % 2 and self + 0.5 == nearest else nearest

    def __floordiv__(self, other: Any) -> float:
        return float((self / other).__floor__())

    def __rfloordiv__(self, other: Any) -> float:
        return float((other / self).__floor__())

    # numpy's log, exp and sqrt call these.
    def log(self) -> SymbolicFloat:
        if self <= 0:
            raise ValueError("math domain error")
        return SymbolicFloat(_path().point("ln", self.term).height)

    def exp(self) -> SymbolicFloat:
        if self > _LARGEST_EXPONENT:
            raise OverflowError("math range error")
        return SymbolicFloat(_path().point("exp", self.term).x)

    def sqrt(self) -> Any:
        return self if self == 0 else (self.log() / 2).exp()


def _log(x: Any, base: Any = None) -> Any:
    natural = x.log() if is_symbolic(x) else _REAL["log"](x)
    return natural if base is None else natural / _log(base)


def _power(base: Any, exponent: Any) -> Any:
    if base == 0 and exponent > 0:
        return 0.0
    if base <= 0:
        _path().give_up("a power has a base that may not be positive")
    return (exponent * _log(base)).exp()


def _isclose(a: Any, b: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0.0) -> bool:
    return bool(abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol))


_SYMBOLIC: dict[str, Callable[..., Any]] = {
    "log": _log,
    "log2": lambda x: _log(x, 2),
    "log10": lambda x: _log(x, 10),
    "log1p": lambda x: _log(1 + x),
    "exp": lambda x: x.exp(),
    "expm1": lambda x: x.exp() - 1,
    "sqrt": lambda x: x.sqrt(),
    "pow": operator.pow,
    "fabs": abs,
    "isclose": _isclose,
    "isfinite": lambda x: True,
    "isinf": lambda x: False,
    "isnan": lambda x: False,
}


def _either(name: str) -> Callable[..., Any]:
    def function(*arguments: Any, **options: Any) -> Any:
        return (_SYMBOLIC if any(map(is_symbolic, arguments)) else _REAL)[name](*arguments, **options)

    return function


def _fsum(terms: Iterable[Any]) -> Any:
    listed = list(terms)
    return sum(listed) if any(map(is_symbolic, listed)) else _REAL["fsum"](listed)


class _LikeFloat(type):
    def __instancecheck__(cls, instance: Any) -> bool:
        return isinstance(instance, builtins.float)


class _Float(float, metaclass=_LikeFloat):
    def __new__(cls, number: Any = 0.0) -> Any:
        return number if is_symbolic(number) else builtins.float(number)


@contextmanager
def intercepted(namespaces: Iterable[dict[str, Any]]) -> Iterator[None]:
    """Lets `math`, and `float` and `from math import` names in these modules, accept symbolic numbers."""
    replacements = {**{name: _either(name) for name in _SYMBOLIC}, "fsum": _fsum}
    by_identity = {id(_REAL[name]): function for name, function in replacements.items()}
    changes = [(vars(math), name, _REAL[name]) for name in replacements]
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
