"""Sympy expressions as plain JSON trees, so that a saved formula is data and never code or markup."""

import re
from fractions import Fraction
from typing import Any

import sympy

from okpverify.model.bound import Bound
from okpverify.model.errors import InputError

MAX_NODES = 2000
_NAME = re.compile(r"[A-Za-z]\w{0,30}", re.ASCII)
_FUNCTIONS = {"ln": sympy.log, "exp": sympy.exp, "sqrt": sympy.sqrt, "min": sympy.Min, "max": sympy.Max}
_ARITHMETIC = ("Add", "Mul", "Pow", "log", "exp", "Min", "Max", "Equality", "LessThan", "GreaterThan")
_CALCULUS = ("Tuple", "Integral", "Sum", "Derivative", "Limit")
phi, H = sympy.Function("phi"), sympy.Function("H")
_HEADS = {name: getattr(sympy, name) for name in (*_ARITHMETIC, *_CALCULUS)} | {"phi": phi, "H": H}


def symbols(names: str) -> Any:
    """Every quantity in this theory is positive, which is what lets sympy split logarithms."""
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


def decode(tree: Any, names: dict[str, str] | None = None) -> Any:
    """The expression, with nothing evaluated. `names` renames its symbols."""
    if str(tree).count(",") > MAX_NODES:
        raise InputError(f"a formula has more than {MAX_NODES} parts")
    try:
        return _decoded(tree, names or {})
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError, NotImplementedError):
        raise InputError("a formula is malformed") from None


def _decoded(tree: Any, names: dict[str, str]) -> Any:
    if isinstance(tree, list):
        arguments = [_decoded(argument, names) for argument in tree[1:]]
        return _HEADS[tree[0]](*arguments, **({"evaluate": False} if tree[0] in _ARITHMETIC else {}))
    if re.fullmatch(r"-?\d{1,40}(/[1-9]\d{0,40})?", tree, re.ASCII):
        return sympy.Rational(*map(int, tree.split("/")))
    if not _NAME.fullmatch(tree):
        raise ValueError(tree)
    return sympy.oo if tree == "oo" else symbols(names.get(tree, tree))
