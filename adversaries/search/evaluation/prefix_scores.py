"""Scoring every prefix of a run in one pass, where the optimum takes the highest values first."""

import copy
import math
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import Self

from ..candidates.space import Space
from .scores import TIE, VIOLATING, Limit, Scorer, WholeScorer
from .trade_scores import TradeScorer

_MAX_PACKINGS = 40
_TIE_MARGIN = 1e-3
"""The weight left out at a forgiven tie, so that the rest of an instance outweighs its sliver there."""


def scorer_for(space: Space, limit: Limit, precision: float = 0.0) -> Scorer:
    problem = space.setting.problem
    kind = TradeScorer if problem.has_deadline else PrefixScorer if problem.is_packing else WholeScorer
    return kind(space, limit, precision)


class PrefixScorer(Scorer):
    def __init__(self, space: Space, limit: Limit, precision: float = 0.0) -> None:
        super().__init__(space, limit, precision)
        problem = space.setting.problem
        self._forgives = space.untied.prediction and space.promised and space.lower == space.upper
        self._correct = (space.lower, space.upper) if space.promised else (0, math.inf)
        self._whole = _WholeItems() if problem.packs_whole_items else None
        # The weight by value of the items that the fractional optimum uses, and a heap of those values.
        self._held: dict[float, float] = {}
        self._heap: list[float] = []
        self._weight = self._worth = 0.0

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin._held, twin._heap = dict(self._held), list(self._heap)
        twin._whole = self._whole and self._whole.copy()
        return twin

    def feed(self, values: Sequence[float], weights: Sequence[float], amounts: Sequence[float]) -> None:
        # The inner loop of every search, hence the local variables.
        held, heap, whole, (lower, upper) = self._held, self._heap, self._whole, self._correct
        total, worth, profit, optimum = self._weight, self._worth, self.denominator, self.numerator
        length, critical, bound = self.length, self.critical, self.bound
        limit, peak, omega, scored, scored_at = self._limit, self.peak * TIE, 0.0, -1.0, -1.0
        forgives = self._forgives
        for value, weight, amount in zip(values, weights, amounts, strict=True):
            length += 1
            if amount:
                profit += value * amount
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
                if omega != scored or critical != scored_at:
                    bound, scored, scored_at = limit(omega, critical), omega, critical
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
                self.peak_length, self.peak_critical, peak = length, critical, self.peak * TIE
                if self.peak > VIOLATING + self._drift * (length + 1) and not self.violating_length:
                    self.violating_length = length
        self._weight, self._worth, self.denominator, self.numerator = total, worth, profit, optimum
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
