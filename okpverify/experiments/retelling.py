"""Giving a built rule another prediction, in floats and in the Python that numba compiles.

The catalogue builds a rule in exact arithmetic, which takes far longer than a compiled run of it.
"""

from functools import singledispatch

from okpverify.algorithms.fr2int import Rounding
from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.ipa import IntervalSplit, ipa_over_zcl
from okpverify.algorithms.mix import Blend
from okpverify.algorithms.pp_a import AdaptivePoint
from okpverify.algorithms.pp_b import BasicPoint
from okpverify.algorithms.pp_n import NaivePoint
from okpverify.algorithms.pursuit import Chase
from okpverify.algorithms.rule import Rule

LOAD_TOLERANCE = 1e-14


@singledispatch
def retold(rule: Rule, lower: float, upper: float) -> Rule:
    """The rule for a prediction within the range. Those that take none stay as they are."""
    return rule


@retold.register
def _pp_n(rule: NaivePoint, lower: float, upper: float) -> Rule:
    return NaivePoint(lower, rule.strict)


@retold.register
def _pp_b(rule: BasicPoint, lower: float, upper: float) -> Rule:
    return BasicPoint(lower)


@retold.register
def _pp_a(rule: AdaptivePoint, lower: float, upper: float) -> Rule:
    return AdaptivePoint(lower)


@retold.register
def _ipa(rule: IntervalSplit, lower: float, upper: float) -> Rule:
    return ipa_over_zcl(lower, upper)


@retold.register
def _mix(rule: Blend, lower: float, upper: float) -> Rule:
    return Blend(rule.trust, retold(rule.trusting, lower, upper), rule.robust)


@retold.register
def _fr2int(rule: Rounding, lower: float, upper: float) -> Rule:
    return Rounding(rule.L, rule.U, rule.base, rule.last_bin, rule.share, retold(rule.inner, lower, upper))


@retold.register
def _pursuit(rule: Chase, lower: float, upper: float) -> Rule:
    return Chase(best_targets(rule.targets, lower, upper), rule.eager)


def best_targets(targets: Targets, lower: float, upper: float) -> Targets:
    """The load is convex and rising in the consistent share, so secant steps from above descend to 1."""
    L, U, robust = targets.L, targets.U, targets.robust_share
    before, share = 2.0, 1.0
    excess_before = Targets(L, U, lower, upper, before, robust).load() - 1
    while True:
        best = Targets(L, U, lower, upper, share, robust)
        excess = best.load() - 1
        if not LOAD_TOLERANCE < excess < excess_before:
            return best
        step = excess * (before - share) / (excess_before - excess)
        before, excess_before, share = share, excess, share - step
