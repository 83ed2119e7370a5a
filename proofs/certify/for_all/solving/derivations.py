"""The steps by which a fact was shown. Replay takes them again, and needs no search to do so."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any, NamedTuple

from ....kernel import binding
from ....kernel import theorem as rules
from ....kernel.nodes import Node, bottom_up
from ....kernel.terms import Formula, Term, all_of, equal, wrapped
from ....kernel.theorem import Theorem
from ...argument.facts import Anchor, fact_at, is_product
from ...step import Table
from .laws import NAMES, TRIVIAL, law


class Line(NamedTuple):
    rule: str
    """It is the name of a law, or one of the cases of `_taken`."""
    parts: tuple[Node, ...]
    uses: tuple[Theorem, ...]


def is_curved(graph: Node) -> bool:
    return graph.op in ("ln", "exp", "apply") or is_product(graph)


def _taken(line: Line) -> Theorem:
    rule, graphs, uses = line
    parts = list(map(wrapped, graphs))
    match rule:
        case "assume":
            return rules.assume(*parts)
        case "discharge":
            return rules.discharge(uses[0], parts[0])
        case "cut":
            return reduce(rules.cut, uses)
        case "tangent":
            return fact_at(Anchor("tangent", graphs[:1], (graphs[1].label,)))
        case "choices":
            return _chosen(parts[0], parts[1:])
        case "polynomials" | "cases" | "logic":
            inner = bottom_up([graphs[0], *(one.graph for one in uses)])
            is_hidden = {"cases": is_curved, "logic": is_comparison}.get(rule, lambda _: False)
            return rules.follows(f"by {rule}", parts[0], uses, map(wrapped, filter(is_hidden, inner)))
    return reduce(rules.cut, uses, rules.instantiate(law(rule), **dict(zip(NAMES, parts, strict=False))))


def is_comparison(graph: Node) -> bool:
    return graph.op in ("<", "=") and graph.args[0].sort == "Real"


def _chosen(whole: Term, outcomes: Sequence[Formula]) -> Theorem:
    """Shows what a term comes to where its tests have these outcomes. Each is an equation with a truth."""
    made = Term(binding.substitute(whole.node, dict(one.node.args for one in outcomes)))  # type: ignore[misc]
    supposed = all_of(*outcomes)
    return rules.discharge(rules.rewrite(equal(whole, made), TRIVIAL, rules.assume(supposed)), supposed)


class Derivations:
    def __init__(self) -> None:
        self._lines: dict[Theorem, Line] = {}
        self._made: dict[Line, Theorem] = {}

    def step(self, rule: str, parts: Iterable[Any] = (), uses: Iterable[Theorem | None] = ()) -> Theorem:
        line = Line(rule, tuple(part.node for part in parts), tuple(filter(None, uses)))
        if line not in self._made:
            self._made[line] = theorem = _taken(line)
            self._lines.setdefault(theorem, line)
        return self._made[line]

    def to_json(self, roots: Iterable[Theorem], table: Table) -> tuple[list[list[Any]], list[int]]:
        """Returns the lines that these theorems need, and the number of the line of each."""
        rows: list[list[Any]] = []
        numbers: dict[Theorem, int] = {}

        def number(theorem: Theorem) -> int:
            if theorem not in numbers:
                rule, parts, uses = self._lines[theorem]
                rows.append([rule, [table.add(wrapped(part)) for part in parts], list(map(number, uses))])
                numbers[theorem] = len(rows) - 1
            return numbers[theorem]

        return rows, list(map(number, roots))

    def replayed(self, rows: Iterable[Any], table: Table) -> list[Theorem]:
        made: list[Theorem] = []
        for rule, parts, uses in rows:
            made.append(self.step(rule, map(table.expression, parts), [made[at] for at in uses]))
        return made
