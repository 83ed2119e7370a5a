"""What the result and the optimum of each problem are, in the kernel's terms. This is trusted.

Saved certificates are rebuilt from these very formulas, so they are written out here. A test holds them to
the problem's own `result` and `optimum`.
"""

from collections.abc import Callable
from typing import Any, Protocol

from okpverify.problems.buying import Buying
from okpverify.problems.knapsack import Knapsack
from okpverify.problems.problem import Problem, Sense
from okpverify.problems.selling import Selling
from okpverify.problems.setting import Span
from okpverify.problems.trade import Trade

from ..hypotheses import lies_in
from ..kernel.knapsack import (
    ITEMS,
    VALUE,
    WEIGHT,
    Run,
    can_earn,
    is_critical,
    total,
    weight_above,
    weight_below,
)
from ..kernel.statements import OPTIMUM
from ..kernel.terms import Formula, Term, ascending, define, function, real, size, term, where
from .step import LENGTH, UnprovedError


def latest(name: str, start: Any, update: Any) -> Term:
    """Defines a number that each item updates. `update` is given its value so far."""
    so_far = real(name)
    return define(ITEMS, (VALUE, WEIGHT), (so_far, start, update(so_far)))[0]


HIGHEST = latest("highest", 0, VALUE.maximum)
LOWEST = latest("lowest", 0, lambda so_far: where(so_far > 0, VALUE.minimum(so_far), VALUE))
"""Prices are positive, so in both of these a 0 says that none has come yet."""
LAST_PRICE = latest("last", 0, lambda _: VALUE)


def _choices() -> Formula:
    so_far, count, price = function("can_trade", "Bool"), real("count"), real("price")
    with_this_one = so_far(count, price) | so_far(count - 1, price - VALUE)
    return define(ITEMS, (VALUE, WEIGHT), (so_far(count, price), (count == 0) & (price == 0), with_this_one))[
        0
    ]


_CHOICES = _choices()


def can_trade(count: Any, price: Any) -> Formula:
    """Says that some `count` of the prices add up to `price`."""
    return _CHOICES.at(count=count, price=price)


class Objective(Protocol):
    def result(self, run: Run) -> Term:
        """Returns the result of a finished run, or something no better."""

    def nonempty(self, span: Span | None) -> list[Formula]:
        """Returns what is used of the fact that a finished input has an item."""

    def beyond(self, lower: Term, upper: Term) -> tuple[Term, Term]:
        """Returns the weight of the items better than predicted, and what it stays below if that is right."""

    def is_predicted(self, lower: Term, critical: Term, upper: Term) -> Formula:
        """Says what else a correct prediction promises of a finished input."""

    def finished(self, assumed: list[Formula]) -> list[Formula]:
        """Adds to what is assumed of a finished input something that holds if OPTIMUM is its optimum."""


class Packing:
    def result(self, run: Run) -> Term:
        return run.profit

    def nonempty(self, span: Span | None) -> list[Formula]:
        return []

    def beyond(self, lower: Term, upper: Term) -> tuple[Term, Term]:
        return weight_above(upper), term(1)

    def is_predicted(self, lower: Term, critical: Term, upper: Term) -> Formula:
        return is_critical(critical) & ascending(lower, critical, upper)

    def finished(self, assumed: list[Formula]) -> list[Formula]:
        # The optimum may split items, which can only raise it.
        return [*assumed, can_earn(OPTIMUM)]


class _AnyTrade:
    def __init__(self, problem: Trade) -> None:
        self.units, self.rate = term(problem.units), term(problem.weight)
        self.sells = problem.sense is Sense.MAXIMISE
        self.best = HIGHEST if self.sells else LOWEST

    def nonempty(self, span: Span | None) -> list[Formula]:
        return [lies_in(span, self.best)]

    def beyond(self, lower: Term, upper: Term) -> tuple[Term, Term]:
        return weight_above(upper) if self.sells else weight_below(lower), self.rate

    def is_predicted(self, lower: Term, critical: Term, upper: Term) -> Formula:
        return HIGHEST >= lower if self.sells else LOWEST <= upper


class OneWayTrade(_AnyTrade):
    """With no rate limit, the rest is traded at the last price, and the optimum trades all at the best."""

    def result(self, run: Run) -> Term:
        # If rounding has sold more than all, a seller's result is a little less than the judge counts.
        rest = self.units - run.fill
        return run.profit + LAST_PRICE * (rest if self.sells else rest.maximum(0))

    def finished(self, assumed: list[Formula]) -> list[Formula]:
        return [OPTIMUM == self.units * self.best, *assumed]


class UnitSearch(_AnyTrade):
    """In k-max and k-min search a step trades at most one whole unit, and so does the optimum."""

    def traded(self, fill: Term, left: Term, amount: Term) -> Term:
        """Returns the amount, raised to what the later steps can no longer take. `left` counts this step."""
        return (fill + amount).maximum(self.units - (left - 1)) - fill.maximum(self.units - left)

    def result(self, run: Run) -> Term:
        return total("result", VALUE * self.traded(run.fill, LENGTH - size(ITEMS), run.amount))

    def finished(self, assumed: list[Formula]) -> list[Formula]:
        return [size(ITEMS) == LENGTH, can_trade(self.units, OPTIMUM), *assumed]


def _of_trade(problem: Trade) -> Objective:
    if problem.switching_cost:
        raise UnprovedError("certify proves no ratio with a switching cost; `prove` decides short inputs")
    if not problem.is_paced:
        return OneWayTrade(problem)
    if problem.integral and problem.weight == 1:
        return UnitSearch(problem)
    raise UnprovedError(
        "certify proves no ratio under a rate limit, except with --integral --rate 1; "
        "`prove` decides short inputs"
    )


OBJECTIVES: dict[type[Problem], Callable[[Any], Objective]] = {
    Knapsack: lambda _: Packing(),
    Selling: _of_trade,
    Buying: _of_trade,
}


def check_covered(problem: Problem) -> None:
    if type(problem) not in OBJECTIVES:
        raise problem.uncovered("certify")


def objective_of(problem: Problem) -> Objective:
    """Raises UnprovedError if the problem has options under which no ratio can be proved."""
    check_covered(problem)
    return OBJECTIVES[type(problem)](problem)
