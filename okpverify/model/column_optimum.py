"""The offline optimum of an instance that is too long for a list of Fractions."""

from fractions import Fraction

import numpy as np

from okpverify.model.columns import BLUR, Floats, ItemColumns, Positions, parsed
from okpverify.model.integral import MAX_PARTIAL_PACKINGS, common_divisor, integral_bounds
from okpverify.model.items import Item
from okpverify.model.optimum import Optimum, fractional_optimum

CORE_ITEMS = 2_000
"""The integral optimum reconsiders this many items on each side of the greedy packing's last."""
CLOSE_ENOUGH = Fraction(1, 10**9)
"""A packing this close to the limit, relatively, counts as the optimum."""
_FINEST_GRAIN = Fraction(1, 10**13)


def fractional_optimum_of(columns: ItemColumns) -> Optimum:
    """The critical value and its weight are exact. The profit has the error of a float sum."""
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
    doubtful = columns.pooled(np.flatnonzero((values <= top) & (values >= bottom) & (weights > 0)))
    room = 1 - columns.total_weight(above)
    rest = fractional_optimum([Item(value, weight / room) for value, weight in doubtful])
    profit = Fraction(_profit(columns, above)) + rest.profit * room
    return Optimum(profit, rest.critical_value, rest.critical_weight * room)


def integral_bounds_of(columns: ItemColumns) -> tuple[Fraction, Fraction]:
    """The profit of the best packing found, and a limit on any packing's, each with a float sum's error."""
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
    room = capacity - columns.total_weight(kept)
    core = [Item(value * room, weight / room) for value, weight in columns.items(np.sort(order[in_core]))]
    fixed = Fraction(_profit(columns, kept))
    outside_core = Fraction(ceiling - regret.min(where=~in_core, initial=ceiling))
    for work_limit in (MAX_PARTIAL_PACKINGS // 25, MAX_PARTIAL_PACKINGS):
        low, high = (fixed + end for end in integral_bounds(core, work_limit))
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
    """The capacity, rounded down to a multiple of the weights' greatest common divisor."""
    grain = Fraction(0)
    for cells in columns.weight_text.batches(positions):
        grain = common_divisor([grain, *map(parsed, set(cells))])
        if grain < _FINEST_GRAIN * columns.capacity:
            return Fraction(1)
    return 1 - 1 % (grain / columns.capacity)
