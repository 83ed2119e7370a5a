"""Scoring a trader's run, and in one pass what each prefix would score with the worst ending."""

import math
from fractions import Fraction
from heapq import heapreplace

from okpverify.model.numbers import Number
from okpverify.model.trades import best_revenue

from ..candidates.space import Space
from .float_runs import Floats
from .scores import TIE, Limit, WholeScorer

_STEPS_IN_THE_LEAST_PRICE = 2.0**40
"""Prices are rounded to whole numbers, on which the exact optimum is fast."""


class TradeScorer(WholeScorer):
    def __init__(self, space: Space, limit: Limit, precision: float = 0.0) -> None:
        super().__init__(space, limit, precision)
        self._problem = problem = space.setting.problem
        self._units, self._rate = float(problem.capacity), float(problem.in_floats.weight or 1)

    def _optimum(self, values: Floats, weights: Floats) -> tuple[float, float, float]:
        problem, scale = self._problem, _STEPS_IN_THE_LEAST_PRICE / self._space.low
        signed = problem.sense.sign * scale
        gains: list[Number] = [round(signed * price) for price in values]
        fee = Fraction(round(scale * float(self._space.setting.switching_cost or 0)))
        revenue = best_revenue(gains, problem.capacity, Fraction(problem.weight or 1), fee, problem.integral)
        best = problem.sense.worst_first(min(values), max(values))[1]
        return float(revenue) / signed, best, values.count(best) * self._rate / self._units

    def _find_peak(self, values: Floats, amounts: Floats) -> None:
        """With a switching cost the optimum of a prefix takes too long, so only the whole run counts."""
        space, units, rate, sign = self._space, self._units, self._rate, self._problem.sense.sign
        if space.setting.switching_cost:
            super()._find_peak(values, amounts)
            return
        lower, upper = (space.lower, space.upper) if space.promised else (0, math.inf)
        # The heap holds the gains of the steps that the optimum uses, at first those of the ending.
        heap = [sign * space.worst] * self._problem.least_length
        spare, worth, worst, best, ties = len(heap) - units / rate, sum(heap), space.worst, heap[0], len(heap)
        paid = fill = peak = 0.0
        bound = 1.0
        for length, (price, amount) in enumerate(zip(values, amounts, strict=True), 1):
            gain = sign * price
            if gain > heap[0]:
                worth += gain - heapreplace(heap, gain)
            elif not amount and gain < best:
                continue
            if gain >= best:
                best, ties = gain, ties + 1 if gain == best else 1
                bound = self._limit(ties * rate / units, price)
            paid, fill = paid + price * amount, fill + amount
            result = paid + worst * (units - fill) if fill < units else paid
            optimum = sign * rate * (worth - spare * heap[0])
            top, bottom = (optimum, result) if sign > 0 else (result, optimum)
            if top > peak * bound * bottom and bottom > 0 and lower <= sign * best <= upper:
                self._reach(top / bound / bottom, length, sign * best)
                peak = self.peak * TIE
