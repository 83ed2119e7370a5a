"""Saved formulas as MathML, printed by sympy."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from markupsafe import Markup
from sympy.printing.mathml import MathMLPresentationPrinter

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
