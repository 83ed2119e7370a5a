"""When a run breaks the rules: the one tolerance, and the three tests that every command applies.

The tests run on exact numbers, floats, arrays and symbolic terms. They take the comparison `above` as an
argument, since enclosures of exact numbers accuse only where they are sure.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from operator import gt
from typing import Any, Literal, NamedTuple, TypeAlias

from okpverify.model.numbers import Number
from okpverify.problems.problem import Limits, Offer, Problem, chosen, larger, smaller

Violation: TypeAlias = Literal["ratio", "capacity", "decision", "not-online", "crash"]
Above: TypeAlias = Callable[[Number, Number], Any]

FLOAT_TOLERANCE = Fraction(1, 10**9)
"""Code that computes in floats is accused only beyond this error.

For a ratio and a fill it is relative. For an amount it is relative to the capacity 1, or to the weight if
that is more, because `1 - used` is only as precise as 1 is.
"""
_FLOAT_PRECISION = 2.0**-52


class Fault(NamedTuple):
    """Why a run is not feasible, or gave no amount for an item."""

    kind: Violation
    item: int
    """The item's position, counted from 1, or 0 if no single item is to blame."""
    message: str


def float_tolerance(amounts: Any, precision: float = 0.0) -> float:
    """Returns the tolerance for a run with these amounts. It grows with their number, as a sum drifts.

    `precision` is the spacing at 1 of the code's own number type, if that is coarser than a float.
    """
    taken = int((amounts != 0).sum()) if hasattr(amounts, "sum") else sum(map(bool, amounts))
    # Over many items the errors of a short type mostly cancel, and their worst case would excuse anything.
    drift = 2 * precision * (1 + min(taken, 100 * math.sqrt(taken)))
    return float(FLOAT_TOLERANCE) + 2 * taken * _FLOAT_PRECISION + drift


def is_illegal(limits: Limits, amount: Number, tolerance: Number, above: Above = gt) -> Any:
    """Tells whether the amount is further than the tolerance from every legal one."""
    slack = tolerance and tolerance * larger(1, limits.most)
    illegal = above(limits.least - slack, amount) | above(amount, limits.most + slack)
    for low, high in _gaps(limits, amount):
        illegal |= above(amount, low + slack) & above(high - slack, amount)
    return illegal


def overfills(problem: Problem, fill: Number, tolerance: Number, above: Above = gt) -> Any:
    return above(fill, problem.capacity * (1 + tolerance))


def exceeds(
    problem: Problem, result: Number, optimum: Number, bound: Number, tolerance: Number, above: Above = gt
) -> Any:
    """Tells whether the ratio of a run with this result is above the bound."""
    numerator, denominator = problem.sense.ratio_of(result, optimum)
    return above(numerator, bound * (1 + tolerance) * denominator)


def _gaps(limits: Limits, amount: Number) -> Iterator[tuple[Number, Number]]:
    """Yields the open spans between legal amounts in which this amount could lie."""
    if limits.between == "none":
        yield limits.least, limits.most
    elif limits.between == "whole" and hasattr(amount, "__floordiv__"):
        yield amount // 1, amount // 1 + 1
    elif limits.between == "whole":
        yield from ((whole, whole + 1) for whole in range(int(limits.least), int(limits.most)))


def nearest_legal(limits: Limits, amount: Number) -> Number:
    """Returns the legal amount that is nearest to a concrete one."""
    if limits.between == "none":
        return chosen(2 * amount > limits.least + limits.most, limits.most, limits.least)
    wanted = (2 * amount + 1) // 2 if limits.between == "whole" else amount
    return smaller(larger(wanted, limits.least), limits.most)


class Audit(NamedTuple):
    """What the rules say of the amounts of one run in floats."""

    amounts: list[float]
    """The amounts as they count: one within the tolerance of a legal amount is replaced by that."""
    fault: Fault | None
    """The first illegal amount or overfill, with no message."""
    illegal_by: float
    """The sum of the amounts' distances from legal ones."""
    overfilled_by: float


def audit(
    problem: Problem, items: Sequence[Offer], amounts: Sequence[float], precision: float = 0.0
) -> Audit:
    """Applies the rules to floats, as far as there are amounts."""
    problem, counted, fault, illegal_by, fullest = problem.in_floats, [], None, 0.0, 0.0
    account, tolerance = problem.opening(len(items), 0.0), float_tolerance(amounts, precision)
    for position, (item, amount) in enumerate(zip(items, amounts, strict=False), 1):
        limits = problem.step_limits(account, item)
        if (
            amount != limits.least
            and amount != limits.most
            and (legal := nearest_legal(limits, amount)) != amount
        ):
            illegal_by += abs(amount - legal)
            if is_illegal(limits, amount, tolerance):
                fault = fault or Fault("decision", position, "")
            else:
                amount = float(legal)
        counted.append(amount)
        account = problem.after(account, item, amount)
        if account.fill > fullest:
            fullest = account.fill
            if not fault and overfills(problem, fullest, tolerance):
                fault = Fault("capacity", position, "")
    return Audit(counted, fault, illegal_by, fullest - problem.capacity)
