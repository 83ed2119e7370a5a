"""Saved formulas as MathML, as JavaScript and as Python functions, all printed by sympy."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import sympy
from markupsafe import Markup
from sympy.printing.mathml import MathMLPresentationPrinter

from okpverify.model.errors import InputError
from okpverify.proofs import curves

_LETTERS = {"trust": "lambda", "share": "lambda", "max_weight": "epsilon", "lower": "ell", "upper": "u"}


class _Printer(MathMLPresentationPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Any, style: str = "plain") -> Any:
        if symbol.name != "ell":
            return super()._print_Symbol(symbol, style)
        letter = self.dom.createElement("mi")
        letter.appendChild(self.dom.createTextNode("ℓ"))
        return letter


def _printed(expression: Any) -> Markup:
    text = _Printer({"ln_notation": True}).doprint(expression)
    # Browsers have dropped mfenced, which sympy still writes for some brackets.
    text = re.sub(r"<mfenced[^>]*>", "<mrow><mo>(</mo>", text).replace("</mfenced>", "<mo>)</mo></mrow>")
    return Markup(text.replace("<mo>-</mo>", "<mo>−</mo>"))


def tree_mathml(tree: Any) -> Markup:
    return Markup('<math displaystyle="true">{}</math>').format(
        _printed(curves.formulas.decode(tree, _LETTERS))
    )


def statement_mathml(parts: Sequence[str]) -> Markup:
    """Expressions alternate with relations or words."""
    joint = Markup('<mspace width="0.4em"></mspace><mtext>{}</mtext><mspace width="0.4em"></mspace>')
    pieces = (joint.format(part) if index % 2 else _bound_mathml(part) for index, part in enumerate(parts))
    return Markup('<math displaystyle="true">{}</math>').format(Markup("").join(pieces))


@lru_cache(maxsize=256)
def _bound_mathml(text: str) -> Markup:
    return _printed(
        curves.formulas.decode(curves.formulas.encode(curves.formulas.from_bound(text)), _LETTERS)
    )


def javascript(expression: Any) -> str:
    """A function of one object that holds the variables. Names and operations come from a fixed alphabet."""
    fields = {symbol: sympy.Symbol(f"v.{symbol.name}") for symbol in expression.free_symbols}
    if not all(re.fullmatch(r"\w+", symbol.name, re.ASCII) for symbol in fields):
        raise InputError("a formula has a name that is not plain")
    with sympy.evaluate(False):
        renamed = expression.xreplace(fields)
    return f"v => {sympy.jscode(renamed)}"


_FLOAT_OPERATIONS: dict[str, Callable[..., float]] = {
    "Add": lambda *terms: math.fsum(terms),
    "Mul": lambda *factors: math.prod(factors),
    "Pow": math.pow,
    "log": math.log,
    "exp": math.exp,
    "Min": min,
    "Max": max,
}


def evaluate(tree: Any, variables: Mapping[str, float]) -> float:
    """A saved formula's value in floats, for drawing."""
    if isinstance(tree, list):
        return _FLOAT_OPERATIONS[tree[0]](*(evaluate(part, variables) for part in tree[1:]))
    above, _, below = tree.partition("/")
    return variables[tree] if tree in variables else int(above) / int(below or 1)
