"""The most that a seller who knows all the prices can earn, exactly, with a rate limit and a switching cost.

A plan is a stack of *layers*, each of which sells one unit on some of the days. A layer pays the switching
cost twice for each unbroken stretch of its days. So the best plan for K units at the rate R is the best R
layers with K days among them, and a fractional plan may mix layers in any proportion.
"""

import heapq
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from okpverify.model.integral import TooHardError

MAX_WHOLE_UNITS = 20_000
"""The most whole units for which layers are combined one size at a time."""


class Layer(NamedTuple):
    days: int
    revenue: int


def best_revenue(
    prices: Sequence[Fraction], units: Fraction, rate: Fraction, switching_cost: Fraction, whole: bool
) -> Fraction:
    """Returns the best revenue from at least units/rate prices. Negated prices give a buyer's least cost."""
    days = units / rate
    if not switching_cost:
        best = heapq.nlargest(math.ceil(days), prices)
        return rate * (sum(best) - best[-1] * (len(best) - days))
    scale = math.lcm(switching_cost.denominator, *{price.denominator for price in prices})
    scaled = [price.numerator * (scale // price.denominator) for price in prices]
    fee = int(2 * switching_cost * scale)
    short, long = _layers_around(scaled, fee, days)
    slope = _slope(short, long)
    mixed = rate * (short.revenue + slope * (days - short.days))
    if not whole or (units - rate * short.days) % (long.days - short.days) == 0:
        return mixed / scale
    # A day is of no use if every layer with it falls further short than a known plan does as a whole.
    regrets, known = _regrets(scaled, fee, slope), mixed
    for _ in range(2):
        allowed = (mixed - known) * slope.denominator
        useful = [day for day, regret in enumerate(regrets) if regret <= allowed]
        known = Fraction(_best_stack(scaled, useful, fee, int(units), int(rate)))
    return known / scale


def _slope(short: Layer, long: Layer) -> Fraction:
    return Fraction(long.revenue - short.revenue, long.days - short.days)


def _layers_around(prices: list[int], fee: int, days: Fraction) -> tuple[Layer, Layer]:
    """Finds the two layers whose mixture is best for this many days: neighbours on the concave hull."""
    short, long, count = Layer(0, 0), Layer(len(prices), sum(prices) - fee), len(prices) + 1
    while True:
        rent, scale = _slope(short, long).as_integer_ratio()
        # The number of days rides along as the last digit, to the base `count`.
        gains = [(price * scale - rent) * count + 1 for price in prices]
        surplus, length = divmod(max(0, *_best_ending_at(gains, fee * scale * count)), count)
        if surplus == short.revenue * scale - rent * short.days:
            return short, long
        better = Layer(length, (surplus + rent * length) // scale)
        short, long = (better, long) if length < days else (short, better)


def _best_ending_at(gains: Sequence[int], fee: int) -> list[int]:
    """Returns for each day the most that a layer can gain if that is its last day."""
    ending, selling, idle = [], -fee, 0
    for gain in gains:
        if selling > idle:
            idle = selling
        selling = gain + (selling if selling > idle - fee else idle - fee)
        ending.append(selling)
    return ending


def _regrets(prices: list[int], fee: int, rent: Fraction) -> list[int]:
    """Returns how much less than the best layer the best one with each day gains, at this rent a day."""
    gains, fee = [price * rent.denominator - rent.numerator for price in prices], fee * rent.denominator
    before, after = _best_ending_at(gains, fee), _best_ending_at(gains[::-1], fee)[::-1]
    best = max(0, *before)
    return [best - (up + down - gain + fee) for up, down, gain in zip(before, after, gains, strict=True)]


def _best_stack(prices: list[int], days: list[int], fee: int, units: int, rate: int) -> int:
    """Returns the revenue of the best `rate` layers on these days that sell the units between them."""
    import numpy as np

    if units > MAX_WHOLE_UNITS:
        raise TooHardError(
            f"with a switching cost, the optimum is for at most {MAX_WHOLE_UNITS:,} whole units"
        )
    kind: Any = np.int64 if (max(map(abs, prices)) + fee) * (units + 1) < 2**62 else object
    offered = np.array([prices[day] for day in days], kind)
    breaks = np.array(
        [0 if day == last + 1 else fee for last, day in zip([-2, *days], days, strict=False)], kind
    )
    ending = offered - fee
    by_days = [0, ending.max()]
    for count in range(1, min(units, len(days))):
        earlier = ending[:-1]
        ending = offered[count:] + np.maximum(earlier - breaks[count:], np.maximum.accumulate(earlier) - fee)
        by_days.append(ending.max())

    def stacked(one: Any, other: Any) -> Any:
        best = np.concatenate((one, one[-1] + other[1:]))[: units + 1]
        for count, revenue in enumerate(other[1:], 1):
            part = best[count : count + len(one)]
            np.maximum(part, one[: len(part)] + revenue, out=part)
        return best

    stack = layer = np.array(by_days, kind)
    for bit in f"{rate:b}"[1:]:
        stack = stacked(stack, stack)
        stack = stacked(stack, layer) if bit == "1" else stack
    return int(stack[units])
