"""What the result and the optimum of each problem are, in the kernel's terms. This is trusted.

Saved certificates are rebuilt from these very formulas, so they are written out here. A test holds them to
the problem's own `result` and `optimum`.
"""

from typing import Any, Protocol

from okpverify.problems.knapsack import Knapsack
from okpverify.problems.problem import Problem
from okpverify.problems.selling import Selling
from okpverify.problems.setting import Span

from ..hypotheses import lies_in
from ..kernel.knapsack import ITEMS, VALUE, WEIGHT, Run, can_earn, is_critical
from ..kernel.statements import OPTIMUM
from ..kernel.terms import Formula, Term, ascending, define, real


def latest(name: str, start: Any, update: Any) -> Term:
    """Defines a number that each item updates. `update` is given its value so far."""
    so_far = real(name)
    return define(ITEMS, (VALUE, WEIGHT), (so_far, start, update(so_far)))[0]


HIGHEST = latest("highest", 0, VALUE.maximum)
LAST_PRICE = latest("last", 0, lambda _: VALUE)


class Objective(Protocol):
    def result(self, run: Run) -> Term:
        """Returns the result of a finished run, or something no better."""

    def nonempty(self, span: Span | None) -> list[Formula]:
        """Returns what is used of the fact that a finished input has an item."""

    def is_predicted(self, lower: Term, critical: Term, upper: Term) -> Formula:
        """Says what a correct prediction promises of a finished input."""

    def finished(self, assumed: list[Formula]) -> list[Formula]:
        """Adds to what is assumed of a finished input something that holds if OPTIMUM is its optimum."""


class _Profit:
    def result(self, run: Run) -> Term:
        return run.profit

    def nonempty(self, span: Span | None) -> list[Formula]:
        return []

    def is_predicted(self, lower: Term, critical: Term, upper: Term) -> Formula:
        return is_critical(critical) & ascending(lower, critical, upper)

    def finished(self, assumed: list[Formula]) -> list[Formula]:
        # The optimum may split items, which can only raise it.
        return [*assumed, can_earn(OPTIMUM)]


class _Revenue:
    def result(self, run: Run) -> Term:
        # If rounding has sold more than all, this is a little less than the judge counts.
        return run.profit + LAST_PRICE * (1 - run.fill)

    def nonempty(self, span: Span | None) -> list[Formula]:
        return [lies_in(span, HIGHEST)]

    def is_predicted(self, lower: Term, critical: Term, upper: Term) -> Formula:
        return HIGHEST >= lower

    def finished(self, assumed: list[Formula]) -> list[Formula]:
        return [OPTIMUM == HIGHEST, *assumed]


OBJECTIVES: dict[type[Problem], Objective] = {Knapsack: _Profit(), Selling: _Revenue()}
