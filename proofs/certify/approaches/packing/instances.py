"""The instances of the knapsack at which a search should look."""

import math
from collections.abc import Iterator

from okpverify.problems.setting import Setting

from ...invariants.parts import Guess
from ...invariants.thresholds import Threshold
from ...invariants.witnesses import LIGHT, Items, rising

MAX_ITEMS = 60_000
_CLEAR = 1e-9


def ramp(guess: Guess, setting: Setting, steps: int) -> Items:
    """Climbs the threshold, and ends in items that it leaves. It is empty if that takes too many items."""
    assert guess.fit
    assert guess.worst_value
    threshold, top = guess.fit.threshold, guess.worst_value
    heaviest = float(min(setting.max_weight or 1, LIGHT if setting.small_items else 1))
    if 2 / heaviest + steps > MAX_ITEMS:
        return []
    flood = [(top, heaviest)] * math.floor(1 / heaviest + _CLEAR)
    if threshold.is_sharp and heaviest == 1:
        return [(value, 1.0) for value in rising(guess, steps)] + flood
    if not (threshold.is_sharp or setting.small_items):
        return [*(_by_fares if threshold.listed else _cheapest)(threshold, top, heaviest), *flood]
    items, filled = [], 0.0
    for value in rising(guess, steps):
        if (room := (threshold.least(value) - 10 * _CLEAR - filled) / (threshold.share(value) or 1)) > _CLEAR:
            count = math.ceil(room / heaviest)
            weight = math.floor(room / count * 1e11) / 1e11
            items += [(value, weight)] * count
            filled += weight * count * threshold.share(value)
    # One light item more takes it past the level at which it would still take a heavy one.
    return [*items, (top, 1e-7), *flood]


def _by_fares(threshold: Threshold, top: float, heaviest: float) -> Iterator[tuple[float, float]]:
    """Yields as much of each fare as can be taken. The heavy items come last, as one may cross the limit."""
    filled, goal = 0.0, threshold.least(top) + 100 * _CLEAR
    for fare in (value for value in threshold.listed if value <= top):
        room = min(goal, threshold.most(fare) - 10 * _CLEAR) - filled
        count, rest = divmod(max(0, room), heaviest)
        yield from ((fare, weight) for weight in (round(rest, 12), *[heaviest] * int(count)) if weight > 0)
        filled += max(0, room)


def _cheapest(threshold: Threshold, top: float, heaviest: float) -> Iterator[tuple[float, float]]:
    """Yields heavy items, each at the least value that is taken. The first is cut to meet the worst fill."""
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


def towards(setting: Setting, near: dict[str, float]) -> list[Items]:
    """Each instance reaches the item at which a fact failed, from nothing or from about the same fill."""
    value, fill = near["value"], near.get("fill", 0.0)
    high = float(setting.range[1]) if setting.range else value
    most = float(min(setting.max_weight or 1, 0.01 if setting.small_items else 1))
    if most < 1e-3:
        return []

    def run(price: float, total: float) -> Items:
        count = int(total / most + 1e-9)
        rest = total - count * most
        return [(price, most)] * count + ([(price, rest)] if rest > 1e-9 else [])

    last = [(value, min(most, near.get("weight") or most))]
    filled = [run(price, fill) + last for price in (value, high)]
    return [
        last,
        run(value, 1),
        run(value, 1) + run(high, 1),
        *filled,
        *(items + run(value, 1) for items in filled),
    ]
