"""Judging a finished run in exact arithmetic."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from okpverify.model.bound import Bound
from okpverify.model.integral import integral_optimum
from okpverify.model.items import Instance
from okpverify.model.numbers import Number, ends, maximum, surely_above, tamed
from okpverify.model.optimum import fractional_optimum
from okpverify.model.setting import Setting

Violation: TypeAlias = Literal["ratio", "capacity", "decision", "not-online", "crash"]

FLOAT_TOLERANCE = Fraction(1, 10**9)
"""Code that computes in floats is accused only beyond this relative error."""


class Fault(NamedTuple):
    """Why a run gave no amount for an item."""

    kind: Violation
    item: int
    """Counted from 1; 0 if no single item is to blame."""
    message: str


@dataclass(frozen=True)
class Outcome:
    profit: Number
    optimum: Fraction
    ratio: Number
    """Infinite if the algorithm earned nothing while the optimum did; 1 if neither did."""
    used: Number
    critical_value: Fraction | None
    critical_weight: Fraction
    prediction_correct: bool
    bound: Number | None
    violation: Violation | None
    """Set only when it is certain. A ratio counts only if the setting's promise was kept, and never for
    small items, whose bound is a limit that no one instance refutes.
    """


def judge(
    items: Instance,
    amounts: Sequence[Number],
    setting: Setting,
    bound: Bound | None,
    tolerance: Fraction = Fraction(0),
    precision: Fraction = Fraction(0),
) -> Outcome:
    """Amounts are exact numbers; a finite float counts as the binary fraction that it is.

    `precision` is that of the code's own number type, if it is coarser than a float.
    """
    drift = rounding_error(precision, amounts)
    tolerance += drift
    profit: Number = Fraction(0)
    used: Number = Fraction(0)
    violation: Violation | None = None
    for (value, weight), amount in zip(items, amounts, strict=True):
        if isinstance(amount, float):
            amount = Fraction(amount)
        if isinstance(amount, Fraction) and not amount:
            continue
        profit, used = tamed(profit + value * amount), tamed(used + amount)
        if violation is None and _illegal(amount, weight, setting.integral, weight * tolerance + drift):
            violation = "decision"
        if violation is None and surely_above(used, 1 + tolerance):
            violation = "capacity"
    if setting.trading and items:
        profit = tamed(profit + forced_sale(items[-1][0], used))
    optimum, critical_value, critical_weight = fractional_optimum(items)
    if setting.integral and not setting.trading:
        optimum = integral_optimum(items)
    correct = setting.predicts(critical_value) and setting.expects(items)
    limit = None if bound is None else bound({**setting.variables(), "omega": critical_weight})
    promised = limit is not None and (correct or setting.untrusted) and not setting.small_items
    if violation is None and promised and surely_above(optimum, limit * profit * (1 + tolerance)):
        violation = "ratio"
    ratio = optimum / profit if surely_above(profit, 0) else math.inf if optimum else Fraction(1)
    return Outcome(profit, optimum, ratio, used, critical_value, critical_weight, correct, limit, violation)


def forced_sale(last_price: Number, sold: Number) -> Number:
    """What a trader gets for the rest of its unit. Works on symbolic terms too."""
    return last_price * maximum(0, 1 - sold)


def rounding_error(precision: Number, amounts: Sequence[Number]) -> Number:
    """How far a number type with this spacing at 1 can move a running sum of these amounts."""
    return precision and 2 * precision * (1 + sum(1 for amount in amounts if amount))


def _illegal(amount: Number, weight: Fraction, integral: bool, slack: Fraction) -> bool:
    low, high = ends(amount)
    split = integral and low > slack and high < weight - slack
    return split or high < -slack or low > weight + slack
