"""Judging a finished run in exact arithmetic."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from okpverify.model.bound import Bound
from okpverify.model.integral import integral_optimum
from okpverify.model.items import Instance
from okpverify.model.numbers import Number, ends, maximum, surely_above, tamed
from okpverify.model.optimum import fractional_optimum
from okpverify.model.setting import Setting

Violation: TypeAlias = Literal["ratio", "capacity", "decision", "not-online", "crash"]

FLOAT_TOLERANCE = Fraction(1, 10**9)
"""Code that computes in floats is accused only beyond this relative error."""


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
    """Set only when it is certain. A ratio counts only if the setting's promise was kept."""


def judge(
    items: Instance,
    amounts: Sequence[Number],
    setting: Setting,
    bound: Bound | None,
    tolerance: Fraction = Fraction(0),
) -> Outcome:
    """Amounts are exact numbers; a finite float counts as the binary fraction that it is."""
    profit: Number = Fraction(0)
    used: Number = Fraction(0)
    violation: Violation | None = None
    for (value, weight), amount in zip(items, amounts, strict=True):
        if isinstance(amount, float):
            amount = Fraction(amount)
        if isinstance(amount, Fraction) and not amount:
            continue
        profit, used = tamed(profit + value * amount), tamed(used + amount)
        if violation is None and _illegal(amount, weight, setting.integral, weight * tolerance):
            violation = "decision"
        if violation is None and surely_above(used, 1 + tolerance):
            violation = "capacity"
    if setting.trading and items:
        profit = tamed(profit + forced_sale(items[-1][0], used))
    optimum, critical_value, critical_weight = fractional_optimum(items)
    if setting.integral:
        optimum = integral_optimum(items)
    correct = setting.predicts(critical_value) and setting.expects(items)
    limit = None if bound is None else bound({**setting.variables(), "omega": critical_weight})
    promised = limit is not None and (correct or setting.untrusted)
    owed = optimum
    if setting.small_items and promised:
        owed *= small_item_share(limit, max((item[1] for item in items), default=Fraction(0)))
    if violation is None and promised and surely_above(owed, limit * profit * (1 + tolerance)):
        violation = "ratio"
    ratio = optimum / profit if surely_above(profit, 0) else math.inf if optimum else Fraction(1)
    return Outcome(profit, optimum, ratio, used, critical_value, critical_weight, correct, limit, violation)


def forced_sale(last_price: Number, sold: Number) -> Number:
    """What a trader gets for the rest of its unit. Works on symbolic terms too."""
    return last_price * maximum(0, 1 - sold)


def small_item_share(limit: Number, heaviest: Number) -> Number:
    """The share of the optimum to which a bound for small items applies, at this finite weight.

    It is what whole items can cost ZCL. Other rules may lose more, so an excess beyond it is only a suspicion
    until it is seen to stay as the weights fall.
    """
    kept = maximum(0, 1 - limit * heaviest)
    return kept * kept


def _illegal(amount: Number, weight: Fraction, integral: bool, slack: Fraction) -> bool:
    low, high = ends(amount)
    split = integral and low > slack and high < weight - slack
    return split or high < -slack or low > weight + slack
