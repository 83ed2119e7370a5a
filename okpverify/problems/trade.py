"""What selling and buying share: some units to trade by the last price, at a limited rate and at a cost."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from operator import mul, sub

from okpverify.model.errors import InputError
from okpverify.model.items import Instance
from okpverify.model.notation import spelled
from okpverify.model.numbers import Number
from okpverify.model.optimum import Optimum
from okpverify.model.trades import best_revenue
from okpverify.problems.problem import Account, Limits, Offer, Problem, larger


@dataclass(frozen=True)
class Trade(Problem):
    """A trade, in which each item is a price and its weight is the most that one step may trade."""

    units: Number = Fraction(1)
    rate: Number | None = None
    switching_cost: Number = Fraction(0)
    """What each unit of change in the amount costs, from 0 before the first step to 0 after the last."""

    has_deadline = predicts_best_value = True

    def check(self, span: tuple[Fraction, Fraction] | None) -> None:
        for flag, number in (("--units", self.units), ("--rate", self.rate)):
            if number is not None and number <= 0:
                raise InputError(f"{flag} must be positive, not {spelled(number)}")
            if number is not None and self.integral and number % 1:
                raise InputError(f"with --integral, {flag} must be a whole number, not {spelled(number)}")
        if self.switching_cost < 0:
            raise InputError(f"--switching-cost must not be negative, as {spelled(self.switching_cost)} is")

    @property
    def capacity(self) -> Number:
        return self.units

    @property
    def weight(self) -> Number:
        return self.units if self.rate is None else min(self.rate, self.units)

    @property
    def least_length(self) -> int:
        return math.ceil(self.units / self.weight)

    @property
    def is_paced(self) -> bool:
        """Whether the deadline bears on more than what the last step earns."""
        return bool(self.switching_cost) or self.weight < self.units

    def step_limits(self, account: Account, item: Offer) -> Limits:
        if not self.integral:
            return Limits(0, self.weight)
        return Limits(0, self.weight, "none" if self.weight == 1 else "whole")

    def traded(self, account: Account, amount: Number) -> Number:
        """Returns the amount, raised to what the later steps can no longer take."""
        return self._done(account.fill + amount, account.left - 1) - self._done(account.fill, account.left)

    def _done(self, fill: Number, left: Number) -> Number:
        """Returns the units traded so far, forced ones too. Steps after a raised one are at full rate."""
        return larger(fill, self.units - self.weight * left)

    def _traded_last(self, account: Account) -> Number:
        before = account._replace(fill=account.fill - account.previous, left=account.left + 1)
        return self.traded(before, account.previous)

    def gain(self, account: Account, item: Offer, amount: Number) -> Number:
        if not self.is_paced:
            return item[0] * amount
        traded = self.traded(account, amount)
        if not self.switching_cost:
            return item[0] * traded
        change = traded - self._traded_last(account)
        return item[0] * traded - self.sense.sign * self.switching_cost * larger(change, -change)

    def closing(self, account: Account, last: Offer) -> Number:
        """Returns the result of trading the rest at the last price, unless `gain` has counted that."""
        if not self.is_paced:
            return last[0] * larger(0, self.units - account.fill)
        return -self.sense.sign * self.switching_cost * self._traded_last(account)

    def quick_result(self, values: Sequence[float], weights: Sequence[float], amounts: list[float]) -> float:
        traded, rest, rate, at = list(amounts), self.units - sum(amounts), self.weight, len(amounts)
        while rest > 0 and at:
            at -= 1
            forced = min(rest, rate - traded[at])
            traded[at], rest = traded[at] + forced, rest - forced
        switched = sum(map(abs, map(sub, [*traded, 0], [0, *traded]))) if self.switching_cost else 0
        return float(sum(map(mul, values, traded)) - self.sense.sign * self.switching_cost * switched)

    def optimum(self, items: Instance) -> Optimum:
        """Returns the best result, with the best price as the value that is predicted."""
        if not items:
            return Optimum(Fraction(0), None, Fraction(0))
        sign = self.sense.sign
        gains = [price if sign > 0 else -price for price, _ in items]
        best = max(gains)
        result = sign * best_revenue(gains, self.units, self.weight, self.switching_cost, self.integral)
        return Optimum(result, sign * best, gains.count(best) * self.weight / self.units)

    def predicted_value(self, items: Instance) -> Fraction | None:
        prices = [price for price, _ in items]
        return self.sense.worst_first(min(prices), max(prices))[1] if prices else None

    def plans(self, weights: Sequence[Number]) -> Iterator[list[Number]]:
        """Yields the corners of the set of plans, or of each part on which a switching cost is linear."""
        units, rate, count = self.units, self.weight, len(weights)
        if self.integral and self.switching_cost:
            yield from _whole_plans(int(units), int(rate), count)
            return
        # Each step trades nothing, the full rate, or one level between them that several steps may share.
        for full in range(min(count, units // rate), -1, -1):
            rest = units - rate * full
            for sharing in range(count - full + 1 if self.switching_cost else 2):
                if 0 < rest < rate * sharing or not (rest or sharing):
                    yield from _placings(count, full, rate, sharing, rest / (sharing or 1))


def _whole_plans(units: int, rate: int, count: int) -> Iterator[list[Number]]:
    if not count:
        yield []
        return
    for first in range(max(0, units - rate * (count - 1)), min(rate, units) + 1):
        yield from ([first, *rest] for rest in _whole_plans(units - first, rate, count - 1))


def _placings(count: int, full: int, rate: Number, sharing: int, level: Number) -> Iterator[list[Number]]:
    """Yields each plan in which `full` steps trade at the rate, and `sharing` others trade the level."""
    for trading in combinations(range(count), full + sharing):
        for shared in combinations(trading, sharing):
            amounts = dict.fromkeys(trading, rate) | dict.fromkeys(shared, level)
            yield [amounts.get(step, 0) for step in range(count)]
