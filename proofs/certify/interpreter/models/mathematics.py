"""The functions of `math` and numpy that take numbers to a number."""

import math
import operator
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ..data.forms import comparison
from ..data.numbers import (
    MAX_POWER,
    Boxed,
    Number,
    calculate,
    exactly,
    exp,
    form_of,
    is_floating,
    is_whole,
    log,
    maximum,
    minimum,
    of_type,
    rounded,
)
from ..data.paths import NO_FRACTIONS, NO_NUMPY_INTEGERS, UnmodelledError, current
from ..data.unknowns import Unknown
from .entry import Entry, Style, entries


def _divided(a: Any, b: Any) -> Any:
    return calculate(operator.truediv, a, b)


def _log(x: Any, base: Any = None) -> Any:
    return log(x) if base is None else _divided(log(x), log(base))


def _log_to(base: int, real: Callable[[float], float]) -> Callable[[Any], Any]:
    def function(x: Any) -> Any:
        quotient = _log(x, base)
        return quotient if isinstance(x, Number) else rounded(exactly(quotient), real(x))

    return function


def as_float(x: Any = 0.0) -> Any:
    if isinstance(x, Unknown):
        return replace(x, like=1.0)
    if isinstance(x, complex):
        return float(x.real)
    return float(x) if isinstance(x, str) else of_type(x, floating=True)


def _as_fraction(x: Any = 0, below: Any = None) -> Any:
    current.get().denied.add(NO_FRACTIONS)
    if not any(isinstance(part, Number) for part in (x, below)):
        return Fraction(x, below)
    return of_type(x if below is None else x / below, floating=False)


def _round(number: Any, ndigits: int | None = None) -> Any:
    if isinstance(number, Unknown):
        return Unknown(number.why, like=-1 if ndigits is None else number.like)
    return round(number, ndigits)


def _truncated(x: Any) -> Any:
    if isinstance(x, Boxed):
        raise UnmodelledError("truncates an array")
    return math.trunc(x)


def _is_close(a: Any, b: Any, rel_tol: Any = 1e-9, abs_tol: Any = 0.0) -> bool:
    if rel_tol < 0 or abs_tol < 0:
        raise UnmodelledError("compares numbers with a negative tolerance")
    if not any(isinstance(part, Number) for part in (a, b, rel_tol, abs_tol)):
        return math.isclose(a, b, rel_tol=rel_tol, abs_tol=abs_tol)
    return bool(abs(a - b) <= maximum(rel_tol * maximum(abs(a), abs(b)), abs_tol))


def _is_close_in_numpy(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> bool:
    if rtol < 0 or atol < 0:
        raise UnmodelledError("compares numbers with a negative tolerance")
    if any(isinstance(part, float) and math.isinf(part) for part in (a, b)):
        return bool(a == b)
    return bool(abs(a - b) <= rtol * abs(b) + atol)


def _unless_symbolic(real: Callable[[Any], bool], answer: bool) -> Callable[[Any], bool]:
    return lambda x: answer if isinstance(x, Number) else real(x)


def _power(base: Any, exponent: Any) -> Any:
    return as_float(calculate(operator.pow, as_float(base), exponent))


def _numpy_power(base: Any, exponent: Any) -> Any:
    """On two integers numpy refuses a negative exponent, and overflows in silence."""
    if not (is_floating(base) or is_floating(exponent)):
        path, doing = current.get(), "gives numpy.power what may be two integers"
        path.forbid(comparison(form_of(exponent)), f"{doing}, with a negative exponent")
        if not isinstance(base, Number):
            largest = 62 // max(1, math.ceil(abs(base)).bit_length())
            path.forbid(comparison(form_of(largest - exponent)), f"{doing}, which overflow")
        elif isinstance(exponent, Number) or exponent > MAX_POWER:
            raise UnmodelledError(f"{doing}, which may overflow")
    return calculate(operator.pow, base, exponent)


def promoted(result: Any, *operands: Any) -> Any:
    """Returns the result in the one type that numpy gives to all the operands."""
    given = [operand for operand in operands if operand is not None]
    if all(map(is_whole, given)):
        current.get().denied.add(NO_NUMPY_INTEGERS)
        return result
    return of_type(result, any(map(is_floating, given)))


def _promoting(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *operands: promoted(function(*operands), *operands)


def _rounding(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Some versions of numpy leave an integer as it is, and others make a float of it."""
    return lambda x: of_type(function(x), is_floating(x))


def _clip(x: Any, a_min: Any, a_max: Any) -> Any:
    if a_min is None and a_max is None:
        raise UnmodelledError("clips with no ends")
    above = x if a_min is None else maximum(x, a_min)
    return above if a_max is None else minimum(above, a_max)


def _logistic(x: Any) -> Any:
    return _divided(1, 1 + exp(-x))


_COMMON: dict[str, Callable[..., Any]] = {
    "log2": _log_to(2, math.log2),
    "log10": _log_to(10, math.log10),
    "log1p": lambda x: log(calculate(operator.add, 1, x)),
    "exp": exp,
    "expm1": lambda x: exp(x) - 1 if isinstance(x, Number) else math.expm1(x),
    "exp2": lambda x: _power(2, x),
    "sqrt": lambda x: x**0.5 if isinstance(x, Number) else math.sqrt(x),
    "cbrt": lambda x: as_float(x) ** Fraction(1, 3) if isinstance(x, Number) else math.cbrt(x),
    "tanh": lambda x: 2 * _logistic(2 * x) - 1 if isinstance(x, Number) else math.tanh(x),
    "sinh": lambda x: (exp(x) - exp(-x)) / 2 if isinstance(x, Number) else math.sinh(x),
    "cosh": lambda x: (exp(x) + exp(-x)) / 2 if isinstance(x, Number) else math.cosh(x),
    "fabs": lambda x: as_float(abs(x)),
}
_TESTS = {
    "isfinite": _unless_symbolic(math.isfinite, True),
    "isinf": _unless_symbolic(math.isinf, False),
    "isnan": _unless_symbolic(math.isnan, False),
}
_ONE, _TWO = "x: number, /", "x: number, y: number, /"
_plain, _each = partial(entries, style=Style.PLAIN), partial(entries, style=Style.ELEMENTWISE)
ENTRIES = [
    *_plain("builtins.abs", _ONE, abs),
    *_plain("builtins.abs", "x: complex, /", lambda x: float(abs(x))),
    *_plain("builtins.round", "number: number | unfollowed, ndigits: count | None = ...", _round),
    *_plain("builtins.pow", "base: number, exp: number", partial(calculate, operator.pow)),
    *_plain("builtins.divmod", _TWO, lambda a, b: (a // b, a % b)),
    *_plain("builtins.float", "x: number | flag | nan | complex | unfollowed | text = ..., /", as_float),
    *_plain(
        "builtins.int",
        "x: number | flag | text = ..., /",
        lambda x=0: math.trunc(x) if isinstance(x, Number) else int(x),
    ),
    *_plain("fractions.Fraction", "x: number | text = ..., /", _as_fraction),
    *_plain("fractions.Fraction", "numerator: whole, denominator: whole", _as_fraction),
    *_plain("math.log", "x: number, base: number = ..., /", _log),
    *_plain("math.pow", _TWO, _power),
    *_plain("math.floor", _ONE, math.floor),
    *_plain("math.ceil", _ONE, math.ceil),
    *_plain("math.trunc", _ONE, _truncated),
    *_plain(
        "math.isclose", "a: number, b: number, *, rel_tol: number = ..., abs_tol: number = ...", _is_close
    ),
    *(
        Entry(f"{module}.{name}", accepts, meaning, style)
        for module, style in (("math", Style.PLAIN), ("numpy", Style.ELEMENTWISE))
        for group, accepts in ((_COMMON, _ONE), (_TESTS, "x: number | nan, /"))
        for name, meaning in group.items()
    ),
    *_plain("numpy.float64", "x: number | flag | unfollowed, /", as_float),
    *_each("numpy.log", _ONE, log),
    *_each("numpy.power", _TWO, _promoting(_numpy_power)),
    *_each("numpy.square", _ONE, _promoting(lambda x: calculate(operator.mul, x, x))),
    *_each("numpy.absolute", _ONE, _promoting(abs)),
    *_each("numpy.minimum", _TWO, _promoting(minimum)),
    *_each("numpy.maximum", _TWO, _promoting(maximum)),
    *_each("numpy.clip", "a: number, a_min: number | None, a_max: number | None", _promoting(_clip)),
    *_each("numpy.floor", _ONE, _rounding(math.floor)),
    *_each("numpy.ceil", _ONE, _rounding(math.ceil)),
    *_each("numpy.divide", _TWO, _divided),
    *_each(
        "numpy.isclose",
        "a: number, b: number, *, rtol: constant = ..., atol: constant = ...",
        _is_close_in_numpy,
    ),
    *_each("scipy.special.expit", _ONE, _logistic),
]
