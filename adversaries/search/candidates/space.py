"""The values and weights that a search may use in one setting.

Float code must never be blamed for rounding. So weights lie on a binary grid, where float sums are exact,
and a value either equals L, U or the prediction or keeps a clear distance from it.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from random import Random
from typing import NamedTuple

from okpverify.model.errors import InputError
from okpverify.model.items import Item
from okpverify.model.notation import exact
from okpverify.problems.setting import Setting

BESIDE = 1e-6
"""The relative distance of a value that is just beside another."""
NUDGE = 3 * 2.0**-23
"""The relative move that takes a number off a tie. A value just beside the moved one is past the tie."""
VALUE_DIGITS = 9
UNBOUNDED_SPAN = (1e-3, 1e9)
"""With no range, values run between these multiples of the prediction, or of 1."""
HEAVIEST = 4.0
MAX_ITEMS = 60_000
LEAST_MAX_WEIGHT = Fraction(3, MAX_ITEMS)
WIDEST = 10**100
"""The greatest value, and one over the least, since the search works in floats."""
FINE_ITEMS = 4_000
"""The longest instance, unless the weights are so small that filling the knapsack takes more."""
_FEW_VALUES = 32
"""Up to this many listed values each get a flood of their own in a ramp."""


class Block(NamedTuple):
    """`count` items of one weight, whose values step geometrically from `first` to `last`."""

    first: float
    last: float
    count: int  # type: ignore[assignment]
    weight: float

    @property
    def is_ramp(self) -> bool:
        return self.first != self.last

    @property
    def total(self) -> float:
        return self.count * self.weight


class Untied(NamedTuple):
    """The exact ties that a search keeps clear of, once it has found a fault that needs one."""

    values: bool = False
    """Whether values avoid L, U and the ends of the prediction, except a point that is promised correct."""
    weights: bool = False
    """Whether items avoid filling the knapsack exactly."""
    prediction: bool = False
    """Whether the optimum is scored without what it earns at a promised point, which no instance avoids."""


TIED = Untied()


def rounded(value: float, digits: int = VALUE_DIGITS) -> float:
    return float(f"{value:.{digits}g}")


def between(low: float, high: float, share: float = 0.5) -> float:
    """Returns the point this far from `low` to `high` on a logarithmic scale."""
    return float(low ** (1 - share) * high**share)


@lru_cache(maxsize=128)
def _ramp_values(first: float, last: float, count: int, anchors: tuple[float, ...]) -> list[float]:
    """Returns a ramp's values as short decimals, or as an anchor where one is near. Text would be slower."""
    low, high = sorted((first, last))
    step = (math.log(high) - math.log(low)) / (count - 1)
    exact = [low * math.exp(step * k) for k in range(1, count - 1)]
    values, decade = list[float](), math.floor(math.log10(low))
    while len(values) < len(exact):
        part, scale = exact[len(values) : bisect_left(exact, 10.0 ** (decade + 1))], VALUE_DIGITS - 1 - decade
        factor, decade = 10.0**scale, decade + 1
        values += (
            [round(value * factor) / factor for value in part] if 0 <= scale <= 22 else map(rounded, part)
        )
    for anchor in reversed(anchors):
        start, end = (bisect_left(exact, anchor * (1 + side * 0.9 * BESIDE)) for side in (-1, 1))
        values[start:end] = [anchor] * (end - start)
    return [first, *(values if first < last else reversed(values)), last]


class Space:
    lightest = 2.0**-20
    grid = 2.0**-24

    def __init__(
        self, setting: Setting, totals: float = 0, fine_items: int = FINE_ITEMS, untied: Untied = TIED
    ) -> None:
        """Sets the limits. `totals` is the code's own capacity if it is given total profits, and else 0."""
        self.setting, self.totals, self.untied = setting, totals, untied
        self.lighter = bool(totals or untied.weights)
        """Whether items may come out a little lighter than their blocks say."""
        named = (*(setting.promised or ()), *(setting.predicted or ()), *(setting.range or ()))
        if not all(Fraction(1, WIDEST) <= number <= WIDEST for number in named):
            raise InputError(f"a search takes values from {1 / WIDEST:g} to {WIDEST:g}")
        if setting.max_weight and setting.max_weight < LEAST_MAX_WEIGHT:
            raise InputError(
                f"a search needs a max weight of at least {float(LEAST_MAX_WEIGHT):g}, "
                f"to overfill the knapsack within its limit of {MAX_ITEMS:,} items"
            )
        setting.check_open_range()
        self._named = {float(number): number for number in (*named, *(setting.values or ()))}
        self.listed = [float(value) for value in setting.values or ()]
        """The only values that items may have, if the setting lists them."""
        span = setting.promised or setting.predicted
        self.predicted, self.promised = span is not None, setting.promised is not None
        lower, upper = map(float, setting.allowed_part(span or setting.range or (Fraction(1),) * 2))
        wide = rounded(lower * UNBOUNDED_SPAN[0]), rounded(upper * UNBOUNDED_SPAN[1])
        self.low, self.high = map(float, setting.range or wide)
        self.lower, self.upper = (min(max(end, self.low), self.high) for end in (lower, upper))
        """The ends of the promised span, or of the prediction if nothing is promised."""
        told = {float(end) for end in setting.predicted or () if not self.listed} - {lower, upper}
        if untied.values and not self.listed and self.high > self.low * (1 + 4 * BESIDE):
            self._move_off_the_ties()
            told = {rounded(end * (1 + NUDGE)) for end in told}
        self.sense = setting.problem.sense
        self.worst, self.best = self.sense.worst_first(self.low, self.high)
        """The ends of the range, as they suit the algorithm: a buyer's worst is the high one."""
        self.near, self.far = self.sense.worst_first(self.lower, self.upper)
        """These are `lower` and `upper` in the same order."""

        flood, stairs = self._set_weights(), min(len(self.listed), _FEW_VALUES)
        self.max_items = max(fine_items, min(MAX_ITEMS, math.ceil((8 + stairs) * flood)))
        self.handy_items = min(MAX_ITEMS, max(160, math.ceil((6 + stairs) * flood)))
        """The length up to which an instance is cheap enough to vary freely."""

        told = {end for end in told if self.low < end < self.high}
        self.anchors = sorted({self.low, self.lower, self.upper, self.high, *told})
        self._borders = sorted({*self.anchors, *(between(self.low, self.high, k / 3) for k in (1, 2))})
        self.marks = self._marks()
        self.expand = lru_cache(maxsize=512)(self._expand)

    def _set_weights(self) -> float:
        """Sets the limits on a block's weight, and returns how many items it takes to fill the knapsack."""
        limit = min(float(self.setting.max_weight or HEAVIEST), 1.0 if self.setting.integral else HEAVIEST)
        self.heaviest = limit // self.grid * self.grid
        self.unit = min(1.0, self.heaviest)
        """The weight of the items of a flood."""
        return 1 / self.unit

    def _move_off_the_ties(self) -> None:
        low, high = rounded(self.low * (1 + NUDGE)), rounded(self.high * (1 - NUDGE))
        if self.upper > self.lower * (1 + 4 * BESIDE):
            self.lower, self.upper = rounded(self.lower * (1 + NUDGE)), rounded(self.upper * (1 - NUDGE))
        elif not self.promised:
            self.lower = self.upper = min(rounded(self.lower * (1 + NUDGE)), high)
        self.low, self.high = min(low, self.lower), max(high, self.upper)

    def _marks(self) -> list[float]:
        """Returns the values at which an algorithm is likeliest to change its mind, and one in each gap."""
        near = [anchor * (1 + side * BESIDE) for anchor in self.anchors for side in (0, -1, 1)]
        gaps = map(between, self.anchors, self.anchors[1:])
        given = [float(number) for number in self.setting.variables().values()]
        given += self.listed[:_FEW_VALUES]
        inside = [value for value in (*near, *gaps, 2 * self.upper, *given) if self.low <= value <= self.high]
        return sorted(set(map(self.value, inside)))

    def prefers(self, value: float, other: float) -> bool:
        """Tells whether the value suits the algorithm strictly better than the other."""
        return self.sense.sign * value > self.sense.sign * other

    def bettered(self, value: float, factor: float) -> float:
        """Moves a value by this factor toward those that suit the algorithm."""
        return value * factor if self.sense.sign > 0 else value / factor

    def value(self, wanted: float) -> float:
        if self.listed:
            at = bisect_left(self.listed, wanted)
            around = self.listed[max(0, at - 1) : at + 1]
            return around[0] if wanted < between(around[0], around[-1]) else around[-1]
        for anchor in self.anchors:
            if abs(wanted - anchor) < 0.9 * BESIDE * anchor:
                return wanted if wanted in self.anchors else anchor  # Two anchors may be nearly tied.
        return self.low if wanted < self.low else self.high if wanted > self.high else rounded(wanted)

    def weight(self, wanted: float) -> float:
        return max(self.lightest, min(wanted, self.heaviest) // self.grid * self.grid)

    def at_least(self, weight: float) -> float:
        """Rounds a weight up to the grid, so that the parts of a load still add up to it."""
        return math.ceil(weight / self.grid) * self.grid

    def zone(self, value: float) -> int:
        """Returns which stretch of the range holds the value. Each border is a stretch of its own."""
        index = bisect_left(self._borders, value)
        return 2 * index + (value in self._borders)

    def block(self, first: float, last: float, count: float, weight: float) -> Block:
        """Returns the nearest block that the setting allows."""
        count = max(1, min(round(count), self.max_items))
        end = self.value(last)
        return Block(
            end if count == 1 or first == last else self.value(first), end, count, self.weight(weight)
        )

    def load(self, value: float, total: float) -> list[Block]:
        """Offers this much weight at one value, in as few items of at most the capacity as will do."""
        whole, rest = divmod(total, self.unit)
        blocks = [self.block(value, value, whole, self.unit)] if whole else []
        if rest or not blocks:
            blocks.append(self.block(value, value, 1, self.at_least(rest)))
        return blocks

    def ramp(self, first: float, last: float, steps: int = 24) -> list[Block]:
        """Offers prices that move from `first` to `last`, with more weight than the knapsack holds."""
        stairs = self._stairs(first, last)
        if 0 < len(stairs) <= max(steps, _FEW_VALUES):
            return [block for value in stairs for block in self.load(value, 1)]
        return self._plain_ramp(first, last, steps)

    def _stairs(self, first: float, last: float) -> list[float]:
        """Returns the listed values from the one nearest to `first` to the one nearest to `last`."""
        low, high = sorted(map(self.value, (first, last)))
        stairs = [value for value in self.listed if low <= value <= high]
        return stairs if first <= last else stairs[::-1]

    def on_the_list(self, block: Block) -> list[Block]:
        """Shares the block's items out evenly among the listed values that it spans."""
        stairs = self._stairs(block.first, block.last)
        values = groupby(stairs[step * len(stairs) // block.count] for step in range(block.count))
        return [Block(value, value, len(list(like)), block.weight) for value, like in values]

    def _plain_ramp(self, first: float, last: float, steps: int) -> list[Block]:
        if self.unit == 1:
            return [self.block(first, last, steps if first != last else 1, 1)]
        return [*self.load(first, 1), self.block(first, last, max(steps, 1.5 / self.unit), self.unit)]

    def steps(self, block: Block) -> list[float]:
        first, last, count, _ = block
        return [first] * count if first == last else _ramp_values(first, last, count, tuple(self.anchors))

    def _expand(self, block: Block) -> tuple[list[float], list[float]]:
        first, last, count, weight = block
        if self.untied.weights:
            weight *= 1 - NUDGE
        if first == last:
            return [first] * count, [self.divisible(first, weight)] * count
        values = self.steps(block)
        weights = [self.divisible(value, weight) for value in values] if self.totals else [weight] * count
        return values, weights

    def divisible(self, value: float, weight: float) -> float:
        """Returns a nearby weight at which code that is given total profits gets the unit value back."""
        if not self.totals:
            return weight
        for step in range(12):
            near = weight - step * self.grid
            if near > 0 and value * (scaled := near * self.totals) / scaled == value:
                return near
        return float(2.0 ** math.floor(math.log2(weight)))

    def exact_value(self, value: float) -> Fraction:
        return self._named.get(value) or exact(value)

    def exact_items(self, values: Sequence[float], weights: Sequence[float]) -> list[Item]:
        limit = self.setting.max_weight
        value_of = {value: self.exact_value(value) for value in set(values)}
        weight_of = {w: limit if limit and w == float(limit) else Fraction(w) for w in set(weights)}
        return [
            Item(value_of[value], weight_of[weight]) for value, weight in zip(values, weights, strict=True)
        ]

    def random_value(self, rng: Random) -> float:
        kind = rng.random()
        if kind < 0.4:
            return rng.choice(self.marks if kind < 0.2 else self.anchors)
        if kind < 0.6:
            return self.value(rng.choice(self.anchors) * math.exp(rng.gauss(0, 10 ** rng.uniform(-2.5, 0.5))))
        low, high = (self.lower, self.upper) if kind < 0.7 else (self.low, self.high)
        anywhere = between(low, high, rng.random())
        return self.value(rounded(anywhere, rng.choice((1, 2))) if kind > 0.9 else anywhere)

    def random_total(self, rng: Random) -> float:
        kind = rng.random()
        if kind < 0.5:
            return rng.choice((1, 1, 1, 1 - self.lightest, 0.5, 0.25, 2, self.lightest))
        return rng.random() if kind < 0.8 else 10 ** rng.uniform(-4, 0.5)
