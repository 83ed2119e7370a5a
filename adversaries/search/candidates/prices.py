"""The inputs that a search may use against a trader: prices of one fixed weight, up to a deadline.

The promise is about the best price, and an input must be long enough to trade all the units.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from okpverify.model.errors import InputError
from okpverify.model.items import Item
from okpverify.problems.problem import Problem
from okpverify.problems.setting import Setting

from .space import FINE_ITEMS, MAX_ITEMS, TIED, Block, Space, Untied

ZIGZAG = 0.5
"""The weight of a block in which every other step offers the worst price, so that a trader has to pause."""


def check_length(problem: Problem) -> None:
    """Refuses a problem whose shortest input is too long to search, or even to probe a user's code with."""
    if problem.least_length > MAX_ITEMS // 4:
        raise InputError(f"a search takes at most {MAX_ITEMS // 4:,} times the rate as --units")


def space_of(
    setting: Setting, totals: float = 0, fine_items: int = FINE_ITEMS, untied: Untied = TIED
) -> Space:
    """Returns the space that suits the setting's problem. The arguments are those of `Space`."""
    return (PriceSpace if setting.problem.has_deadline else Space)(setting, totals, fine_items, untied)


class PriceSpace(Space):
    """No item is lighter than another here, so a block's weight is the share of its steps that offer it."""

    def _set_weights(self) -> float:
        problem = self.setting.problem
        check_length(problem)
        self._rate = Fraction(problem.weight or 1)
        self._flood = float(problem.capacity / self._rate)
        self.least_length = problem.least_length
        self.heaviest = self.unit = 1.0
        self.lightest = 1 / self._flood
        return self._flood

    def weight(self, wanted: float) -> float:
        return ZIGZAG if wanted < 0.75 and self.setting.switching_cost else 1.0

    def load(self, value: float, total: float) -> list[Block]:
        """Offers one price for as many steps as it takes to trade this share of the units."""
        return [self.block(value, value, math.ceil(total * self._flood - 1e-6), 1)]

    def _plain_ramp(self, first: float, last: float, steps: int) -> list[Block]:
        if first == last:
            return self.load(first, 1)
        return [self.block(first, last, max(steps, 2 * self.least_length), 1)]

    def _expand(self, block: Block) -> tuple[list[float], list[float]]:
        values = self.steps(block)
        if block.weight == ZIGZAG:
            values = list(values)
            values[1::2] = [self.worst] * (block.count // 2)
        return values, [float(self._rate)] * block.count

    def divisible(self, value: float, weight: float) -> float:
        return weight

    def exact_items(self, values: Sequence[float], weights: Sequence[float]) -> list[Item]:
        item_at = {value: Item(self.exact_value(value), self._rate) for value in set(values)}
        return [item_at[value] for value in values]

    def admitted(self, block: Block) -> Block:
        """Returns the block with no price that is better than the promise allows."""
        first, last = (
            self.far if self.promised and self.prefers(end, self.far) else end for end in block[:2]
        )
        is_plain = block.count == 1 or first == last == self.worst
        return Block(first, last, block.count, 1.0 if is_plain else self.weight(block.weight))

    def completion(self, blocks: Sequence[Block]) -> list[Block]:
        """Returns what admitted blocks still lack: a price that reaches the prediction, and enough steps."""
        missing, added = self.least_length - sum(block.count for block in blocks), []
        offered = (self._best_of(self.expand(block)[0]) for block in blocks)
        if self.promised and all(self.prefers(self.near, price) for price in offered):
            missing, added = missing - 1, [Block(self.near, self.near, 1, 1.0)]
        return [*added, Block(self.worst, self.worst, missing, 1.0)] if missing > 0 else added

    def ending(self, blocks: Sequence[Block], at_least: int = 0) -> list[Block]:
        """Returns the steps at the worst price that it takes for every forced trade to fall on that price."""
        missing = self.least_length
        for price in (price for block in reversed(blocks) for price in reversed(self.expand(block)[0])):
            if price != self.worst or not missing:
                break
            missing -= 1
        if missing and self.setting.switching_cost:
            missing += 1  # After a pause, the forced trades have to be switched on again.
        count = max(missing, at_least)
        return [Block(self.worst, self.worst, count, 1.0)] if count else []

    def valid_lengths(self, values: Sequence[float]) -> list[int]:
        bests = enumerate(accumulate(values, lambda one, other: self._best_of((one, other))), 1)
        return [
            length
            for length, best in bests
            if length >= self.least_length and (not self.promised or self.lower <= best <= self.upper)
        ]

    def _best_of(self, prices: Sequence[float]) -> float:
        return max(prices) if self.sense.sign > 0 else min(prices)
