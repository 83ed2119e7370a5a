"""Forms as the kernel's terms."""

from functools import partial, reduce

from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.nodes import ONE as UNIT
from ....kernel.nodes import TRUE, Node, constant, node, simplified
from ....kernel.nodes import ZERO as NOTHING
from ....kernel.terms import Term, real
from ....symbolic.evaluator import PLAIN, Arithmetic, Evaluator
from ...step import ERROR, field_named
from ..data import forms
from ..data.forms import ZERO, Factor, Form, Monomial, Test, choice, comparison, rank

_VARIABLES = {"item.value": VALUE, "item.weight": WEIGHT}
_NAMES = {graph.node.label: name for name, graph in _VARIABLES.items()}
_FORMS: Arithmetic = {
    **{op: PLAIN[op] for op in "+-*"},
    **{op: partial(forms.applied, op) for op in ("ln", "exp", "floor", "W", "error")},
    "/": lambda a, b: a / b if b.terms else ZERO,
    "<": lambda a, b: comparison(a - b),
    "=": lambda a, b: comparison(a - b, is_equation=True),
    "ite": choice,
    "const": forms.constant,
    "var": lambda label: forms.variable(_NAMES.get(label) or label.removeprefix("state.")),
}


class Lowering:
    def __init__(self) -> None:
        self._done: dict[Factor, Node] = {}

    def term(self, form: Form) -> Node:
        ordered = sorted(form.terms.items(), key=lambda pair: (pair[1] < 0, rank(pair[0])))
        total = NOTHING
        for monomial, size in ordered:
            subtracted = size < 0 and total is not NOTHING
            part = constant(-size if subtracted else size)
            total = simplified(
                "-" if subtracted else "+", total, simplified("*", part, self._monomial(monomial))
            )
        return total

    def formula(self, test: Test) -> Node:
        left = Form({monomial: size for monomial, size in test.form.terms.items() if size > 0})
        return simplified("=" if test.is_equation else "<", self.term(left), self.term(left - test.form))

    def nonzero(self, indicator: Form) -> Node:
        """Returns the formula that a sum of choices between nonnegative numbers is not 0."""
        cases = []
        for monomial in indicator.terms:
            if not monomial:
                return TRUE
            ((factor, _),) = monomial
            test, then, otherwise = factor.args
            holds = self.formula(test)
            sides = (holds, then), (simplified("not", holds), otherwise)
            cases += [simplified("and", side, self.nonzero(form)) for side, form in sides]
        return simplified("or", *cases)

    def _monomial(self, monomial: Monomial) -> Node:
        above, below = (
            [self._factor(factor) for factor, power in monomial for _ in range(sign * power)] or [UNIT]
            for sign in (1, -1)
        )
        top, bottom = (reduce(lambda a, b: node("*", a, b), parts) for parts in (above, below))
        return top if bottom is UNIT else node("/", top, bottom)

    def _factor(self, factor: Factor) -> Node:
        if factor not in self._done:
            first = factor.args[0]
            if factor.op == "var":
                made = _VARIABLES.get(
                    first, real(first) if first.startswith("run.") else field_named(first)
                ).node
            elif factor.op == "if":
                made = simplified("ite", self.formula(first), *map(self.term, factor.args[1:]))
            elif factor.op == "within":
                reach, low, high, label = (Term(self.term(part)) for part in factor.args)
                made = ERROR(label).maximum(-reach).minimum(reach).maximum(low).minimum(high).node
            elif factor.op in ("floor", "W", "error"):
                made = node("apply", self.term(first), label=factor.op)
            else:
                made = self.term(first) if factor.op == "sum" else simplified(factor.op, self.term(first))
            self._done[factor] = made
        return self._done[factor]


def normalised(expression: Node) -> Node:
    """Returns the same number in normal form, where equal parts have cancelled."""
    return Lowering().term(*Evaluator(_FORMS, {}).values([expression]))
