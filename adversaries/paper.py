"""The paper's hard instances, played against any deterministic algorithm.

Each adversary takes a function that makes a fresh algorithm, offers it exact numbers, and returns the
instance on which it did worst. The setting's prediction is correct on that instance.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, NamedTuple, TypeAlias

from okpverify.algorithms.online import Offering
from okpverify.evidence.games.tree import build_game
from okpverify.model.errors import InputError
from okpverify.model.items import Instance, Item
from okpverify.model.notation import exact, spelled
from okpverify.model.numbers import Number, ends, surely_above, tamed
from okpverify.problems.judge import Outcome, judge
from okpverify.problems.rules import FLOAT_TOLERANCE
from okpverify.problems.setting import Setting

from .game import hard_family

Factory: TypeAlias = Callable[[], Offering]
MAX_VALUE_DIGITS = 20_000
"""The limit on Theorem A.2's last value, which has about log10(target + 1)/max_weight digits."""


class Played(NamedTuple):
    items: list[Item]
    amounts: list[Number]
    setting: Setting
    outcome: Outcome
    """The judge's outcome, with a violation if the algorithm overfilled or gave an illegal amount."""

    def beats(self, target: Fraction) -> bool:
        """Tells whether this instance shows that the algorithm is not `target`-competitive."""
        optimum, profit = self.outcome.optimum, self.outcome.profit
        return self.outcome.violation is not None or surely_above(optimum, target * profit)


def two_instances(factory: Factory, setting: Setting, critical_weight: Fraction = Fraction(1)) -> Played:
    """Offers a critical item, then perhaps a dear one, to force nearly 1 + min(1, omega) (Theorem 3.1)."""
    if critical_weight <= 0:
        raise InputError(f"the critical weight {spelled(critical_weight)} must be positive")
    setting = _fractional(setting).with_prediction(_critical_value(setting))
    first, *jump = hard_family(setting, steps=1)[0]
    return worst_prefix(factory, [first._replace(weight=critical_weight), *jump], setting)


def ramp_and_jump(factory: Factory, setting: Setting, steps: int | None = None) -> Played:
    """Offers a ramp over the interval, then a dear item, to force nearly 2 + ln(u/l) - u/U (Theorem 3.6)."""
    if setting.predicted is None:
        raise InputError("the ramp and jump need a prediction")
    return worst_prefix(factory, hard_family(_fractional(setting), steps=steps)[0], setting)


def rising_ramp(factory: Factory, setting: Setting, steps: int | None = None) -> Played:
    """Offers a ramp over the range, to force nearly 1 + ln(U/L) with no prediction (Lemma A.3)."""
    if setting.range is None:
        raise InputError("the ramp needs a range of values")
    setting = _fractional(replace(setting, prediction=None, interval=None))
    return worst_prefix(factory, hard_family(setting, steps=steps)[0], setting)


def large_items(factory: Factory, setting: Setting, target: Fraction) -> Played:
    """Offers a light item that must be taken, then a heavy one that no longer fits (Theorem A.1)."""
    critical_value = _critical_value(setting)
    kappa = Fraction(1, 2 * math.ceil(_at_least_one(target)) + 2)
    run = _Run(factory, replace(setting, integral=True, untrusted=False))
    if run.accepts(Item(critical_value, 2 * kappa)):
        run.accepts(Item(setting.range[1] if setting.range else critical_value, 1 - kappa))
    return run.played()


def small_items(factory: Factory, setting: Setting, target: Fraction) -> Played:
    """Offers a knapsackful at the critical value, then items worth `target` times all before (Theorem A.2).

    The algorithm must take every one of the latter, which leaves room for only one critical item. The paper
    makes that too few by shrinking all weights below 1/target. One light item in front does the same, and
    keeps the instance short however large the target is.
    """
    if setting.max_weight is None or setting.range is not None:
        raise InputError("this adversary needs a max weight, and values that no range bounds")
    critical_value, target = _critical_value(setting), Fraction(math.ceil(_at_least_one(target)))
    count = max(2, math.ceil(1 / setting.max_weight))
    if count * Fraction(math.log10(int(target) + 1)) > MAX_VALUE_DIGITS:
        raise InputError(f"this target and max weight need values of more than {MAX_VALUE_DIGITS:,} digits")
    kappa = Fraction(1, count)
    run = _Run(factory, replace(setting, integral=True, untrusted=False))
    if kappa * target >= 1 and not run.accepts(Item(critical_value, 1 / (target + 1))):
        return run.played()
    for _ in range(count):
        run.accepts(Item(critical_value, kappa))
        if run.broke_a_rule:
            return run.played()
    if target * run.profits[-1] >= critical_value:
        value = target * critical_value / kappa
        for _ in range(count - 1):
            if not run.accepts(Item(value, kappa)):
                break
            value *= target + 1
    return run.played()


def worst_prefix(factory: Factory, items: Instance, setting: Setting) -> Played:
    """Returns the first prefix that breaks a rule, or else the worst on which the prediction is correct."""
    setting = _fractional(setting)
    nodes, run = build_game([items], setting, None).nodes, _Run(factory, setting)
    for item in items:
        run.accepts(item)
        if run.broke_a_rule:
            return run.played()
    shares = {
        length: ends(run.profits[length])[1] / node.optimum
        for length, node in enumerate(nodes, 1)
        if node.counts and node.optimum
    }
    return run.played(min(shares, key=shares.__getitem__, default=None))


class _Run:
    def __init__(self, factory: Factory, setting: Setting) -> None:
        self.profits: list[Number] = [Fraction(0)]
        """The profit after each number of items."""
        self.broke_a_rule = False
        self._algorithm, self._setting = factory(), setting
        self._items: list[Item] = []
        self._amounts: list[Number] = []
        self._used: Number = Fraction(0)
        self._tolerance = Fraction(0)

    def accepts(self, item: Item) -> bool:
        """Offers the item, and tells whether the algorithm took some of it within the rules."""
        self._setting.check_items([item])
        amount = self._amount(self._algorithm.offer(*item), item.weight)
        self._items.append(item)
        self._amounts.append(amount)
        self._used = tamed(self._used + amount)
        self.profits.append(tamed(self.profits[-1] + item.value * amount))
        alone = judge([item], [amount], self._setting, None, self._tolerance)
        self.broke_a_rule |= alone.violation is not None or surely_above(self._used, 1 + self._tolerance)
        return not self.broke_a_rule and surely_above(amount, 0)

    def played(self, length: int | None = None) -> Played:
        items, amounts = self._items[:length], self._amounts[:length]
        return Played(
            items, amounts, self._setting, judge(items, amounts, self._setting, None, self._tolerance)
        )

    def _amount(self, answer: Any, weight: Fraction) -> Number:
        if hasattr(answer, "ends"):
            return answer
        answer = answer.item() if hasattr(answer, "item") else answer
        if isinstance(answer, bool):
            return weight if answer else Fraction(0)
        if isinstance(answer, Rational):
            return exact(answer)
        if not isinstance(answer, Real) or not math.isfinite(answer):
            raise InputError(
                f"item {len(self._items) + 1}: the algorithm answered {answer!r:.40}, not an amount"
            )
        amount = Fraction(float(answer))
        if not self._setting.integral:
            self._tolerance = FLOAT_TOLERANCE
            return amount
        # Whole items are counted exactly: a tolerance on the capacity would hide a very light one.
        near = (whole for whole in (Fraction(0), weight) if abs(amount - whole) <= FLOAT_TOLERANCE * weight)
        return next(near, amount)


def _fractional(setting: Setting) -> Setting:
    return replace(setting, integral=False, untrusted=False)


def _critical_value(setting: Setting) -> Fraction:
    """Returns the least value that the prediction and the range allow, or 1 if there is neither."""
    return max((span[0] for span in (setting.predicted, setting.range) if span), default=Fraction(1))


def _at_least_one(target: Fraction) -> Fraction:
    if target < 1:
        raise InputError(f"the target ratio {spelled(target)} must be at least 1")
    return target
