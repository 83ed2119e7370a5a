"""Symbolic real numbers. Arithmetic builds a graph, and the truth of a comparison forks the path."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any

from .nodes import FALSE, ONE, TRUE, ZERO, Node, constant, node
from .paths import current_path

_FOLD: dict[str, Callable[[Fraction, Fraction], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "=": operator.eq,
}


class Formula:
    __slots__ = ("node",)

    def __init__(self, graph: Node) -> None:
        self.node = graph

    def __bool__(self) -> bool:
        return self.node is TRUE or (self.node is not FALSE and current_path.get().decide(self.node))

    def __invert__(self) -> Formula:
        if self.node.op == "not":
            return Formula(self.node.args[0])
        return Formula(FALSE if self.node is TRUE else TRUE if self.node is FALSE else node("not", self.node))

    def __and__(self, other: Formula | bool) -> Formula:
        return all_of(self, other)

    def __or__(self, other: Formula | bool) -> Formula:
        return any_of(self, other)


def _connect(op: str, neutral: Node, absorbing: Node, parts: tuple[Formula | bool, ...]) -> Formula:
    nodes = [part.node if isinstance(part, Formula) else TRUE if part else FALSE for part in parts]
    kept = list(dict.fromkeys(part for part in nodes if part is not neutral))
    if absorbing in kept:
        return Formula(absorbing)
    return Formula(node(op, *kept) if len(kept) > 1 else kept[0] if kept else neutral)


def all_of(*parts: Formula | bool) -> Formula:
    return _connect("and", TRUE, FALSE, parts)


def any_of(*parts: Formula | bool) -> Formula:
    return _connect("or", FALSE, TRUE, parts)


def implies(premise: Formula | bool, *conclusions: Formula | bool) -> Formula:
    return ~all_of(premise) | all_of(*conclusions)


def ascending(*numbers: Any) -> Formula:
    return all_of(*(a <= b for a, b in pairwise(numbers)))


def _apply(op: str, a: Node, b: Node) -> Node:
    if op == "/":
        current_path.get().require(
            (~Formula(_apply("=", b, ZERO))).node, ZeroDivisionError("division by zero")
        )
    if a.op == b.op == "const" and not (op == "/" and b is ZERO):
        folded = _FOLD[op](a.label, b.label)
        return constant(folded) if isinstance(folded, Fraction) else TRUE if folded else FALSE
    if (op in "+-" and b is ZERO) or (op in "*/" and b is ONE) or (op == "*" and a is ZERO):
        return a
    if (op == "+" and a is ZERO) or (op == "*" and (a is ONE or b is ZERO)):
        return b
    if a is b and op in "-<=":
        return {"-": ZERO, "<": FALSE, "=": TRUE}[op]
    return node(op, a, b)


def _operator(op: str, *, swap: bool = False, negate: bool = False) -> Any:
    def method(self: Term, other: Any) -> Any:
        if not isinstance(other, Term | int | Fraction):
            # Not NotImplemented: for `==` Python would then answer False, and hide a branch from the proof.
            raise TypeError(f"a proof is about real numbers, and cannot take in {other!r}")
        operand = term(other).node
        graph = _apply(op, operand, self.node) if swap else _apply(op, self.node, operand)
        if op in "<=":
            return ~Formula(graph) if negate else Formula(graph)
        return type(self)(graph)

    return method


class Term:
    __slots__ = ("node",)

    def __init__(self, graph: Node) -> None:
        self.node = graph

    __add__, __radd__ = _operator("+"), _operator("+", swap=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", swap=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", swap=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", swap=True)
    __lt__, __ge__ = _operator("<"), _operator("<", negate=True)
    __gt__, __le__ = _operator("<", swap=True), _operator("<", swap=True, negate=True)
    __eq__, __ne__ = _operator("="), _operator("=", negate=True)

    def __neg__(self) -> Term:
        return 0 - self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def minimum(self, other: Any) -> Term:
        return where(other < self, other, self)

    def maximum(self, other: Any) -> Term:
        return where(other > self, other, self)

    def log(self) -> Term:
        """Products and quotients are split, which is sound because every factor must be positive."""
        current_path.get().require(_positive_factors(self.node).node, ValueError("math domain error"))
        return _logarithm(self.node)

    def exp(self) -> Term:
        return type(self)(ONE if self.node is ZERO else node("exp", self.node))


def real(name: str) -> Term:
    return Term(node("var", label=name))


def term(number: Any) -> Term:
    return number if isinstance(number, Term) else Term(constant(number))


def where(condition: Formula | bool, then: Any, otherwise: Any) -> Term:
    """A choice that does not fork the path."""
    test, a, b = all_of(condition).node, term(then).node, term(otherwise).node
    return Term(a if test is TRUE or a is b else b if test is FALSE else node("ite", test, a, b))


def _positive_factors(graph: Node) -> Formula:
    if graph.op in ("*", "/"):
        return all_of(*map(_positive_factors, graph.args))
    return Term(graph) > 0


def _logarithm(graph: Node) -> Term:
    if graph.op in ("*", "/"):
        first, second = map(_logarithm, graph.args)
        return first + second if graph.op == "*" else first - second
    return Term(graph.args[0] if graph.op == "exp" else ZERO if graph is ONE else node("ln", graph))


def ln(x: Any) -> Term:
    """The logarithm, for statements about numbers that the statement itself keeps positive."""
    return _logarithm(term(x).node)


def log_bounds(*points: Any) -> Formula:
    """(b - a)/b <= ln b - ln a <= (b - a)/a, for each pair of the points that is positive."""
    facts = []
    for a, b in combinations(map(term, points), 2):
        rise = _logarithm(b.node) - _logarithm(a.node)
        positive = _positive_factors(a.node) & _positive_factors(b.node)
        facts.append(implies(positive, b - a <= b * rise, a * rise <= b - a))
    return all_of(*facts)
