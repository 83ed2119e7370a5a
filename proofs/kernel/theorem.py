"""Theorems, and the only rules that make them.

A theorem says that its conclusion follows from its hypotheses, for all values of its free variables. It
carries every solver obligation behind it, its lemmas' too, and is true once each of those is `unsat`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NoReturn

from okpverify.model.numbers import ends, log

from . import binding
from .nodes import TRUE, Node, bottom_up, node
from .smtlib import script
from .terms import (
    Formula,
    Listing,
    Symbolic,
    Term,
    all_of,
    ascending,
    by_name,
    ceil,
    empty,
    exists,
    forall,
    graph_of,
    implies,
    ln,
    real,
    size,
    variable,
    wrapped,
)


class ProofError(Exception):
    """Raised when a rule does not apply."""


@dataclass(frozen=True)
class Obligation:
    name: str
    purpose: Literal["step", "satisfiable", "twin"]
    """A step must be `unsat`. The others are controls, which must be `sat`."""
    assertions: tuple[Node, ...]
    hidden: frozenset[Node]

    @cached_property
    def smtlib(self) -> str:
        return script([("", part) for part in self.assertions], self.hidden)


class Theorem:
    __slots__ = ("graph", "hypotheses", "obligation", "premises")
    graph: Node
    hypotheses: tuple[Node, ...]
    obligation: Obligation | None
    premises: tuple[Theorem, ...]

    def __init__(self, *_: Any) -> None:
        raise ProofError("only the kernel's rules make a theorem")

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise ProofError("a theorem cannot be changed")

    @property
    def conclusion(self) -> Formula:
        """What it concludes. The formula is new each time, since it can be changed and its graph cannot."""
        return Formula(self.graph)

    def obligations(self) -> list[Obligation]:
        """Lists each obligation once, with a lemma's before those of its uses."""
        ordered: dict[Theorem, None] = {}
        stack = [(self, False)]
        while stack:
            current, expanded = stack.pop()
            if expanded:
                ordered[current] = None
            elif current not in ordered:
                stack += [(current, True), *((premise, False) for premise in reversed(current.premises))]
        return list(dict.fromkeys(one.obligation for one in ordered if one.obligation))


def _made(
    conclusion: Formula,
    premises: Sequence[Theorem] = (),
    hypotheses: Iterable[Node] | None = None,
    obligation: Obligation | None = None,
) -> Theorem:
    inherited = (one for premise in premises for one in premise.hypotheses)
    kept = tuple(dict.fromkeys(inherited) if hypotheses is None else conjuncts(*hypotheses))
    made = object.__new__(Theorem)
    fields = conclusion.node, kept, obligation, tuple(premises)
    is_formula = type(fields[0]) is Node and fields[0].sort == "Bool"
    _check(is_formula and all(type(one) is Theorem for one in premises), "not a theorem")
    for name, given in zip(Theorem.__slots__, fields, strict=True):
        object.__setattr__(made, name, given)
    return made


def _check(holds: bool, complaint: str) -> None:
    if not holds:
        raise ProofError(complaint)


def conjuncts(*formulas: Node) -> list[Node]:
    parts = bottom_up(formulas, lambda graph: graph.op != "and")
    return [part for part in parts if part.op != "and" and part is not TRUE]


def assume(formula: Formula) -> Theorem:
    """Assumes a formula. It stays a hypothesis of all that is made from it, until proved or discharged."""
    return _made(formula, hypotheses=[formula.node])


def follows(
    name: str, goal: Formula, premises: Iterable[Theorem], hidden: Iterable[Symbolic] = ()
) -> Theorem:
    """Concludes the goal by real arithmetic. The solver sees each hidden term only as a variable."""
    premises = tuple(premises)  # An iterator would be empty by the time its hypotheses are inherited.
    known = conjuncts(*(premise.graph for premise in premises))
    owed = [Formula(part) for part in conjuncts(goal.node) if part not in known]
    obligation = Obligation(name, "step", (*known, (~all_of(*owed)).node), frozenset(map(graph_of, hidden)))
    return _made(goal, premises, obligation=obligation if owed else None)


def controlled(
    theorem: Theorem, name: str, purpose: Literal["satisfiable", "twin"], *met: Formula
) -> Theorem:
    """Adds a control to a theorem: the solver must also show that these formulas can be met together."""
    _check(purpose in ("satisfiable", "twin"), "a control is not a step")
    obligation = Obligation(name, purpose, tuple(conjuncts(*map(graph_of, met))), frozenset())
    return _made(theorem.conclusion, [theorem], obligation=obligation)


def instantiate(theorem: Theorem, /, **values: Any) -> Theorem:
    hypotheses = (binding.substitute(one, by_name(values)) for one in theorem.hypotheses)
    return _made(theorem.conclusion.at(**values), [theorem], hypotheses)


def cut(theorem: Theorem, proof: Theorem) -> Theorem:
    """Removes those hypotheses of the theorem that `proof` concludes."""
    proved = conjuncts(proof.graph)
    left = (one for one in theorem.hypotheses if one not in proved)
    return _made(theorem.conclusion, [proof, theorem], [*proof.hypotheses, *left])


def discharge(theorem: Theorem, supposed: Formula) -> Theorem:
    dropped = conjuncts(supposed.node)
    left = (one for one in theorem.hypotheses if one not in dropped)
    return _made(implies(supposed, theorem.conclusion), [theorem], left)


def _check_arbitrary(theorem: Theorem, variables: Sequence[Symbolic], *others: Node) -> None:
    graphs = {one.node for one in variables if one.node.op == "var"}
    _check(len(graphs) == len(variables), "these are not distinct variables")
    fixed = (graphs & binding.free(one) for one in (*theorem.hypotheses, *others))
    _check(not any(fixed), "something is assumed of a variable that must be arbitrary")


def generalise(theorem: Theorem, variables: Sequence[Symbolic]) -> Theorem:
    _check_arbitrary(theorem, variables)
    return _made(forall(variables, theorem.conclusion), [theorem])


def specialise(theorem: Theorem, *terms: Any) -> Theorem:
    _check(theorem.graph.op == "forall", "it does not say 'for all'")
    return _made(Formula(binding.instance(theorem.graph, list(map(graph_of, terms)))), [theorem])


def choose(theorem: Theorem) -> tuple[list[Any], Theorem]:
    """From "there are x with P(x)", returns terms for such x and the theorem that P holds of them."""
    denied = (~theorem.conclusion).node
    _check(denied.op == "forall", "it does not say 'there is'")
    chosen = [node("choice", denied, label=index, sort=sort) for index, sort in enumerate(denied.label[1])]
    return list(map(wrapped, chosen)), _made(~Formula(binding.instance(denied, chosen)), [theorem])


def rewrite(goal: Formula, theorem: Theorem, equations: Theorem) -> Theorem:
    """Concludes a goal that equals the theorem, once each equation's left side is replaced by its right."""
    replaced = {one.args[0]: one.args[1] for one in conjuncts(equations.graph) if one.op == "="}
    same = binding.substitute(goal.node, replaced)
    _check(
        theorem.graph is same or binding.substitute(theorem.graph, replaced) is same,
        "the equations do not bridge the two",
    )
    return _made(goal, [equations, theorem])


def induct(claim: Formula, items: Listing, entry: Sequence[Term], start: Theorem, step: Theorem) -> Theorem:
    """Concludes for every list a claim that holds of the empty one, and is kept when an entry is appended."""
    _check_arbitrary(step, [items, *entry])
    _check_arbitrary(step, entry, claim.node)
    cases = empty(len(entry)), Listing(items.node).then(*entry)
    at_start, later = (Formula(binding.substitute(claim.node, {items.node: case.node})) for case in cases)
    _check(start.graph is at_start.node, "the start is not the claim for the empty list")
    _check(step.graph is implies(claim, later).node, "the step does not keep the claim")
    return _made(claim, [start, step])


def logarithm_of(number: Fraction, digits: int = 30) -> Theorem:
    """States decimal bounds on the logarithm of a number, which ball arithmetic finds."""
    (low, high), scale = ends(log(Fraction(number))), 10**digits
    return _made(
        ascending(
            Fraction(math.floor(low * scale), scale), ln(number), Fraction(math.ceil(high * scale), scale)
        )
    )


_a, _b, _counter = real("a"), real("b"), variable("counter", 1)
_positive, _rise = (_a > 0) & (_b > 0), ln(_b) - ln(_a)
LOGARITHM_OF_PRODUCT = _made(implies(_positive, ln(_a * _b) == ln(_a) + ln(_b)))
LOGARITHM_OF_QUOTIENT = _made(implies(_positive, ln(_a / _b) == ln(_a) - ln(_b)))
LOGARITHM_BOUNDS = _made(implies(_positive, _b - _a <= _b * _rise, _a * _rise <= _b - _a))
CEILING = _made(
    exists([_counter], all_of(ceil(_a) == size(_counter), ascending(_a, ceil(_a)), ceil(_a) < _a + 1)),
    hypotheses=[(_a > -1).node],
)
"""A natural number is the size of a list, so this also says that there are large ones."""
