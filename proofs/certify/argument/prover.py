"""One fact from others: finding the anchors with which the solver can show it, or using those on record."""

import re
import time
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from okpverify.evidence.records.certify import SavedHint

from ...kernel import theorem as rules
from ...kernel.nodes import Node, bottom_up, node
from ...kernel.terms import Formula, Term, all_of
from ...kernel.theorem import Obligation, Theorem
from ...queries import Queries
from ..arithmetic import values_at
from ..step import OutOfTimeError, Table, UnprovedError
from .anchors import Anchors
from .facts import Anchor, atoms_in, coordinates, fact_at, is_product

Point = Mapping[Node, Any]
LINEAR_ROUNDS = 3
"""Products are left to the solver after this many rounds, unless places to start from are known."""
MAX_ROUNDS = 40
POLYNOMIAL_SECONDS = 6.0


class Hint(NamedTuple):
    is_linear: bool
    """Whether the solver sees each product as a variable."""
    anchors: tuple[Anchor, ...] = ()

    def to_json(self, table: Table) -> SavedHint:
        anchors: list[list[Any]] = [
            [kind, [table.add(Term(x)) for x in atoms], list(map(str, at))]
            for kind, atoms, at in self.anchors
        ]
        return {"linear": self.is_linear, "anchors": anchors}

    @staticmethod
    def of(saved: Any, table: Table) -> "Hint":
        def atom(at: int) -> Node:
            # The table would fold a logarithm such as ln 1, and the anchor needs its argument.
            read, row = table.term(at).node, table.rows[at]
            return node("ln", table.term(row[1]).node) if row[0] == "ln" else read

        anchors = (
            Anchor(kind, tuple(map(atom, atoms)), tuple(map(Fraction, at)))
            for kind, atoms, at in saved["anchors"]
        )
        return Hint(bool(saved["linear"]), tuple(anchors))


class Prover:
    """Without a solver it follows the hints that it is given, and leaves every obligation undecided."""

    def __init__(self, queries: Queries | None, hints: Mapping[str, Hint] | None = None) -> None:
        self.queries, self.hints = queries, dict(hints or {})
        self.decided: set[Any] = set()
        self.landmarks: Sequence[Point] = ()
        """The states that the code can be in, if they are few. Their exponentials are enclosed tightly."""
        self._found: dict[Any, Hint | UnprovedError] = {}

    def show(
        self,
        name: str,
        goals: Formula | Mapping[str, Formula],
        premises: Iterable[Theorem],
        hiding: Iterable[Term] = (),
        near: Sequence[Point] = (),
        seconds: float = POLYNOMIAL_SECONDS,
        landmarks: Sequence[Point] = (),
    ) -> Theorem:
        """Goals are keyed by what it would mean if they failed. They only just hold at the points `near`."""
        goals = goals if isinstance(goals, Mapping) else {f"this fails: {name}": goals}
        hidden = frozenset(one.node for one in hiding if one.node.args)
        question = _Question(name, all_of(*goals.values()), list(premises), hidden)
        if self.queries:
            key = question.goal.node, hidden, *(one.conclusion.node for one in question.premises)
            if key not in self._found:
                self._found[key] = self._search(question, goals, near, seconds, landmarks)
            if isinstance(found := self._found[key], UnprovedError):
                raise found
            self.hints[name] = found
        return question.theorem(self.hints.get(name, Hint(True)))

    def routine(
        self, name: str, goal: Formula, premises: Iterable[Theorem], hiding: Iterable[Term] = ()
    ) -> Theorem:
        """Takes a step of linear arithmetic that cannot fail, and so is only decided with all the rest."""
        return _Question(name, goal, list(premises), frozenset(one.node for one in hiding)).theorem(
            Hint(True)
        )

    def decide(self, obligation: Obligation, seconds: float = 4 * POLYNOMIAL_SECONDS) -> tuple[str, Point]:
        assert self.queries
        if (key := (obligation.assertions, obligation.hidden)) in self.decided:
            return "unsat", {}
        if time.monotonic() > self.queries.deadline:
            raise OutOfTimeError
        graphs = bottom_up(obligation.assertions, lambda graph: _is_unknown(graph, obligation))
        is_linear = not any(is_product(graph) and graph not in obligation.hidden for graph in graphs)
        text = obligation.smtlib
        answer, model = self.queries.linear(text) if is_linear else self.queries.polynomial(text, seconds)
        if answer == "unsat":
            self.decided.add(key)
        elif answer == "unknown" and time.monotonic() > self.queries.deadline:
            raise OutOfTimeError
        declared = [x for x in graphs if _is_unknown(x, obligation) or (x.op == "/" and is_product(x))]
        names = re.findall(r"^\(declare-const (\S+)", text, re.MULTILINE) if model else ()
        return answer, {x: model.get(name, Fraction(0)) for x, name in zip(declared, names, strict=False)}

    def _search(
        self,
        question: "_Question",
        goals: Mapping[str, Formula],
        near: Sequence[Point],
        seconds: float,
        landmarks: Sequence[Point],
    ) -> Any:
        anchors, has_products = Anchors(question.atoms), any(map(is_product, question.atoms))
        places = [x for atom in question.atoms for x in coordinates(atom)]
        anchors.seed(
            [dict(zip(places, values_at(point, places), strict=True)) for point in near], len(near) > 2
        )
        is_linear, model, limit = True, {}, time.monotonic() + 4 * seconds
        for turn in range(MAX_ROUNDS if near else MAX_ROUNDS // 4):
            hint = Hint(is_linear, tuple(anchors))
            obligation = question.theorem(hint).obligation
            answer, found = self.decide(obligation, seconds) if obligation else ("unsat", {})
            if answer == "unsat":
                return hint
            if answer != "sat" or time.monotonic() > limit:
                break
            model = {
                graph: value
                for graph, value in found.items()
                if graph.op == "var" or graph in question.hidden
            }
            if question.is_refuted_at(model):
                break
            if not turn and anchors.pin(landmarks or self.landmarks):
                continue
            added = anchors.refine(dict(zip(places, values_at(found, places), strict=True)), is_linear)
            if (
                is_linear
                and has_products
                and (not added or turn + 1 >= (MAX_ROUNDS - 8 if near else LINEAR_ROUNDS))
            ):
                is_linear, anchors = False, anchors.without_products()
            elif not added:
                break
        return _failure(goals, model, answer)


class _Question:
    def __init__(self, name: str, goal: Formula, premises: list[Theorem], hidden: frozenset[Node]) -> None:
        self.name, self.goal, self.premises, self.hidden = name, goal, premises, hidden
        self._known = [one.conclusion.node for one in premises]
        self.atoms = atoms_in([goal.node, *self._known], hidden)
        self._facts: dict[Anchor, Theorem] = {}

    def theorem(self, hint: Hint) -> Theorem:
        for anchor in hint.anchors:
            if anchor not in self._facts:
                self._facts[anchor] = fact_at(anchor)
        facts = [self._facts[anchor] for anchor in hint.anchors]
        hidden = self.hidden.union(filter(is_product, self.atoms)) if hint.is_linear else self.hidden
        return rules.follows(self.name, self.goal, [*self.premises, *facts], map(Term, hidden))

    def is_refuted_at(self, point: Point) -> bool:
        holds, *known = values_at(point, [self.goal.node, *self._known])
        return all(known) and not holds


def _is_unknown(graph: Node, obligation: Obligation) -> bool:
    return graph.op in ("var", "ln", "exp", "apply", "call", "forall") or graph in obligation.hidden


def _failure(goals: Mapping[str, Formula], model: Point, answer: str) -> UnprovedError:
    held = values_at(model, [goal.node for goal in goals.values()])
    doubt = next((doubt for doubt, holds in zip(goals, held, strict=True) if not holds), next(iter(goals)))
    near = {graph.label: float(value) for graph, value in model.items() if graph.op == "var"}
    return UnprovedError(doubt, near if answer == "sat" else {})
