"""The judge of a finished run, in exact arithmetic. Every witness of every command passes through it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from okpverify.model.bound import Bound
from okpverify.model.items import Instance
from okpverify.model.numbers import Number, surely_above, tamed
from okpverify.problems.instance import limit_on
from okpverify.problems.problem import Account, Problem
from okpverify.problems.rules import Fault, Violation, exceeds, is_illegal, overfills
from okpverify.problems.setting import Setting


@dataclass(frozen=True)
class Outcome:
    profit: Number
    """The result of the run, which is a cost if the problem minimises."""
    optimum: Fraction
    ratio: Number
    used: Number
    critical_value: Fraction | None
    critical_weight: Fraction
    prediction_correct: bool
    bound: Number | None
    violation: Violation | None
    """The rule that the run certainly broke, if any.

    A ratio counts only if the setting's promise was kept. It never counts for small items, whose bound is a
    limit that no one instance refutes.
    """


def judge(
    items: Instance,
    amounts: Sequence[Number],
    setting: Setting,
    bound: Bound | None,
    tolerance: Fraction = Fraction(0),
) -> Outcome:
    """Judges a run from the amounts taken. A float amount counts as the binary fraction that it is."""
    problem = setting.problem
    result, used, fault = settled(problem, items, amounts, tolerance)
    violation = fault.kind if fault else None
    optimum, critical_value, critical_weight = best = problem.optimum(items)
    correct = setting.predicts(critical_value) and setting.expects(items)
    limit = None if bound is None else limit_on(bound, setting, best)
    promised = limit is not None and (correct or setting.untrusted) and not setting.small_items
    if violation is None and promised and exceeds(problem, result, optimum, limit, tolerance, surely_above):
        violation = "ratio"
    ratio = ratio_of(problem, result, optimum)
    return Outcome(result, optimum, ratio, used, critical_value, critical_weight, correct, limit, violation)


def settled(
    problem: Problem, items: Instance, amounts: Iterable[Number], tolerance: Fraction
) -> tuple[Number, Number, Fault | None]:
    """Returns the result of a run, the sum of its amounts, and its first illegal amount or overfill."""
    account, fault = problem.opening(len(items), Fraction(0)), None
    for position, (item, amount) in enumerate(zip(items, amounts, strict=True), 1):
        amount = Fraction(amount) if isinstance(amount, float) else amount
        is_rational = isinstance(amount, Fraction)
        if is_rational and not amount and problem.is_packing:
            continue  # Most amounts of a long run are 0, and exact arithmetic is slow.
        limits = problem.step_limits(account, item)
        fill, result, previous, left = problem.after(account, item, amount)
        account = Account(tamed(fill), tamed(result), previous, left)
        if fault:
            continue
        if not (is_rational and amount == limits.most) and is_illegal(
            limits, amount, tolerance, surely_above
        ):
            fault = Fault("decision", position, "")
        elif overfills(problem, account.fill, tolerance, surely_above):
            fault = Fault("capacity", position, "")
    closing = problem.closing(account, items[-1]) if items else 0
    return tamed(account.result + closing), account.fill, fault


def ratio_of(problem: Problem, result: Number, optimum: Number) -> Number:
    """Returns the competitive ratio. It is infinite if only its denominator is 0, and 1 if both parts are."""
    numerator, denominator = problem.sense.ratio_of(result, optimum)
    if surely_above(denominator, 0):
        return numerator / denominator
    return math.inf if numerator else Fraction(1)
