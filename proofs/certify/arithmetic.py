"""The two kinds of number in which formulas are tried: floats and fractions. No proof rests on them."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from okpverify.model import numbers
from okpverify.model.bound import lambert_w

from ..kernel.nodes import Node
from ..symbolic.evaluator import PLAIN, Arithmetic, Evaluator

_GRID = 10**24


@lru_cache(maxsize=4096)
def fine_log(x: Fraction) -> Fraction:
    return Fraction(round(numbers.ends(numbers.log(Fraction(x)))[0] * _GRID), _GRID)


def fine_exp(x: Fraction) -> Fraction:
    return significant(numbers.ends(numbers.exp(Fraction(x)))[0], 25)


def significant(number: Any, digits: int, rounding: Callable[[Fraction], int] = round) -> Fraction:
    exact = Fraction(number)
    if not exact:
        return exact
    size = math.floor(math.log10(abs(exact.numerator)) - math.log10(exact.denominator))
    grid = Fraction(10) ** (digits - 1 - size)
    return rounding(exact * grid) / grid


def _arithmetic(number: type, log: Callable[[Any], Any], exp: Callable[[Any], Any]) -> Arithmetic:
    """What is undefined is 0, and so is a variable that is given no value."""
    return {
        **PLAIN,
        "const": number,
        "var": lambda _: number(0),
        "ln": lambda x: log(x) if x > 0 else 0,
        "exp": lambda x: exp(x if -700 < x < 700 else 700 if x > 0 else -700),
        "W": lambda x: number(lambert_w(float(x))) if x > -0.3678 else 0,
        "floor": lambda x: x // 1,
        "error": lambda _: number(0),
    }


FLOATS, FRACTIONS = _arithmetic(float, math.log, math.exp), _arithmetic(Fraction, fine_log, fine_exp)


def values_at(point: Mapping[Node, Any], roots: Sequence[Node]) -> tuple[Any, ...]:
    return Evaluator(FRACTIONS, {graph: Fraction(x) for graph, x in point.items()}).values(roots)
