"""The functions of `math` and numpy that take numbers to a number."""

import math
import operator
import sys
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ....symbolic.models import MODELS, REAL
from ..data.forms import comparison
from ..data.numbers import (
    MAX_POWER,
    PRIMITIVES,
    Boxed,
    Complex,
    Number,
    calculate,
    exp,
    form_of,
    is_complex,
    is_floating,
    is_whole,
    log,
    maximum,
    minimum,
    of_type,
    real_part,
    rounded,
)
from ..data.paths import NO_FRACTIONS, NO_NUMPY_INTEGERS, UnmodelledError, current
from ..data.unknowns import Unknown
from .entry import Entry, Style, entries


def _divided(a: Any, b: Any) -> Any:
    return calculate(operator.truediv, a, b)


def _modelled(name: str, /, *arguments: Any, **keywords: Any) -> Any:
    """Applies the meaning that `prove` uses too, or on constants the real function."""
    meaning = partial(MODELS[name].meaning, PRIMITIVES)
    if name == "trunc" and isinstance(arguments[0], Boxed):
        raise UnmodelledError("truncates an array")
    if any(isinstance(part, Number) for part in (*arguments, *keywords.values())):
        return meaning(*arguments, **keywords)
    if not name.startswith("log"):
        return REAL[name](*arguments, **keywords)
    # A constant logarithm keeps the rational number that it has as a symbol, so that the two cancel.
    return rounded(meaning(*(Number(form_of(x)) for x in arguments)).form.offset, REAL[name](*arguments))


def as_float(x: Any = 0.0) -> Any:
    if isinstance(x, Unknown):
        return replace(x, like=1.0, is_numpy=False)
    if is_complex(x):
        return real_part(x)
    return float(x) if isinstance(x, str) else of_type(x, floating=True)


def _as_int(x: Any = 0) -> Any:
    if isinstance(x, Unknown):
        return Unknown(x.why, like=-1)
    return math.trunc(x) if isinstance(x, Number) else int(x)


def _as_fraction(x: Any = 0, below: Any = None) -> Any:
    current.get().denied.add(NO_FRACTIONS)
    if not any(isinstance(part, Number) for part in (x, below)):
        return Fraction(x, below)
    return of_type(x if below is None else x / below, floating=False)


def _round(number: Any, ndigits: int | None = None) -> Any:
    if isinstance(number, Unknown):
        return Unknown(number.why, like=-1 if ndigits is None else number.like)
    return round(number, ndigits)


def _is_close_in_numpy(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> bool:
    if rtol < 0 or atol < 0:
        raise UnmodelledError("compares numbers with a negative tolerance")
    if any(isinstance(part, float) and math.isinf(part) for part in (a, b)):
        return bool(a == b)
    return bool(abs(a - b) <= rtol * abs(b) + atol)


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


def _of_complex(function: Callable[[Any], Any], x: Any) -> Complex:
    if x.imag:
        raise UnmodelledError("computes with a complex number that is not real")
    return Complex(function(real_part(x)))


def _finite(x: Any) -> Any:
    if isinstance(x, float) and math.isinf(x):
        return math.copysign(sys.float_info.max, x)
    return Unknown(x.why, like=1.0, is_numpy=True) if isinstance(x, Unknown) else promoted(x, x)


def _clip(x: Any, a_min: Any, a_max: Any) -> Any:
    if a_min is None and a_max is None:
        raise UnmodelledError("clips with no ends")
    above = x if a_min is None else maximum(x, a_min)
    return above if a_max is None else minimum(above, a_max)


_ONE, _TWO = "x: number, /", "x: number, y: number, /"
_plain, _each = partial(entries, style=Style.PLAIN), partial(entries, style=Style.ELEMENTWISE)
ENTRIES = [
    *_plain("builtins.abs", _ONE, abs),
    *_plain(
        "builtins.abs", "x: complex, /", lambda x: abs(x.real) if isinstance(x, Complex) else float(abs(x))
    ),
    *_plain("builtins.round", "number: number | unfollowed, ndigits: count | None = ...", _round),
    *_plain("builtins.pow", "base: number, exp: number", partial(calculate, operator.pow)),
    *_plain("builtins.divmod", _TWO, lambda a, b: (a // b, a % b)),
    *_plain("builtins.float", "x: number | flag | nan | complex | unfollowed | text = ..., /", as_float),
    *_plain(
        "builtins.int",
        "x: number | flag | unfollowed | text = ..., /",
        _as_int,
    ),
    *_plain("fractions.Fraction", "x: number | text = ..., /", _as_fraction),
    *_plain("fractions.Fraction", "numerator: whole, denominator: whole", _as_fraction),
    *_plain("numpy.exp", "x: complex, /", partial(_of_complex, exp)),
    *_plain("numpy.log", "x: complex, /", partial(_of_complex, log)),
    *(Entry(f"math.{name}", x.accepts, partial(_modelled, name), Style.PLAIN) for name, x in MODELS.items()),
    *(
        Entry(f"numpy.{name}", model.accepts, partial(_modelled, name), Style.ELEMENTWISE)
        for name, model in MODELS.items()
        if model.in_numpy
    ),
    *_plain("numpy.float64", "x: number | flag | unfollowed, /", as_float),
    *_each("numpy.log", _ONE, partial(_modelled, "log")),
    *_each("numpy.power", _TWO, _promoting(_numpy_power)),
    *_each("numpy.square", _ONE, _promoting(lambda x: calculate(operator.mul, x, x))),
    *_each("numpy.absolute", _ONE, _promoting(abs)),
    *_each("numpy.minimum", _TWO, _promoting(minimum)),
    *_each("numpy.maximum", _TWO, _promoting(maximum)),
    *_each("numpy.clip", "a: number, a_min: number | None, a_max: number | None", _promoting(_clip)),
    *_each("numpy.floor", _ONE, _rounding(math.floor)),
    *_each("numpy.ceil", _ONE, _rounding(math.ceil)),
    *_each("numpy.nan_to_num", "x: number | undefined, /", _finite),
    *_each("numpy.divide", _TWO, _divided),
    *_each(
        "numpy.isclose",
        "a: number, b: number, *, rtol: constant = ..., atol: constant = ...",
        _is_close_in_numpy,
    ),
    *_each("scipy.special.expit", _ONE, lambda x: _divided(1, 1 + exp(-x))),
]
