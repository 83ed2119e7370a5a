"""The functions of `math` on symbolic numbers. Each meaning is written once, for `prove` and `certify`.

A meaning uses the operators, comparisons and `abs` of its numbers, and the engine's `Primitives`.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple


class Primitives(NamedTuple):
    """What each engine does in its own way: `prove` forks the path where `certify` builds a formula."""

    log: Callable[[Any], Any]
    exp: Callable[[Any], Any]
    sqrt: Callable[[Any], Any]
    floor: Callable[[Any], Any]
    maximum: Callable[[Any, Any], Any]
    as_float: Callable[[Any], Any]


class Model(NamedTuple):
    meaning: Callable[..., Any]
    """It takes the primitives first, and at least one of its other arguments is symbolic."""
    accepts: str = "x: number, /"
    """The parameters, each annotated with the kinds that docs/models.md lists."""
    in_numpy: bool = True
    """Whether numpy's function of the same name does just this to each entry."""
    overflows_early: bool = False
    """Whether the meaning may overflow where the function does not."""


def _log(use: Primitives, x: Any, /, *base: Any) -> Any:
    return use.log(x) / use.log(*base) if base else use.log(x)


def _is_close(use: Primitives, /, a: Any, b: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0.0) -> bool:
    if rel_tol < 0 or abs_tol < 0:
        raise ValueError("tolerances must be non-negative")
    return bool(abs(a - b) <= use.maximum(rel_tol * use.maximum(abs(a), abs(b)), abs_tol))


_CLOSE = "a: number, b: number, *, rel_tol: number = ..., abs_tol: number = ..."
_ANY_FLOAT = "x: number | nan, /"
MODELS = {
    "log": Model(_log, "x: number, base: number = ..., /", in_numpy=False),
    "pow": Model(lambda use, x, y, /: use.as_float(use.as_float(x) ** y), "x: number, y: number, /", False),
    "floor": Model(lambda use, x, /: use.floor(x), in_numpy=False),
    "ceil": Model(lambda use, x, /: -use.floor(-x), in_numpy=False),
    "trunc": Model(lambda use, x, /: use.floor(x) if x >= 0 else -use.floor(-x), in_numpy=False),
    "isclose": Model(_is_close, _CLOSE, in_numpy=False),
    "log2": Model(lambda use, x, /: _log(use, x, 2)),
    "log10": Model(lambda use, x, /: _log(use, x, 10)),
    "log1p": Model(lambda use, x, /: use.log(1 + x)),
    "exp": Model(lambda use, x, /: use.exp(x)),
    "expm1": Model(lambda use, x, /: use.exp(x) - 1),
    "exp2": Model(lambda use, x, /: use.as_float(2.0**x)),
    "sqrt": Model(lambda use, x, /: use.sqrt(x)),
    "cbrt": Model(lambda use, x, /: use.as_float(x) ** Fraction(1, 3)),
    "tanh": Model(lambda use, x, /: 2 / (1 + use.exp(-2 * x)) - 1, overflows_early=True),
    "sinh": Model(lambda use, x, /: (use.exp(x) - use.exp(-x)) / 2, overflows_early=True),
    "cosh": Model(lambda use, x, /: (use.exp(x) + use.exp(-x)) / 2, overflows_early=True),
    "fabs": Model(lambda use, x, /: use.as_float(abs(x))),
    "isfinite": Model(lambda use, x, /: True, _ANY_FLOAT),
    "isinf": Model(lambda use, x, /: False, _ANY_FLOAT),
    "isnan": Model(lambda use, x, /: False, _ANY_FLOAT),
}
REAL = {name: getattr(math, name) for name in dir(math) if callable(getattr(math, name))}
"""The functions of `math` as they are when `prove` is not intercepting them."""
