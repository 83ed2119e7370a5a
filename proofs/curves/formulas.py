"""Sympy expressions as plain JSON trees, so that a saved formula is data and never code or markup."""

from fractions import Fraction
from typing import Any

import sympy

from okpverify.model.bound import Bound

_FUNCTIONS = {"ln": sympy.log, "exp": sympy.exp, "sqrt": sympy.sqrt, "min": sympy.Min, "max": sympy.Max}
phi, H = sympy.Function("phi"), sympy.Function("H")


def symbols(names: str) -> Any:
    """Makes positive symbols. All quantities in this theory are positive, so sympy may split logarithms."""
    return sympy.symbols(names, positive=True)


def from_bound(text: str) -> Any:
    bound = Bound(text)

    def rational(number: Fraction) -> Any:
        return sympy.Rational(number.numerator, number.denominator)

    return bound({name: symbols(name) for name in bound.names}, rational, _FUNCTIONS)


def encode(expression: Any) -> Any:
    if expression is sympy.oo or expression.is_Symbol or expression.is_Rational:
        return str(expression)
    if expression is sympy.E:
        return ["exp", "1"]
    arguments = expression.args[:3] if isinstance(expression, sympy.Limit) else expression.args
    return [type(expression).__name__, *map(encode, arguments)]
