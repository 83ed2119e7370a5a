"""One step of an algorithm as formulas. It is all that a proof, or a record, knows of the code."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from okpverify.evidence.records.certify import SavedStep

from ..kernel.nodes import Node, bottom_up, constant, node, simplified
from ..kernel.terms import Formula, Term, function, real, wrapped

INDEX, LENGTH = real("run.index"), real("run.length")
"""The number of items before this one, and of all. Only a trader may know the second."""
PREDICTION, LOWER, UPPER = real("run.prediction"), real("run.lower"), real("run.upper")
"""A prediction that the setting leaves open."""
DIVIDES_AT_THE_END = "it divides by zero after its loop"
ERROR = function("error")
"""The error of a solver, by a label for its answer. Nothing is assumed of it, and the step clamps it."""
ANY_ERROR = 10**9
"""The step clamps an error of this size to the greatest that its solver allows."""
_ARITY = {"+": 2, "-": 2, "*": 2, "/": 2, "<": 2, "=": 2, "ite": 3, "ln": 1, "exp": 1, "not": 1}
_FUNCTIONS = ("floor", "W", "error")
_ARITY |= dict.fromkeys(_FUNCTIONS, 1)


def field_named(name: str) -> Term:
    return real(f"state.{name}")


class UnprovedError(Exception):
    """The text names the line or the fact that stopped the proof."""

    def __init__(self, reason: str, near: dict[str, float] | None = None) -> None:
        super().__init__(reason)
        self.is_doubt = near is not None
        """Whether the text is something that the solver could not rule out."""
        self.near = near or {}
        """A state and an item at which the fact seems to fail."""


class OutOfTimeError(Exception):
    pass


@dataclass(frozen=True)
class Step:
    start: dict[str, Term]
    after: dict[str, Term]
    """Each field of the state, by the user's name for it: before any item, and after this one."""
    amount: Term
    faults: dict[str, Formula]
    """Each line and cause maps to when the code raises an error there, or leaves what is modelled."""
    cases: dict[str, list[str]] = field(default_factory=dict)
    """For a field that stands for flags or words, it says what the values 0, 1, ... mean."""

    @property
    def roots(self) -> list[Node]:
        parts = (*self.start.values(), *self.after.values(), self.amount, *self.faults.values())
        return [part.node for part in parts]

    @property
    def variables(self) -> set[str]:
        return variables_in(self.roots)

    @property
    def errors(self) -> list[Node]:
        return [graph for graph in bottom_up(self.roots) if (graph.op, graph.label) == ("apply", "error")]

    def at(self, numbers: Mapping[str, Fraction]) -> Step:
        """Returns the step with these numbers for the variables of these names."""
        start, after = (
            {name: x.at(**numbers) for name, x in part.items()} for part in (self.start, self.after)
        )
        faults = {cause: fault.at(**numbers) for cause, fault in self.faults.items()}
        return Step(start, after, self.amount.at(**numbers), faults, self.cases)

    def to_json(self, table: Table) -> SavedStep:
        return {
            "state": {
                name: [table.add(self.start[name]), table.add(self.after[name])] for name in self.start
            },
            "amount": table.add(self.amount),
            "faults": {cause: table.add(formula) for cause, formula in self.faults.items()},
            "cases": self.cases,
        }

    @staticmethod
    def of(saved: SavedStep, table: Table) -> Step:
        start, after = (
            {name: table.term(pair[at]) for name, pair in saved["state"].items()} for at in (0, 1)
        )
        faults = {cause: table.formula(at) for cause, at in saved["faults"].items()}
        return Step(start, after, table.term(saved["amount"]), faults, dict(saved["cases"]))


def variables_in(roots: Iterable[Node]) -> set[str]:
    return {graph.label for graph in bottom_up(roots) if graph.op == "var"}


class Table:
    """Expressions as rows of JSON: an operator and the rows of its arguments, a name, or a fraction."""

    def __init__(self, rows: Iterable[Any] = ()) -> None:
        self.rows: list[Any] = list(rows)
        self._nodes: list[Node] = []
        for row in self.rows:
            self._nodes.append(self._read(row))
        self._places = {graph: at for at, graph in enumerate(self._nodes)}

    def add(self, expression: Term | Formula) -> int:
        for graph in bottom_up([expression.node], lambda graph: graph in self._places):
            if graph not in self._places:
                self._places[graph] = len(self.rows)
                self._nodes.append(graph)
                op = graph.label if graph.op == "apply" else graph.op
                op = "iff" if op == "=" and graph.args[0].sort == "Bool" else op
                self.rows.append(
                    str(graph.label) if op in ("var", "const") else [op, *map(self._places.get, graph.args)]
                )
        return self._places[expression.node]

    def term(self, at: int) -> Term:
        return Term(self._of_sort(at, "Real"))

    def formula(self, at: int) -> Formula:
        return Formula(self._of_sort(at, "Bool"))

    def expression(self, at: int) -> Term | Formula:
        return wrapped(self._of_sort(at, self._nodes[at].sort))

    def _of_sort(self, at: int, sort: object) -> Node:
        if at < 0 or self._nodes[at].sort != sort:
            raise ValueError(f"expression {at} is not of the sort {sort}")
        return self._nodes[at]

    def _read(self, row: Any) -> Node:
        if isinstance(row, str):
            return constant(Fraction(row)) if re.fullmatch(r"-?\d+(/\d+)?", row) else real(row).node
        op, *places = row
        if op in ("true", "false") and not places:
            return node(op)
        if op == "iff":
            return simplified("=", *(self._of_sort(at, "Bool") for at in places))
        if op not in ("and", "or") and _ARITY[op] != len(places):
            raise ValueError(f"{op} does not take {len(places)} arguments")
        logical = len(places) if op in ("and", "or", "not") else int(op == "ite")
        parts = [self._of_sort(at, "Bool" if order < logical else "Real") for order, at in enumerate(places)]
        return node("apply", *parts, label=op) if op in _FUNCTIONS else simplified(op, *parts)
