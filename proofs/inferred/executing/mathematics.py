"""The functions of `math` and numpy that take numbers to a number."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .numbers import Number, calculate, exactly, exp, form_of, is_constant, log, maximum, minimum, rounded
from .paths import UnmodelledError


def _divided(a: Any, b: Any) -> Any:
    return calculate(operator.truediv, a, b)


def _log(x: Any, base: Any = None) -> Any:
    return log(x) if base is None else _divided(log(x), log(base))


def _log_to(base: int, real: Callable[[float], float]) -> Callable[[Any], Any]:
    def function(x: Any) -> Any:
        quotient = _log(x, base)
        return quotient if isinstance(x, Number) else rounded(exactly(quotient), real(x))

    return function


def as_float(x: Any) -> Any:
    if isinstance(x, Number):
        return Number(x.form)
    return x if isinstance(x, float) else float(x) if isinstance(x, str) else rounded(form_of(x).offset)


def _as_fraction(x: Any = 0, below: Any = None) -> Any:
    if not any(isinstance(part, Number) for part in (x, below)):
        return Fraction(x, below)
    return as_float(x) if below is None else x / below


def _closeness(relative: float, absolute: float, size: Callable[[Any, Any], Any]) -> Callable[..., bool]:
    def is_close(a: Any, b: Any, **given: Any) -> bool:
        if not any(isinstance(part, Number) for part in (a, b)) and not (is_constant(a) and is_constant(b)):
            return bool(a == b)
        parts = (
            given.pop("rel_tol", given.pop("rtol", relative)),
            given.pop("abs_tol", given.pop("atol", absolute)),
        )
        if given:
            raise UnmodelledError(f"compares numbers with the option {min(given)}")
        return bool(
            abs(a - b) <= size(parts[0] * (maximum(abs(a), abs(b)) if size is maximum else abs(b)), parts[1])
        )

    return is_close


def _unless_symbolic(real: Callable[[Any], bool], answer: bool) -> Callable[[Any], bool]:
    return lambda x: answer if isinstance(x, Number) else real(x)


def _power(base: Any, exponent: Any) -> Any:
    return as_float(calculate(operator.pow, base, exponent))


def _clip(x: Any, a_min: Any, a_max: Any) -> Any:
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
    "cbrt": lambda x: x ** Fraction(1, 3) if isinstance(x, Number) else math.cbrt(x),
    "tanh": lambda x: 2 * _logistic(2 * x) - 1 if isinstance(x, Number) else math.tanh(x),
    "sinh": lambda x: (exp(x) - exp(-x)) / 2 if isinstance(x, Number) else math.sinh(x),
    "cosh": lambda x: (exp(x) + exp(-x)) / 2 if isinstance(x, Number) else math.cosh(x),
    "fabs": lambda x: as_float(abs(x)),
    "isfinite": _unless_symbolic(math.isfinite, True),
    "isinf": _unless_symbolic(math.isinf, False),
    "isnan": _unless_symbolic(math.isnan, False),
}
SCALAR: dict[str, Callable[..., Any]] = {
    **{f"math.{name}": function for name, function in _COMMON.items()},
    "math.log": _log,
    "math.pow": _power,
    "math.floor": math.floor,
    "math.ceil": math.ceil,
    "math.trunc": math.trunc,
    "math.isclose": _closeness(1e-9, 0.0, maximum),
    "builtins.abs": abs,
    "builtins.round": round,
    "builtins.pow": lambda base, exp: calculate(operator.pow, base, exp),
    "builtins.divmod": lambda a, b: (a // b, a % b),
    "builtins.float": lambda x=0.0: as_float(x),
    "builtins.int": lambda x=0: math.trunc(x) if isinstance(x, Number) else int(x),
    "fractions.Fraction": _as_fraction,
    "numpy.float64": as_float,
}
ELEMENTWISE: dict[str, Callable[..., Any]] = {
    **{f"numpy.{name}": function for name, function in _COMMON.items()},
    "numpy.log": log,
    "numpy.power": _power,
    "numpy.square": lambda x: x * x,
    "numpy.absolute": abs,
    "numpy.minimum": minimum,
    "numpy.maximum": maximum,
    "numpy.clip": _clip,
    "numpy.floor": lambda x: as_float(math.floor(x)),
    "numpy.ceil": lambda x: as_float(math.ceil(x)),
    "numpy.divide": _divided,
    "numpy.multiply": lambda a, b: calculate(operator.mul, a, b),
    "numpy.where": lambda test, a, b: a if test else b,
    "numpy.isclose": _closeness(1e-5, 1e-8, operator.add),
    "scipy.special.expit": _logistic,
}
"""These apply to each entry of an array too."""
