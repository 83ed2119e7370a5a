"""Asking z3 for a state and an item that meet some conditions."""

import math
import re
from collections.abc import Container, Iterable
from functools import cached_property

from ...kernel import theorem as rules
from ...kernel.nodes import Node, bottom_up
from ...kernel.solvers import Answer
from ...kernel.terms import Formula, Term, all_of, real
from ...queries import Model, Queries
from ..argument.prover import Prover
from ..interpreter.data.forms import Factor, Form
from ..interpreter.extraction.terms import Lowering
from ..step import UnprovedError
from .valuation import Condition, Point, is_count

_SECONDS = 1.5
_TWINS = r"\g<0> (declare-const int.\1 Int) (assert (= \1 (to_real int.\1)))"


class _WholeQueries(Queries):
    """A question is asked again with whole numbers where its first model has fractions in their place."""

    def linear(self, text: str) -> tuple[Answer, Model]:
        return self._in_whole_numbers(text, super().linear(text))

    def polynomial(self, text: str, seconds: float) -> tuple[Answer, Model]:
        return self._in_whole_numbers(text, super().polynomial(text, seconds))

    def _in_whole_numbers(self, text: str, found: tuple[Answer, Model]) -> tuple[Answer, Model]:
        if all(x.denominator == 1 for name, x in found[1].items() if name.startswith("whole.")):
            return found
        lines = [
            # A model lists real numbers alone, so each whole one keeps its real twin.
            re.sub(r"\(declare-const (whole\S+) Real\)", _TWINS, line)
            if line.startswith("(declare-const")
            else re.sub(r"(?<=[ (])whole\.[\w.]+", r"(to_real int.\g<0>)", line)
            for line in text.replace("(set-logic QF_NRA)", "").splitlines()
        ]
        again = self._attempt("\n".join(lines), "smt", {}, _SECONDS)
        return found if again[0] == "unknown" else again


class Solver(Lowering):
    def __init__(self, whole: Container[str], deadline: float) -> None:
        super().__init__()
        self._whole, self._deadline = whole, deadline
        self._floors: dict[Node, Formula] = {}

    @cached_property
    def _queries(self) -> Queries:
        return _WholeQueries(self._deadline)

    def point(
        self, conditions: list[Condition], excluded: Iterable[Form], is_patient: bool = False
    ) -> Point | None:
        """Returns None if there is no point. One with logarithms in its conditions may miss them a little.

        Each excluded form is a fault's indicator, and must be 0. Patience allows more rounds of refinement.
        """
        tests = [(Formula(self.formula(test)), outcome) for test, outcome in conditions]
        wanted = [test if outcome else ~test for test, outcome in tests]
        wanted += [~Formula(self.nonzero(form)) for form in excluded]
        graphs, known = set(bottom_up([one.node for one in wanted])), []
        for floor, bounds in reversed(self._floors.items()):
            if floor in graphs:
                known.append(bounds)
                graphs.update(bottom_up([bounds.node]))
        try:
            Prover(self._queries).show(
                "",
                ~all_of(*wanted),
                [rules.assume(all_of(*known))],
                near=[{}] if is_patient else [],
                seconds=_SECONDS,
            )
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
            is_within = inner < floor + 1
            if all(is_count(parts, self._whole) for parts in factor.args[0].terms):
                # Without this sharper bound, z3 does not see that two remainders contradict each other.
                grid = math.lcm(*(size.denominator for size in factor.args[0].terms.values()))
                is_within = grid * inner <= grid * floor + (grid - 1)
            self._floors[floor.node] = (floor <= inner) & is_within
            self._done[factor] = floor.node
        return super()._factor(factor)
