"""Clearing denominators before a formula reaches z3.

Step after step of division nests quotients that mostly cancel. In lowest terms they are far easier to decide.
This is sound on a path, where every divisor is known not to be 0.
"""

from functools import partial
from typing import Any

from flint import fmpq_mpoly_ctx

from okpverify.model.rationals import as_fmpq, from_fmpq

from ..kernel.nodes import ZERO, Node, bottom_up, constant, node
from ..symbolic.evaluator import Evaluator

_ARITHMETIC = {"+", "-", "*", "/", "var", "const"}


class Clearing:
    def __init__(self) -> None:
        self._done: dict[Node, Node] = {}

    def __call__(self, formula: Node) -> Node:
        if formula not in self._done:
            if formula.op in ("and", "or", "not"):
                self._done[formula] = node(formula.op, *map(self, formula.args))
            else:
                self._done[formula] = _cleared(formula) if formula.op in ("<", "=") else formula
        return self._done[formula]


def _cleared(comparison: Node) -> Node:
    difference = node("-", *comparison.args)
    parts = bottom_up([difference])
    names = [part for part in parts if part.op == "var"]
    divides = any(part.op == "/" and part.args[1].op != "const" for part in parts)
    if not divides or any(part.op not in _ARITHMETIC for part in parts):
        return comparison
    ring = fmpq_mpoly_ctx.get(tuple(name.label for name in names), "lex")
    one = ring.constant(1)
    known = {name: (generator, one) for name, generator in zip(names, ring.gens(), strict=True)}
    quotients: dict[str, Any] = {op: partial(_combined, op) for op in "+-*/"}
    quotients["const"] = lambda number: (one * as_fmpq(number), one)
    above, below = (_graph(side, names) for side in Evaluator(quotients, known).values([difference])[0])
    if comparison.op == "=":
        return node("=", above, ZERO)
    signs = ((above, ZERO), (ZERO, below)), ((ZERO, above), (below, ZERO))
    return node("or", *(node("and", *(node("<", *pair) for pair in pairs)) for pairs in signs))


def _combined(op: str, left: tuple[Any, Any], right: tuple[Any, Any]) -> tuple[Any, Any]:
    """Applies an operation to two quotients of polynomials, and returns the result in lowest terms."""
    (a, b), (c, d) = left, right
    if op in "+-":
        above, below = a * d + c * b if op == "+" else a * d - c * b, b * d
    else:
        above, below = (a * c, b * d) if op == "*" else (a * d, b * c)
    common = above.gcd(below)
    return above / common, below / common


def _graph(polynomial: Any, names: list[Node]) -> Node:
    terms = []
    for powers, coefficient in polynomial.terms():
        factors = [name for name, power in zip(names, powers, strict=True) for _ in range(int(power))]
        size = constant(from_fmpq(coefficient))
        terms.append(node("*", size, *factors) if factors else size)
    return node("+", *terms) if len(terms) > 1 else terms[0] if terms else ZERO
