"""The offline optimum of an instance that is too long for a list of Fractions."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor, lcm
from operator import itemgetter

import numpy as np

from okpverify.model.columns import BLUR, Floats, ItemColumns, Keeping, Positions, parsed, total, whole
from okpverify.model.errors import UndecidedError
from okpverify.model.integral import MAX_PARTIAL_PACKINGS, common_divisor, integral_bounds
from okpverify.model.items import Instance, Item
from okpverify.model.numbers import LONGEST_EXACT_BITS, ends, minimum, tamed
from okpverify.model.optimum import Optimum, fractional_optimum

CORE_ITEMS = 2_000
"""The integral optimum reconsiders this many items on each side of the greedy packing's last."""
CLOSE_ENOUGH = Fraction(1, 10**9)
"""A packing whose profit is relatively this close to the upper bound counts as the optimum."""
_ROUNDING = Fraction(1, 2**96)
_FINEST_GRAIN = Fraction(1, 10**13)


def fractional_optimum_of(columns: ItemColumns, exactly: bool = False) -> Optimum:
    """Returns the fractional optimum. Unless `exactly`, its profit has the error of a float sum.

    The critical value is always exact. A sum of many unrelated fractions is kept as an interval, unless only
    its exact value tells which item is critical.
    """
    try:
        return _fractional_optimum(columns, exactly, tamed)
    except UndecidedError:
        return _fractional_optimum(columns, exactly, whole)


def _fractional_optimum(columns: ItemColumns, exactly: bool, kept: Keeping) -> Optimum:
    values, weights = columns.values, columns.weights
    order, load = _greedy_order(columns, np.flatnonzero(weights))
    if not len(order):
        return fractional_optimum([])
    # The running sum may be off by `drift`, so the critical item is somewhere between these two.
    drift = _drift(len(order))
    first, last = order[np.minimum(np.searchsorted(load, [1 - drift, 1 + drift]), len(order) - 1)]
    del order, load
    top, bottom = values[first] * (1 + BLUR), values[last] * (1 - BLUR)
    above = np.flatnonzero(values > top)
    doubtful = columns.pooled(np.flatnonzero((values <= top) & (values >= bottom) & (weights > 0)), kept)
    room = 1 - columns.total_weight(above, kept)
    profits = (
        (value * weight for value, weight in columns.items(above))
        if exactly
        else [Fraction(_profit(columns, above))]
    )
    best = Optimum(total(profits, kept), None, Fraction(0))
    for value, weight in sorted(doubtful, key=itemgetter(0), reverse=True):
        if room <= 0:
            break
        best = Optimum(kept(best.profit + value * minimum(weight, room)), value, weight)
        room = kept(room - weight)
    return best


def rounded_integral_bounds(
    items: Instance, work_limit: int = MAX_PARTIAL_PACKINGS
) -> tuple[Fraction, Fraction]:
    """Works like `integral_bounds`, but rounds both ways where the items' common unit would be too fine."""
    unit = 1
    for value, weight in items:
        if (
            unit := lcm(unit, weight.denominator, (value * weight).denominator)
        ).bit_length() > LONGEST_EXACT_BITS:
            break
    else:
        return integral_bounds(items, work_limit)
    fitting = [(value * weight, weight) for value, weight in items if 0 < weight <= 1 and value > 0]
    profit_unit = max((profit for profit, _ in fitting), default=1) * _ROUNDING
    weight_unit = _ROUNDING ** (
        1 + max((ceil(1 / weight).bit_length() for _, weight in fitting), default=0) // 32
    )

    def bounds(
        round_profit: Callable[[Fraction], int], round_weight: Callable[[Fraction], int]
    ) -> tuple[Fraction, Fraction]:
        pairs = (
            (round_profit(p / profit_unit), round_weight(w / weight_unit) * weight_unit) for p, w in fitting
        )
        low, high = integral_bounds([Item(profit / weight, weight) for profit, weight in pairs], work_limit)
        return low * profit_unit, high * profit_unit

    low, high = bounds(floor, ceil)[0], bounds(ceil, floor)[1]
    return low, high if high > low * (1 + CLOSE_ENOUGH) else low


def integral_bounds_of(columns: ItemColumns) -> tuple[Fraction, Fraction]:
    """Returns the best profit found and an upper bound on any packing's, each with a float sum's error."""
    values, weights = columns.values, columns.weights
    fitting = np.flatnonzero((weights > 0) & (values > 0) & (columns.weight_signs(Fraction(1)) <= 0))
    if not len(fitting):
        return Fraction(0), Fraction(0)
    capacity = _reachable(columns, fitting)
    order, load = _greedy_order(columns, fitting)
    split = int(np.searchsorted(load, float(capacity) * (1 - _drift(len(order)))))
    price = values[order[split]] if split < len(order) else 0.0
    # By duality at this price, a packing loses an item's regret for treating it unlike the greedy one.
    regret = np.abs(values[order] - price) * weights[order]
    ceiling = price * float(capacity) + regret[:split].sum()
    in_core = np.zeros(len(order), bool)
    in_core[_least(regret[:split])] = in_core[split + _least(regret[split:])] = True
    in_core[split : split + 1] = True
    kept = np.sort(order[:split][~in_core[:split]])
    room = ends(capacity - columns.total_weight(kept, tamed))[0]
    core = [Item(value * room, weight / room) for value, weight in columns.items(np.sort(order[in_core]))]
    fixed = Fraction(_profit(columns, kept))
    outside_core = Fraction(ceiling - regret.min(where=~in_core, initial=ceiling))
    for work_limit in (MAX_PARTIAL_PACKINGS // 25, MAX_PARTIAL_PACKINGS):
        low, high = (fixed + end for end in rounded_integral_bounds(core, work_limit))
        if high <= low * (1 + CLOSE_ENOUGH):
            break
    high = max(high, outside_core)
    return low, high if high > low * (1 + CLOSE_ENOUGH) else low


def _greedy_order(columns: ItemColumns, positions: Positions) -> tuple[Positions, Floats]:
    order = positions[np.argsort(columns.values[positions])[::-1]]
    return order, np.cumsum(np.minimum(columns.weights[order], 2))


def _drift(count: int) -> float:
    return BLUR + count * float(np.finfo(float).eps)


def _profit(columns: ItemColumns, positions: Positions) -> float:
    return float((columns.values[positions] * columns.weights[positions]).sum())


def _least(numbers: Floats) -> Positions:
    if len(numbers) <= CORE_ITEMS:
        return np.arange(len(numbers))
    return np.argpartition(numbers, CORE_ITEMS)[:CORE_ITEMS]


def _reachable(columns: ItemColumns, positions: Positions) -> Fraction:
    """Returns the capacity, rounded down to a multiple of the weights' greatest common divisor."""
    grain = Fraction(0)
    for cells in columns.weight_text.batches(positions):
        grain = common_divisor([grain, *map(parsed, set(cells))])
        if grain < _FINEST_GRAIN * columns.capacity:
            return Fraction(1)
    return 1 - 1 % (grain / columns.capacity)
