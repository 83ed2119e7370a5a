"""Saved formulas and bounds as JavaScript functions of one object, which holds the variables."""

import json
import re
from collections.abc import Callable
from typing import Any

from okpverify.model.bound import Bound
from okpverify.model.errors import InputError

_CALLS = {
    "ln": "Math.log",
    "W": "lambertW",
    **{name: f"Math.{name}" for name in ("exp", "sqrt", "min", "max")},
}
_TREE_CALLS = {name: f"Math.{name.lower()}" for name in ("Pow", "log", "exp", "Min", "Max")}
_TREE_SIGNS = {"Add": " + ", "Mul": " * "}
_MAX_LENGTH = 100_000


def literal(value: Any) -> str:
    """Writes a value as JSON that is safe inside a script element and inside a comment."""
    return json.dumps(value).replace("<", r"\u003c").replace(">", r"\u003e")


def curve_function(tree: Any) -> str:
    return f"v => {_from_tree(tree)}"


def _from_tree(tree: Any) -> str:
    """Writes a saved formula as JavaScript. It accepts only plain names and a fixed set of operations."""
    match tree:
        case [str(head), *operands] if head in _TREE_SIGNS and operands:
            return f"({_TREE_SIGNS[head].join(map(_from_tree, operands))})"
        case [str(head), *operands] if head in _TREE_CALLS:
            return f"{_TREE_CALLS[head]}({', '.join(map(_from_tree, operands))})"
        case str() if re.fullmatch(r"-?(0|[1-9]\d*)(/[1-9]\d*)?", tree, re.ASCII):
            return f"({tree})"
        case str() if re.fullmatch(r"[A-Za-z]\w*", tree, re.ASCII):
            return f"v.{tree}"
    raise InputError("a formula is malformed")


def _operator(sign: str) -> Callable[["_Code", "_Code"], "_Code"]:
    return lambda left, right: _Code(f"({left.text} {sign} {right.text})")


class _Code:
    """A number type whose arithmetic writes itself down."""

    def __init__(self, text: str) -> None:
        if len(text) > _MAX_LENGTH:
            raise OverflowError("too long")
        self.text = text

    def __neg__(self) -> "_Code":
        return _Code(f"(-{self.text})")

    __add__, __sub__, __mul__, __truediv__ = map(_operator, "+-*/")


def _call(name: str) -> Callable[..., _Code]:
    return lambda *operands: _Code(f"{name}({', '.join(operand.text for operand in operands)})")


def bound_function(text: str) -> str:
    try:
        bound = Bound(text)
        variables = {name: _Code(f"v[{literal(name)}]") for name in bound.names}
        calls = {name: _call(function) for name, function in _CALLS.items()}
        return f"v => {bound(variables, lambda number: _Code(f'({float(number)!r})'), calls).text}"
    except InputError:
        return "v => NaN"
