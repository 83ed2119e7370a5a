"""SENTINEL's plan: the best share of the optimum that a frequency prediction allows, and its budgets."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from okpverify.algorithms.sentinel.rule import Budgeted, Remainders, WholeItems
from okpverify.model.frequency import Frequencies
from okpverify.model.numbers import Number, ends, minimum, tamed

LONGEST_SHARE = 10**40
"""A share with a larger denominator is rounded down, so that the ratio stays a printable bound."""
SHARE_STEP = Fraction(1, 10**15)
BUDGET_STEP = Fraction(1, 10**30)


class Plan(NamedTuple):
    share: Fraction
    """The share of the optimum that it earns, which is one over the competitive ratio."""
    budgets: tuple[Fraction, ...]
    """The capacity set aside for each class. The budgets sum to at most 1."""


@lru_cache(maxsize=8)
def plan(frequencies: Frequencies) -> Plan:
    values = [frequency.value for frequency in frequencies]
    optima = _optima(frequencies)
    certain = _suffix_sums([value * lower for value, lower, _ in frequencies])[1:]
    exactly_known = all(lower == upper for _, lower, upper in frequencies)
    low, high = ends(1 if exactly_known else _best_share(values, optima, certain))
    rounded = low != high or low.denominator > LONGEST_SHARE
    share = (low // SHARE_STEP - 1) * SHARE_STEP if rounded else low
    owed = [max(Fraction(0), share * optimum - later) for optimum, later in zip(optima, certain, strict=True)]
    budgets = [(b - a) / value for (a, b), value in zip(pairwise([Fraction(0), *owed]), values, strict=True)]
    if rounded:
        # Lowering the share freed at least SHARE_STEP of capacity, far more than this takes back.
        budgets = [math.ceil(budget / BUDGET_STEP) * BUDGET_STEP for budget in budgets]
    return Plan(share, tuple(budgets))


def fractional_sentinel(frequencies: Frequencies, number: Callable[[Fraction], Number]) -> Budgeted:
    return _budgeted(frequencies, list(plan(frequencies).budgets), number)


def whole_item_sentinel(
    frequencies: Frequencies, unit: Fraction, number: Callable[[Fraction], Number]
) -> WholeItems:
    """Builds the rule for whole items, by rounding the budgets down to slots from the dearest class on."""
    slots = [total // unit for total in _suffix_sums(list(plan(frequencies).budgets))]
    budgets = [Fraction(here - above) for here, above in pairwise(slots)]
    return WholeItems(number(unit), _budgeted(frequencies, budgets, number))


def _budgeted(
    frequencies: Frequencies, budgets: list[Fraction], number: Callable[[Fraction], Number]
) -> Budgeted:
    funded = [index for index, budget in enumerate(budgets) if budget]
    planned = Remainders([number(budgets[index]) for index in funded], list(range(len(funded) + 1)))
    return Budgeted([number(frequencies[index].value) for index in funded], planned)


def _suffix_sums(terms: list[Fraction]) -> list[Fraction]:
    """Returns the list whose entry i is the sum of terms[i:], so that its last entry is 0."""
    return list(accumulate(reversed(terms), initial=Fraction(0)))[::-1]


def _optima(frequencies: Frequencies) -> list[Fraction]:
    """Returns for each class i the optimum if the classes up to i bring their most, the rest their least."""
    held = [lower for _, lower, _ in frequencies]
    weight = sum(held, Fraction(0))
    profit = sum((value * lower for value, lower, _ in frequencies), Fraction(0))
    cheapest, optima = 0, []
    for index, (value, lower, upper) in enumerate(frequencies):
        if index >= cheapest:
            held[index] += upper - lower
            weight, profit = weight + upper - lower, profit + value * (upper - lower)
        while weight > 1:
            dropped = min(held[cheapest], weight - 1)
            held[cheapest] -= dropped
            weight, profit = weight - dropped, profit - frequencies[cheapest].value * dropped
            cheapest += weight > 1
        optima.append(profit)
    return optima


def _best_share(values: list[Fraction], optima: list[Fraction], certain: list[Fraction]) -> Number:
    """Returns the largest share, up to 1, whose budgets fit."""
    share: Number = Fraction(1)
    supply, demand, above = Fraction(1), Fraction(0), Fraction(0)
    for value, optimum, later in reversed(list(zip(values, optima, certain, strict=True))):
        gap, above = 1 / value - above, 1 / value
        supply, demand = tamed(supply + gap * later), tamed(demand + gap * optimum)
        if demand > 0:
            share = minimum(share, supply / demand)
    return share
