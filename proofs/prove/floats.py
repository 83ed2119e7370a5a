"""A symbolic number that passes for a float.

Anything that would need its actual digits is refused rather than guessed.
"""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

from okpverify.model.bound import FUNCTIONS

from ..kernel.paths import current_path
from ..kernel.terms import Term, term
from ..symbolic.models import MODELS, REAL, Primitives
from .branches import Branching

MAX_WHOLE = 64
"""Rounding to a whole number forks once per value, up to this size."""
_LARGEST_EXPONENT = math.log(sys.float_info.max)


def _path() -> Branching:
    path = current_path.get()
    assert isinstance(path, Branching)
    return path


def is_symbolic(number: Any) -> bool:
    return type(number) is SymbolicFloat


def _is_numpys(number: Any) -> bool:
    return number.__class__.__module__ == "numpy"


def as_numpys(number: Any) -> Any:
    """Its comparisons then give numpy's flags, which add up and index otherwise than Python's."""
    return SymbolicFloat(number.term, "numpy" in sys.modules) if is_symbolic(number) else number


def as_term(number: Any) -> Term | None:
    """A float stands for the decimal that Python prints for it."""
    if is_symbolic(number):
        return number.term
    if isinstance(number, numbers.Rational) or type(number).__name__ in ("bool", "bool_"):
        return term(Fraction(number if isinstance(number, Fraction) else int(number)))
    if not isinstance(number, numbers.Real):
        return None
    if not REAL["isfinite"](number):
        _path().give_up(f"{number} meets a number that depends on the items")
    return term(Fraction(repr(float(number))))


def _arithmetic(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    def apply(a: Any, b: Any) -> Any:
        left, right = as_term(a), as_term(b)
        if left is None or right is None:
            return NotImplemented
        return SymbolicFloat(operation(left, right), _is_numpys(a) or _is_numpys(b))

    return apply, lambda a, b: apply(b, a)


def _comparison(operation: Callable[[Any, Any], Any]) -> Any:
    def compare(a: SymbolicFloat, b: Any) -> Any:
        if type(b) is float and not REAL["isfinite"](b):
            holds = operation(0.0, b)
        elif (right := as_term(b)) is not None:
            holds = bool(operation(a.term, right))
        else:
            return NotImplemented
        return sys.modules["numpy"].bool_(holds) if _is_numpys(a) or _is_numpys(b) else holds

    return compare


def _refusal(doing: str) -> Any:
    def refuse(*_: Any, **__: Any) -> NoReturn:
        _path().give_up(f"a number that depends on the items is {doing}")

    return refuse


def _in_numpy(name: str) -> Any:
    return lambda x: as_numpys(modelled(name, x))


class SymbolicFloat:
    __slots__ = ("_is_numpys", "term")

    def __init__(self, number: Any, is_numpys: bool = False) -> None:
        self.term: Term = number if type(number) is Term else term(number)
        self._is_numpys = is_numpys

    @property  # type: ignore[misc]
    def __class__(self) -> Any:
        """Code that checks `isinstance(value, float)` then takes the branch that it would for a float."""
        return sys.modules["numpy"].float64 if self._is_numpys else float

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

    def __getattr__(self, name: str) -> Any:
        if name in ("real", "imag"):
            return self if name == "real" else 0.0
        if hasattr(1.0, name) and not name.startswith("__"):
            _path().give_up(f"{name} is asked of a number that depends on the items")
        raise AttributeError(name=name, obj=self)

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
            power = REAL["prod"]([self] * abs(int(exponent)), start=1.0)
            return power if exponent >= 0 else 1 / power
        return _power(self, exponent)

    def __rpow__(self, base: Any) -> Any:
        return _power(base, self)

    def __int__(self) -> int:
        return modelled("trunc", self)

    def __round__(self, digits: int | None = None) -> int:
        if digits is not None:
            _path().give_up("a number that depends on the items is rounded to decimal places")
        nearest = floor(self + 0.5)
        return nearest - 1 if nearest % 2 and self + 0.5 == nearest else nearest

    def __floordiv__(self, other: Any) -> float:
        return float(floor(self / other))

    def __rfloordiv__(self, other: Any) -> float:
        return float(floor(other / self))

    # numpy's functions of the same names call these. Those of `math` are intercepted.
    def __floor__(self) -> Any:
        return _whole_of_numpy(floor(self))

    def __ceil__(self) -> Any:
        return _whole_of_numpy(modelled("ceil", self))

    def __trunc__(self) -> Any:
        return _whole_of_numpy(int(self))

    log, log2, log10, exp, sqrt = map(_in_numpy, ("log", "log2", "log10", "exp", "sqrt"))


def _whole_of_numpy(whole: int) -> Any:
    return sys.modules["numpy"].float64(whole) if "numpy" in sys.modules else whole


def floor(x: SymbolicFloat) -> int:
    whole = 0
    while not whole <= x < whole + 1:
        whole += 1 if x >= 0 else -1
        if abs(whole) > MAX_WHOLE:
            _path().give_up(f"a number that depends on the items is rounded, and may exceed {MAX_WHOLE}")
    return whole


def _log(x: Any) -> Any:
    if not is_symbolic(x):
        return REAL["log"](x)
    if x <= 0:
        raise ValueError("math domain error")
    return SymbolicFloat(_path().point("ln", x.term).height)


def _exp(x: SymbolicFloat) -> SymbolicFloat:
    if x > _LARGEST_EXPONENT:
        raise OverflowError("math range error")
    return SymbolicFloat(_path().point("exp", x.term).x)


def _sqrt(x: SymbolicFloat) -> SymbolicFloat:
    return SymbolicFloat(x.term) if x == 0 else _exp(_log(x) / 2)


def _real_exp(x: Any) -> Any:
    return SymbolicFloat(_path().point("exp", x.term).x) if is_symbolic(x) else FUNCTIONS["exp"](x)


def _real_sqrt(x: Any) -> Any:
    return _real_exp(_log(x) / 2) if is_symbolic(x) and x != 0 else FUNCTIONS["sqrt"](x)


IN_A_BOUND = {**FUNCTIONS, "exp": _real_exp, "sqrt": _real_sqrt}
"""A bound is a real number, so unlike the code's floats it does not overflow."""


def _power(base: Any, exponent: Any) -> Any:
    if base == 0 and exponent > 0:
        return 0.0
    if base <= 0:
        _path().give_up("a power has a base that may not be positive")
    power = _exp(exponent * _log(base))
    return as_numpys(power) if _is_numpys(base) or _is_numpys(exponent) else power


def as_float(number: Any) -> Any:
    return SymbolicFloat(number.term) if is_symbolic(number) else float(number)


_PRIMITIVES = Primitives(_log, _exp, _sqrt, floor, max, as_float)


def modelled(name: str, /, *arguments: Any, **keywords: Any) -> Any:
    """Applies the function of `math` that has this name, to numbers that may be symbolic."""
    if not any(map(is_symbolic, (*arguments, *keywords.values()))):
        return REAL[name](*arguments, **keywords)
    try:
        return MODELS[name].meaning(_PRIMITIVES, *arguments, **keywords)
    except OverflowError:
        # The code could catch an error that floats never raise.
        if MODELS[name].overflows_early:
            _path().give_up(f"math.{name} is given a number that may be too large to analyse")
        raise
