"""The instance on which a measured threshold does worst: up the threshold, and then items that it leaves."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from okpverify.problems.setting import Setting

from .parts import Guess
from .thresholds import Threshold

LIGHT = Fraction(1, 500)
"""The weight of a witness's items under --small-items."""
MAX_ITEMS = 60_000
_CLEAR = 1e-9
Items = list[tuple[float, float]]


def ramp(guess: Guess, setting: Setting, steps: int) -> Items:
    """About 2/steps below the worst ratio. Empty if that would take too many items."""
    assert guess.fit
    assert guess.worst_value
    threshold, top = guess.fit.threshold, guess.worst_value
    corners = [stretch.price * (1 + 1e-12) for stretch in guess.fit.measured]
    heaviest = float(min(setting.max_weight or 1, LIGHT if setting.small_items else 1))
    if 2 / heaviest + steps > MAX_ITEMS:
        return []
    if setting.trading:
        return [(value, 1.0) for value in (*_rising(threshold, corners, top, steps), threshold.low)]
    flood = [(top, heaviest)] * math.floor(1 / heaviest + _CLEAR)
    if threshold.is_sharp and heaviest == 1:
        return [(value, 1.0) for value in _rising(threshold, corners, top, steps)] + flood
    if not (threshold.is_sharp or setting.small_items):
        return [*_cheapest(threshold, top, heaviest), *flood]
    items, filled = [], 0.0
    for value in _rising(threshold, corners, top, steps):
        if (room := (threshold.least(value) - 10 * _CLEAR - filled) / (threshold.share(value) or 1)) > _CLEAR:
            count = math.ceil(room / heaviest)
            weight = math.floor(room / count * 1e11) / 1e11
            items += [(value, weight)] * count
            filled += weight * count * threshold.share(value)
    # One light item more takes it past the level at which it would still take a heavy one.
    return [*items, (top, 1e-7), *flood]


def _rising(threshold: Threshold, corners: list[float], top: float, steps: int) -> Iterator[float]:
    """Closest together where the price and the fill both rise most, as a step overpays by their product."""
    low = threshold.low
    grid = sorted(
        {*(low * (top / low) ** (at / 100) for at in range(100)), *(x for x in corners if low < x < top), top}
    )
    losses = [
        math.sqrt((b - a) * max(0, threshold.least(b * (1 - 1e-11)) - threshold.least(a)))
        for a, b in pairwise(grid)
    ]
    whole = sum(losses) or 1
    for (a, b), loss in zip(pairwise(grid), losses, strict=True):
        count = math.ceil(steps * loss / whole)
        yield from (a + (b - a) * at / count for at in range(count))
        if not count and threshold.least(a) > threshold.least(max(low, a * (1 - 1e-9))) - (a == low):
            yield a
    yield top


def _cheapest(threshold: Threshold, top: float, heaviest: float) -> Iterator[tuple[float, float]]:
    """Heavy items, each at the least value that is taken. The first is cut to end at the worst fill."""
    state, filled, goal = threshold.start, 0.0, threshold.least(top) + 100 * _CLEAR
    weight = round(goal % heaviest, 12) or heaviest
    while filled < goal - _CLEAR and threshold.offer(state, top, weight)[0] > 0:
        below = above = threshold.low
        if threshold.offer(state, below, weight)[0] <= 0:
            above = top
            for _ in range(40):
                middle = (below + above) / 2
                below, above = (
                    (below, middle) if threshold.offer(state, middle, weight)[0] > 0 else (middle, above)
                )
            above = min(top, above * (1 + _CLEAR))
        taken, state = threshold.offer(state, above, weight)
        yield above, weight
        filled, weight = filled + taken, heaviest
