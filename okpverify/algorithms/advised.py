"""Selling with a predicted highest price, on the frontiers of Sun et al. (arXiv:2109.01556).

The rule sells just enough to keep its robustness if the price now falls to L for good. At the prediction it
sells, in one lump, what its consistency needs. No seller can keep both ratios with less, so they can be kept
together exactly when this rule does not run out.
"""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from okpverify.algorithms.frontier import rounded_up
from okpverify.algorithms.rule import top_up
from okpverify.algorithms.threshold import WholeUnitsRule, least_ratio, trade_ratio
from okpverify.model.errors import InputError
from okpverify.model.numbers import Number, ends, log, maximum, minimum
from okpverify.problems.problem import Sense
from okpverify.problems.setting import Span


def climb(L: Number, robustness: Number, start: Number, end: Number) -> Number:
    """The share that robustness sells while the price rises from `start` to `end`."""
    return log((end - L) / (start - L)) / robustness if end > start else 0 * L


class AdvisedRule(NamedTuple):
    units: Number
    L: Number
    robustness: Number
    prediction: Number
    sold: Number
    """The share that is sold once the prediction has been reached."""
    covered: Number
    """What that share has earned keeps the robustness up to this price."""

    def start(self, zero: Number) -> Number:
        return zero

    def step(self, state: Number, value: Number, weight: Number) -> tuple[Number, Number]:
        return top_up(state, self.units * minimum(1, self.share_at(value)), weight)

    def share_at(self, price: Number) -> Number:
        if price < self.prediction:
            return climb(self.L, self.robustness, self.robustness * self.L, price)
        return self.sold + climb(self.L, self.robustness, self.covered, price)


def one_way_rule(
    units: Number, L: Number, U: Number, prediction: Number, consistency: Number, robustness: Number
) -> AdvisedRule:
    prediction = minimum(maximum(prediction, L), U)
    sold, held = climb(L, robustness, robustness * L, prediction), maximum(L, prediction / consistency)
    if held > L:
        sold = sold + (held - maximum(L, prediction / robustness)) / (prediction - L)
    return AdvisedRule(units, L, robustness, prediction, sold, robustness * held)


def reservation_price(L: Number, U: Number, prediction: Number, robustness: Number) -> Number:
    """The price nearest to the prediction at which selling everything keeps the robustness."""
    return minimum(maximum(prediction, U / robustness), robustness * L)


def one_max_rule(
    units: Number, L: Number, U: Number, prediction: Number, robustness: Number
) -> WholeUnitsRule:
    one = 1 + 0 * L
    return WholeUnitsRule(units, L, one, reservation_price(L, U, prediction, robustness) - L, one, 0 * L)


class SellingFrontier(NamedTuple):
    """Which pairs of consistency and robustness a seller can keep. U is the worst prediction."""

    span: Span
    prediction: Fraction
    whole: bool
    """Whether everything is sold at one price, as in one-max search."""

    def allows(self, consistency: Fraction, robustness: Fraction) -> bool:
        L, U = self.span
        if not self.whole:
            rule = one_way_rule(1, L, U, self.prediction, min(consistency, robustness), robustness)
            return ends(rule.share_at(U))[1] <= 1
        highest = min(max(self.prediction, L), U)
        asked = reservation_price(L, U, highest, robustness)
        return bool(robustness * asked >= U and highest <= consistency * (asked if asked <= highest else L))

    def binding(self, robustness: Fraction | None) -> Fraction:
        """Every seller keeps U/L, so a greater robustness, or none, comes to that."""
        widest = self.span[1] / self.span[0]
        return widest if robustness is None else min(robustness, widest)

    @lru_cache(maxsize=256)  # noqa: B019
    def consistency(self, robustness: Fraction | None) -> Fraction:
        """The least at this robustness, rounded up."""
        kept = self.binding(robustness)
        if kept < 1 or (kept == 1 and self.span[0] < self.span[1]) or not self.allows(kept, kept):
            least = trade_ratio(Sense.MAXIMISE, self.span, 1 if self.whole else None)
            raise InputError(
                f"robustness {float(kept):g} is unreachable; the least reachable is {rounded_up(least)}"
            )
        return least_ratio(lambda ratio: self.allows(ratio, kept), kept)

    def robustness(self, consistency: Fraction) -> Fraction:
        """The least at this consistency, rounded up."""
        if consistency < 1:
            raise InputError(f"consistency {float(consistency):g} is unreachable; the least reachable is 1")
        return least_ratio(lambda ratio: ratio > 1 and self.allows(consistency, ratio), self.binding(None))
