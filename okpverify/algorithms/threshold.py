"""The best rules without a prediction for selling, buying and fare classes. See docs/known-rules.md.

A trader is sure of the worst price: L if it sells, and U if it buys. The *margin* of a price is how much
better than that it is. Each rule trades just enough to keep its ratio if only the worst price follows.

Under a rate limit a price can be better than a rule asked, and yet it cannot trade more there. It gains the
same amount as the optimum. That lowers a seller's ratio, but raises a buyer's, who must then ask for less.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from okpverify.algorithms.frontier import ROUNDING_STEP
from okpverify.algorithms.rule import Rule, top_up
from okpverify.model.numbers import Number, log, minimum, surely_above
from okpverify.problems.problem import Sense
from okpverify.problems.setting import Span
from okpverify.problems.trade import Trade

_MAX_EXACT_POWER = 64


class OneWayRule(NamedTuple):
    """One-way trading or buying (El-Yaniv, Fiat, Karp and Turpin)."""

    units: Number
    worst: Number
    sign: Number
    """It is 1 for a seller and -1 for a buyer."""
    first: Number
    """It trades nothing up to this margin."""
    scale: Number
    """It trades this many units while the margin grows by the factor e."""

    def start(self, zero: Number) -> Number:
        return zero

    def step(self, state: Number, value: Number, weight: Number) -> tuple[Number, Number]:
        margin = self.sign * (value - self.worst)
        if margin <= self.first:
            return 0 * weight, state
        return top_up(state, minimum(self.units, self.scale * log(margin / self.first)), weight)


class Stock(NamedTuple):
    traded: Number
    asked: Number
    """The least margin at which the next unit is traded."""


class WholeUnitsRule(NamedTuple):
    """The k-max or k-min search of Lorenz, Panagiotou and Steger, with as many units a step as are due."""

    units: Number
    worst: Number
    sign: Number
    first: Number
    """The margin that it asks for the first unit."""
    growth: Number
    """Each unit asks this factor more than the one before."""
    relief: Number
    """It then asks less by this share of what the margin had to spare."""

    def start(self, zero: Number) -> Stock:
        return Stock(zero, zero + self.first)

    def step(self, state: Stock, value: Number, weight: Number) -> tuple[Number, Stock]:
        margin, amount, asked = self.sign * (value - self.worst), 0 * weight, state.asked
        while amount + 1 <= weight and state.traded + amount < self.units and margin >= asked:
            amount, asked = amount + 1, asked * self.growth - self.relief * (margin - asked)
        return amount, Stock(state.traded + amount, asked)


class PacedBuyerRule(NamedTuple):
    """One-way buying at a rate below the number of units."""

    units: Number
    U: Number
    ratio: Number

    def start(self, zero: Number) -> Stock:
        return Stock(zero, zero + self.U - self.U / self.ratio)

    def step(self, state: Stock, value: Number, weight: Number) -> tuple[Number, Stock]:
        margin = self.U - value
        if margin <= state.asked:
            return 0 * weight, state
        wanted, asked = self.ratio * self.units * (margin - state.asked) / margin, margin
        if wanted > weight:
            asked = (self.units * state.asked - weight * (margin - margin / self.ratio)) / (
                self.units - weight
            )
        amount, traded = top_up(state.traded, minimum(self.units, state.traded + wanted), weight)
        return amount, Stock(traded, asked)


class FareRule(NamedTuple):
    """Nested booking limits (Ball and Queyranne)."""

    cuts: list[Number]
    """They lie halfway between the fares, so that no rounding moves a fare into another class."""
    limits: list[Number]
    """Each fare is taken up to this fill."""
    whole: bool

    def start(self, zero: Number) -> Number:
        return zero

    def step(self, state: Number, value: Number, weight: Number) -> tuple[Number, Number]:
        limit = self.limits[bisect_right(self.cuts, value)]
        if self.whole and state + weight > limit:
            return 0 * weight, state
        return (weight, state + weight) if self.whole else top_up(state, limit, weight)


def least_ratio(suffices: Callable[[Fraction], bool], ceiling: Fraction) -> Fraction:
    """The least ratio of twelve decimals that suffices, or else the ceiling, which must suffice."""
    low, high = int(1 / ROUNDING_STEP), math.ceil(ceiling / ROUNDING_STEP)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle * ROUNDING_STEP) else (middle + 1, high)
    return min(high * ROUNDING_STEP, ceiling)


def pace_of(sense: Sense, ratio: Fraction) -> Fraction:
    """The first price at which a trader with this ratio trades, as a multiple of the worst price."""
    return ratio if sense is Sense.MAXIMISE else 1 / ratio


@lru_cache(maxsize=256)
def trade_ratio(sense: Sense, span: Span, whole_units: int | None) -> Fraction:
    """The best ratio, rounded up so that the units surely last until the best price."""
    worst, width = sense.worst_first(*span)[0], span[1] - span[0]

    def lasts(ratio: Fraction) -> bool:
        pace = pace_of(sense, ratio)
        if not (first := abs(pace - 1) * worst):
            return False
        if whole_units and whole_units <= _MAX_EXACT_POWER:
            return bool(first * (1 + pace / whole_units) ** whole_units >= width)
        rise = whole_units * log(1 + pace / whole_units) if whole_units else pace
        return surely_above(rise, log(width / first))

    return least_ratio(lasts, span[1] / span[0])


def trade_rule(problem: Trade, span: Span, number: Callable[[Fraction], Number]) -> Rule:
    sense, units = problem.sense, problem.units
    ratio = trade_ratio(sense, span, int(units) if problem.integral else None)
    is_paced_buyer = sense is Sense.MINIMISE and problem.weight < units
    pace, worst = pace_of(sense, ratio), sense.worst_first(*span)[0]
    shared = units, worst, Fraction(1 if sense is Sense.MAXIMISE else -1), abs(pace - 1) * worst
    if problem.integral:
        relief = (1 - pace) / units if is_paced_buyer else Fraction(0)
        return WholeUnitsRule._make(map(number, (*shared, 1 + pace / units, relief)))
    if is_paced_buyer:
        return PacedBuyerRule._make(map(number, (units, worst, ratio)))
    return OneWayRule._make(map(number, (*shared, units / pace)))


def _seats(fares: Sequence[Fraction]) -> list[Fraction]:
    """The fill at which the profit reaches each fare, if the fares come in rising order."""
    return list(accumulate(1 - low / high for low, high in pairwise((Fraction(0), *fares))))


def fare_ratio(fares: Sequence[Fraction]) -> Fraction:
    """The best ratio, rounded up if it is a long fraction."""
    ratio = _seats(fares)[-1]
    return (
        ratio if ratio.denominator * ROUNDING_STEP <= 1 else math.ceil(ratio / ROUNDING_STEP) * ROUNDING_STEP
    )


def fare_rule(fares: Sequence[Fraction], whole: bool, number: Callable[[Fraction], Number]) -> FareRule:
    ratio = fare_ratio(fares)
    cuts = [number((low + high) / 2) for low, high in pairwise(fares)]
    return FareRule(cuts, [number(seats / ratio) for seats in _seats(fares)], whole)
