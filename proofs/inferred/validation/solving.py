"""Asking z3 for a state and an item that meet some conditions."""

import re
from collections.abc import Container, Iterable
from functools import cached_property

from ...kernel import theorem as rules
from ...kernel.nodes import Node
from ...kernel.solvers import Answer
from ...kernel.terms import Formula, Term, all_of, real
from ...queries import Model, Queries
from ..arguing.prover import Prover
from ..executing.forms import Factor, Form
from ..executing.lowering import Lowering
from ..step import UnprovedError
from .valuation import Condition, Point

_SECONDS = 1.5


class _WholeQueries(Queries):
    """A question is asked again with whole numbers where its first model has fractions in their place."""

    def linear(self, text: str) -> tuple[Answer, Model]:
        return self._in_whole_numbers(text, super().linear(text))

    def polynomial(self, text: str, seconds: float) -> tuple[Answer, Model]:
        return self._in_whole_numbers(text, super().polynomial(text, seconds))

    def _in_whole_numbers(self, text: str, found: tuple[Answer, Model]) -> tuple[Answer, Model]:
        if all(x.denominator == 1 for name, x in found[1].items() if name.startswith("whole.")):
            return found
        twin = r"\g<0> (declare-const int.\1 Int) (assert (= \1 (to_real int.\1)))"
        text = re.sub(r"\(declare-const (whole\.\S+) Real\)", twin, text.replace("(set-logic QF_NRA)", ""))
        again = self._attempt(text, "smt", {}, _SECONDS)
        return found if again[0] == "unknown" else again


class Solver(Lowering):
    def __init__(self, whole: Container[str], deadline: float) -> None:
        super().__init__()
        self._whole, self._deadline = whole, deadline
        self._floors: list[Formula] = []

    @cached_property
    def _prover(self) -> Prover:
        return Prover(_WholeQueries(self._deadline))

    def point(self, conditions: Iterable[Condition], excluded: Iterable[Form]) -> Point | None:
        """Returns None if there is no point. One with logarithms in its conditions may miss them a little.

        Each excluded form is a fault's indicator, and must be 0.
        """
        tests = [(Formula(self.formula(test)), outcome) for test, outcome in conditions]
        wanted = [test if outcome else ~test for test, outcome in tests]
        wanted += [~Formula(self.nonzero(form)) for form in excluded]
        try:
            self._prover.show("", ~all_of(*wanted), [rules.assume(all_of(*self._floors))], seconds=_SECONDS)
        except UnprovedError as error:
            named = ((*label.partition("."), x) for label, x in error.near.items())
            return {name: round(x) if kind == "whole" else x for kind, _, name, x in named}
        return None

    def _factor(self, factor: Factor) -> Node:
        if factor.op == "var":
            return real(f"{'whole' if factor.args[0] in self._whole else 'real'}.{factor.args[0]}").node
        if factor.op == "floor" and factor not in self._done:
            inner = Term(self.term(factor.args[0]))
            floor = real(f"whole.run.floor{len(self._floors)}")
            self._floors.append((floor <= inner) & (inner < floor + 1))
            self._done[factor] = floor.node
        return super()._factor(factor)
