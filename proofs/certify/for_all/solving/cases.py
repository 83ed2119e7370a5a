"""Refuting one case: a list of comparisons with no choice in them.

To z3 each logarithm is a variable. Facts about them are added only where its last model breaks one.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from ....kernel.nodes import Node, bottom_up, simplified
from ....kernel.terms import Formula, Term, all_of, any_of, implies, ln, term
from ....kernel.theorem import Theorem
from ...arithmetic import significant
from ..algebra import Algebra, Quotient, is_changing, is_fixed
from ..moments import DECIMALS, Moment, minus, times
from .bridges import Bridges
from .derivations import Derivations, is_comparison
from .texts import Texts

MAX_ROUNDS, FACTS_PER_ROUND = 24, 4
Pair = tuple[Quotient, Quotient]


class Known(NamedTuple):
    """A comparison of the case, or a fact, with what it says of polynomials."""

    normal: Formula
    theorems: list[Theorem]
    comparison: Node | None = None


class Refutation(NamedTuple):
    comparisons: dict[Node, bool]
    theorem: Theorem
    """It says that they do not all have these outcomes."""


class Cases:
    def __init__(self, algebra: Algebra, derivations: Derivations, deadline: float) -> None:
        self._algebra, self._step = algebra, derivations.step
        self._bridges = Bridges(algebra, derivations)
        self._texts = Texts(lambda graph: graph.op in ("ln", "exp", "apply"), deadline)
        self._facts: dict[Theorem, Known] = {}
        self._useful: dict[Node, Known] = {}
        self._definitions: dict[Node, list[Known]] = {}

    def refuted(self, case: Mapping[Node, bool]) -> Refutation | dict[Node, Any]:
        """If it fails, it returns the variables at the last model, which may have false logarithms."""
        listed = [self._comparison(*pair) for pair in case.items()]
        first = [one for one in listed if one.comparison and not is_fixed(one.comparison)] or listed
        present, last = self._functions(first), dict[Node, Any]()
        chosen = [one for one in listed if self._functions([one]) <= present]
        for _ in range(MAX_ROUNDS):
            present = self._functions(chosen)
            more = [one for one in self._useful.values() if self._functions([one]) <= present]
            more += [one for graph in self._ordered(present) for one in self._defining(graph)]
            chosen = list({one.normal.node: one for one in (*chosen, *more)}.values())
            found = self._texts.ask([one.normal.node for one in chosen])
            if isinstance(found, list):
                return self._refutation([chosen[at] for at in found], case)
            if found is None:
                break
            last = {graph: x for graph, x in found.items() if graph.op == "var"}
            truly, have = Moment(last), {one.normal.node for one in chosen}
            if all(truly(graph) == outcome for graph, outcome in case.items()):
                break
            for tier in self._additions(listed, chosen, Moment(found)):
                fresh = (one for one in tier if one.normal.node not in have)
                if new := list(fresh) if tier is listed else _first_few(fresh):
                    chosen += new
                    break
            else:
                break
        return last

    def _refutation(self, core: list[Known], case: Mapping[Node, bool]) -> Refutation:
        self._useful |= {one.normal.node: one for one in core if one.comparison is None}
        used = {one.comparison: case[one.comparison] for one in core if one.comparison}
        impossible = self._step("polynomials", [~all_of(*(one.normal for one in core))])
        clause = any_of(*(~Formula(graph) if outcome else Formula(graph) for graph, outcome in used.items()))
        uses = [theorem for one in core for theorem in one.theorems]
        return Refutation(used, self._step("logic", [clause], [impossible, *uses]) if uses else impossible)

    def _comparison(self, graph: Node, outcome: bool) -> Known:
        conditions, normal, theorem = self._bridges.of(graph)
        return Known(implies(conditions, normal if outcome else ~normal), [theorem] if theorem else [], graph)

    def _fact(self, rule: str, *parts: Term) -> Known:
        if (theorem := self._step(rule, parts)) not in self._facts:
            bridges = {graph: self._bridges.of(graph) for graph in _comparisons_in(theorem.graph)}
            normal = _replaced(theorem.graph, {graph: one.normal.node for graph, one in bridges.items()})
            self._facts[theorem] = Known(
                implies(all_of(*(one.conditions for one in bridges.values())), Formula(normal)),
                [theorem, *(one.theorem for one in bridges.values() if one.theorem)],
            )
        return self._facts[theorem]

    def _functions(self, known: Iterable[Known]) -> set[Node]:
        return {graph for one in known for graph in self._texts.unknowns(one.normal.node) if graph.args}

    def _ordered(self, generators: Iterable[Node]) -> list[Node]:
        return sorted(generators, key=self._algebra.place)

    def _defining(self, graph: Node) -> list[Known]:
        """Returns the enclosure of a constant's logarithm, or the equation of a root."""
        if graph not in self._definitions:
            algebra, made = self._algebra, []
            inside = algebra.inside[algebra.place(graph)]
            if graph.op == "ln" and (number := inside.constant):
                made = [self._fact("tangent", ln(number), term(number))]
            elif graph.op == "exp" and (root := algebra.as_root(inside)):
                # A factor's sign is not known, so the product may be that power or its negative.
                power = math.prod([Term(graph)] * root[0], start=term(1))
                made = [self._fact("order", power, algebra.term(side)) for side in (root[1], -root[1])]
            self._definitions[graph] = made
        return self._definitions[graph]

    def _additions(
        self, listed: list[Known], chosen: list[Known], model: Moment
    ) -> Iterator[Iterable[Known]]:
        """Yields lists of what the model may break, the likeliest to help first."""
        algebra = self._algebra
        present = {algebra.place(graph) for graph in self._functions(chosen)}
        logged = [
            algebra.inside[at] if algebra.generators[at].op == "ln" else algebra.generator(at)
            for at in sorted(present)
            if algebra.generators[at].op in ("ln", "exp")
        ]
        comparisons = [one.comparison for one in listed if one.comparison]
        solved = list(self._solved(logged, comparisons))
        inner = [
            algebra.of(x.args[0])
            for x in bottom_up(comparisons)
            if x.op == "ln" and x not in self._definitions
        ]
        plain = [(x, Quotient.of(1)) for x in {x.key: x for x in (*inner, *logged)}.values()]
        plain += combinations(logged, 2)
        seen = present.union(*(algebra.log(x).places for x in logged if self._is_open(x)))

        def is_familiar(pair: Pair) -> bool:
            return all(
                algebra.generators[at].op == "var" or at in seen for x in pair for at in algebra.log(x).places
            )

        yield self._broken("order", filter(is_familiar, solved), model)
        yield listed
        moving = [x for x in logged if algebra.depending(x, is_changing)]
        if len(moving) == 2 and all(algebra.term(x).node.op != "exp" for x in moving):
            # Two values of one field, before and after the item.
            yield self._broken("bounds", [(moving[0], moving[1])], model)
        yield self._broken("order", filter(is_familiar, plain), model)
        yield self._broken("order", solved, model)
        yield self._broken("bounds", filter(is_familiar, [*solved, *plain]), model)
        yield self._broken("bounds", self._stationary(present, comparisons), model)
        yield self._tangents([x for x, one in plain if one.constant == 1 and is_familiar((x, one))], model)

    def _is_open(self, x: Quotient) -> bool:
        """Tells whether it is an exponential that is no root."""
        graph = self._algebra.term(x).node
        return graph.op == "exp" and not self._defining(graph)

    def _differences(self, comparisons: list[Node]) -> Iterator[Quotient]:
        for graph in comparisons:
            difference = self._algebra.of((Term(graph.args[0]) - Term(graph.args[1])).node)
            yield from (part for part in self._algebra.factors(difference)[0] if part.places)

    def _solved(self, logged: list[Quotient], comparisons: list[Node]) -> Iterator[Pair]:
        """Yields each argument of a logarithm, with its value where some comparison is a tie."""
        for difference in {x.key: x for x in self._differences(comparisons)}.values():
            for x in logged:
                for place in sorted(x.places & difference.places):
                    root = difference.root(place)
                    if root is not None and (other := x.at(place, root)) and not self._has_log(other):
                        yield x, other

    def _has_log(self, x: Quotient) -> bool:
        return any(self._algebra.generators[at].op == "ln" for at in x.places)

    def _stationary(self, present: set[int], comparisons: list[Node]) -> Iterator[Pair]:
        """Yields the argument of a logarithm, with its value where a comparison holds by the least."""
        algebra = self._algebra
        for difference in self._differences(comparisons):
            for at in sorted(present & difference.places):
                if algebra.generators[at].op == "ln" and (outer := difference.line(at)):
                    x = algebra.inside[at]
                    for place in sorted(x.places):
                        if (own := x.line(place)) and (rest := outer[1].line(place)):
                            yield x, outer[0] * own[0] * -2 / rest[0]

    def _broken(self, rule: str, pairs: Iterable[Pair], model: Moment) -> Iterator[Known]:
        algebra = self._algebra
        for pair in sorted(pairs, key=lambda pair: sum(len(x.key) for x in pair)):
            sign = -1 if model(algebra.term(pair[0])) < 0 else 1
            first, second = (algebra.term(x * sign) for x in pair)
            a, b = model(first), model(second)
            rise = model(algebra.term(algebra.log(pair[1]) - algebra.log(pair[0])))
            gap = minus(b, a)
            if rule == "order":
                holds = (gap > 0, gap < 0) == (rise > 0, rise < 0)
            else:
                holds = minus(gap, times(b, rise)) <= 0 <= minus(gap, times(a, rise))
            if a > 0 and b > 0 and not holds:
                yield self._fact(rule, first, second)

    def _tangents(self, numbers: list[Quotient], model: Moment) -> Iterator[Known]:
        algebra = self._algebra
        for x in numbers:
            size, height = model(algebra.term(x)), model(algebra.term(algebra.log(x)))
            if (
                size > 0
                and x.places
                and ln(algebra.term(x)).node.op == "ln"
                and abs(height) < 200
                and abs(DECIMALS["ln"](size) - height) > 1e-9
            ):
                digits = 3 - min(0, (DECIMALS["ln"](size) - height).adjusted())
                for place in size, DECIMALS["exp"](height):
                    yield self._fact(
                        "tangent", ln(algebra.term(x)), term(significant(Fraction(place), digits))
                    )


def _first_few(known: Iterable[Known]) -> list[Known]:
    found: dict[Node, Known] = {}
    for one in known:
        found[one.normal.node] = one
        if len(found) == FACTS_PER_ROUND:
            break
    return list(found.values())


def _comparisons_in(graph: Node) -> list[Node]:
    return list(filter(is_comparison, bottom_up([graph], is_comparison)))


def _replaced(graph: Node, normal: Mapping[Node, Node]) -> Node:
    """Unlike substitution, this also replaces comparisons that have no variable in them."""
    if graph in normal or not graph.args:
        return normal.get(graph, graph)
    return simplified(graph.op, *(_replaced(part, normal) for part in graph.args))
