"""Scoring every prefix of a run in floats. This only proposes; witnesses are judged again exactly."""

import copy
import math
from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from itertools import accumulate, compress
from operator import mul, ne, sub

from okpverify.model.outcome import FLOAT_TOLERANCE, Fault, forced_sale, rounding_error
from okpverify.model.setting import Setting

from ..candidates.space import Space

SLACK = float(FLOAT_TOLERANCE)
VIOLATING = 1 + 1.01 * SLACK
"""A score above this breaks the bound by more than rounding."""
_TIE = 1 + 1e-11
_MAX_PACKINGS = 40
_TIE_MARGIN = 1e-3
"""Where a tie is forgiven, so that the rest of an instance outweighs the sliver that it keeps at the tie."""


class PrefixScorer:
    """A score is the ratio divided by the bound, or the ratio itself if there is no bound.

    A trader is scored as if the next price were the lowest and the last, so it starts with that price.
    """

    def __init__(self, space: Space, limit: Callable[[float], float], precision: float = 0.0) -> None:
        self._limit, self._drift = limit, 2 * precision
        self._forgives = space.untied.prediction and space.promised and space.lower == space.upper
        self._last_price = space.low if space.setting.trading else 0.0
        self._correct = (space.lower, space.upper) if space.promised else (0, math.inf)
        self._whole = _WholeItems() if space.setting.integral and not space.setting.trading else None
        # The weight by value of the items that the fractional optimum uses, and a heap of those values.
        self._held: dict[float, float] = {}
        self._heap: list[float] = []
        self._weight = self._worth = 0.0
        self.length = self.peak_length = self.violating_length = 0
        self.profit = self.optimum = self.critical = self.peak = self.peak_critical = 0.0
        self.bound, self.profit = 1.0, self._last_price

    def copy(self) -> "PrefixScorer":
        twin = copy.copy(self)
        twin._held, twin._heap = dict(self._held), list(self._heap)
        twin._whole = self._whole and self._whole.copy()
        return twin

    @property
    def score(self) -> float:
        return (
            self.optimum / self.bound / self.profit
            if self.profit > 0
            else math.inf
            if self.optimum > 0
            else 0.0
        )

    def feed(self, values: Sequence[float], weights: Sequence[float], amounts: Sequence[float]) -> None:
        # The inner loop of every search, hence the local variables.
        held, heap, whole, (lower, upper) = self._held, self._heap, self._whole, self._correct
        total, worth, profit, optimum = self._weight, self._worth, self.profit, self.optimum
        length, critical, bound, omega, scored = self.length, self.critical, self.bound, 0.0, -1.0
        limit, last_price, peak = self._limit, self._last_price, self.peak * _TIE
        forgives = self._forgives
        for value, weight, amount in zip(values, weights, amounts, strict=True):
            length += 1
            if amount:
                profit += (value - last_price) * amount
            if total < 1 or value >= critical:
                if value in held:
                    held[value] += weight
                else:
                    held[value] = weight
                    heappush(heap, value)
                total += weight
                worth += value * weight
                while total - (omega := held[critical := heap[0]]) >= 1:
                    del held[heappop(heap)]
                    total -= omega
                    worth -= critical * omega
                if omega != scored:
                    bound, scored = limit(omega), omega
                if not whole:
                    optimum = worth - (total - 1) * critical if total > 1 else worth
            elif not whole:
                continue
            if whole:
                packed = whole.best(value, weight, worth, total, critical, held[critical])
                optimum = packed if packed > optimum else optimum
            if forgives:
                optimum = worth - critical * (held[critical] + _TIE_MARGIN)
            if optimum > peak * bound * profit and lower <= critical <= upper:
                self.peak = optimum / bound / profit if profit > 0 else math.inf
                self.peak_length, self.peak_critical, peak = length, critical, self.peak * _TIE
                if self.peak > VIOLATING + self._drift * (length + 1) and not self.violating_length:
                    self.violating_length = length
        self._weight, self._worth, self.profit, self.optimum = total, worth, profit, optimum
        self.length, self.critical, self.bound = length, critical, bound


class _WholeItems:
    """The integral optimum while few packings compete, and after that the greedy packing."""

    def __init__(self) -> None:
        self._packings = [(0.0, -0.0)]
        self._heaviest: dict[float, float] = {}
        self._useless = (0.0, math.inf)
        """An item that improved no packing. Nor will another like it, until something else does."""

    def copy(self) -> "_WholeItems":
        twin = copy.copy(self)
        twin._heaviest = dict(self._heaviest)
        return twin

    def best(
        self, value: float, weight: float, worth: float, total: float, critical: float, omega: float
    ) -> float:
        if weight > self._heaviest.get(value, 0):
            self._heaviest[value] = weight
        if len(self._packings) <= _MAX_PACKINGS:
            if value <= self._useless[0] and weight == self._useless[1]:
                return -self._packings[-1][1]
            # Profits are negated, so that the richest packing of each load sorts first.
            grown = [
                (load + weight, loss - value * weight) for load, loss in self._packings if load + weight <= 1
            ]
            kept: list[tuple[float, float]] = []
            for packing in sorted(self._packings + grown):
                if not kept or packing[1] < kept[-1][1]:
                    kept.append(packing)
            self._useless = (value, weight) if kept == self._packings else (0.0, math.inf)
            self._packings = kept
            return -kept[-1][1]
        if total <= 1:
            return worth
        piece = self._heaviest[critical]
        return worth - critical * min(omega, math.ceil((total - 1) / piece) * piece)


def infeasibility(
    weights: Sequence[float], amounts: Sequence[float], integral: bool, precision: float = 0.0
) -> Fault | None:
    """The first amount that is illegal or overfills, by more than the tolerance of a whole knapsack."""
    suspect = amounts and (
        sum(amounts) > VIOLATING or min(amounts) < -SLACK or max(map(sub, amounts, weights)) > SLACK
    )
    if not suspect and not (integral and any(compress(map(ne, amounts, weights), amounts))):
        return None
    used, slack = 0.0, 1.01 * (SLACK + rounding_error(precision, amounts))
    for position, (amount, weight) in enumerate(zip(amounts, weights, strict=False), 1):
        used += amount
        if abs(amount - nearest_legal(amount, weight, integral)) > slack * max(1, weight):
            return Fault("decision", position, "")
        if used > 1 + slack:
            return Fault("capacity", position, "")
    return None


def profit_of(setting: Setting, values: Sequence[float], amounts: Sequence[float]) -> float:
    forced = forced_sale(values[-1], sum(amounts, 0.0)) if setting.trading else 0.0
    return float(sum(map(mul, values, amounts)) + forced)


def infeasible_by(kind: str, weights: Sequence[float], amounts: Sequence[float], integral: bool) -> float:
    """The weight by which a run overfills, or by which its amounts are illegal in all."""
    if kind == "capacity":
        return max(accumulate(amounts), default=0.0) - 1
    pairs = zip(amounts, weights, strict=False)
    return sum(abs(x - nearest_legal(x, weight, integral)) for x, weight in pairs if x and x != weight)


def nearest_legal(amount: float, weight: float, integral: bool) -> float:
    return (weight if 2 * amount > weight else 0.0) if integral else min(max(amount, 0.0), weight)
