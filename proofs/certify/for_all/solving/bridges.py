"""Showing that a comparison says the same as one of polynomials, wherever its terms are defined."""

from typing import NamedTuple

from ....kernel.nodes import Node
from ....kernel.terms import Formula, Term, all_of, term
from ....kernel.theorem import Theorem
from ..algebra import Algebra, Quotient, applied, function_of, squared_log
from .derivations import Derivations


class Bridge(NamedTuple):
    """Where the conditions hold, the comparison is the normal one. The theorem assumes only identities."""

    conditions: Formula
    normal: Formula
    theorem: Theorem | None


class _Split(NamedTuple):
    """The theorem says that a term times `bottom` is `top`. It assumes conditions and identities."""

    top: Term
    bottom: Term
    theorem: Theorem | None


class Bridges:
    def __init__(self, algebra: Algebra, derivations: Derivations) -> None:
        self._algebra, self._step = algebra, derivations.step
        self._splits: dict[Node, _Split] = {}
        self._bridges: dict[Node, Bridge] = {}

    def of(self, comparison: Node) -> Bridge:
        if comparison not in self._bridges:
            left, right = map(Term, comparison.args)
            top, bottom, split = self._split((left - right).node)
            made = Bridge(all_of(), Formula(comparison), None)
            if split:
                theorem = self._step(comparison.op, [left, right, top, bottom], [split])
                conditions = all_of(*(Formula(one) for one in theorem.hypotheses if one.op != "="))
                normal = top * bottom < 0 if comparison.op == "<" else top == 0
                made = Bridge(conditions, normal, self._step("discharge", [conditions], [theorem]))
            self._bridges[comparison] = made
        return self._bridges[comparison]

    def _split(self, graph: Node) -> _Split:
        if graph not in self._splits:
            self._algebra.of(graph)
            if graph.op == "const" or self._algebra.is_generator(graph):
                made = _Split(Term(graph), term(1), None)
            else:
                made = self._operation(graph) if graph.op in "+-*/" else self._function(graph)
            self._splits[graph] = made
        return self._splits[graph]

    def _operation(self, graph: Node) -> _Split:
        first, second = map(self._split, graph.args)
        divides = graph.op == "/" and graph.args[1].op != "const"
        if not (first.theorem or second.theorem or divides):
            return _Split(Term(graph), term(1), None)
        top, bottom = self._algebra.products(self._algebra.of(graph))
        parts = [*map(Term, graph.args), *first[:2], *second[:2], top, bottom]
        return _Split(top, bottom, self._step(graph.op, parts, [first.theorem, second.theorem]))

    def _function(self, graph: Node) -> _Split:
        inner, zero, one = Term(graph.args[0]), term(0), term(1)
        quotient, split = self._algebra.of(inner.node), self._split(inner.node)
        top, bottom = self._algebra.products(quotient)
        # Adding 0 brings any spelling of the argument into factors.
        factored = self._step("+", [inner, zero, *split[:2], zero, one, top, bottom], [split.theorem])
        if graph.op == "ln":
            (above, first), (below, second) = map(self._logarithms, self._algebra.factors(quotient))
            same = self._step("ln", [inner, zero, top, bottom, above, below], [factored, first, second])
            other = (above - below) / 2
        else:
            same = self._step(function_of(graph), [inner, zero, top, bottom], [factored])
            other = applied(function_of(graph), top / bottom)
        top, bottom, theorem = self._split(other.node)
        return _Split(top, bottom, self._step("same", [Term(graph), other, top, bottom], [same, theorem]))

    def _logarithms(self, factors: list[Quotient]) -> tuple[Term, Theorem | None]:
        """Returns the logarithm of the square of their product, as a sum."""
        product, total, theorem = term(1), term(0), None
        for factor in map(self._algebra.polynomial, factors):
            own, known = squared_log(factor), None
            if factor.node.op == "exp":
                power = Term(factor.node.args[0])
                own, known = power + power, self._step("ln exp", [power])
            theorem = self._step("split", [product, factor, total, own], [theorem, known])
            product, total = product * factor, total + own
        return total, theorem
