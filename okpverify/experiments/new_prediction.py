"""Giving a built rule another prediction, in floats and in the Python that numba compiles.

The catalogue builds a rule in exact arithmetic, which takes far longer than a compiled run of it.
"""

from functools import singledispatch

from okpverify.algorithms.fr2int import Fr2IntRule
from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.ipa import IPARule, ipa_over_zcl
from okpverify.algorithms.mix import MIXRule
from okpverify.algorithms.pp_a import PPaRule
from okpverify.algorithms.pp_b import PPbRule
from okpverify.algorithms.pp_n import PPnRule
from okpverify.algorithms.pursuit import PursuitRule
from okpverify.algorithms.rule import Rule

LOAD_TOLERANCE = 1e-14


@singledispatch
def with_prediction(rule: Rule, lower: float, upper: float) -> Rule:
    """Returns the rule for another prediction within the range. A rule that takes none stays as it is."""
    return rule


@with_prediction.register
def _pp_n(rule: PPnRule, lower: float, upper: float) -> Rule:
    return PPnRule(lower, rule.strict)


@with_prediction.register
def _pp_b(rule: PPbRule, lower: float, upper: float) -> Rule:
    return PPbRule(lower)


@with_prediction.register
def _pp_a(rule: PPaRule, lower: float, upper: float) -> Rule:
    return PPaRule(lower)


@with_prediction.register
def _ipa(rule: IPARule, lower: float, upper: float) -> Rule:
    return ipa_over_zcl(lower, upper)


@with_prediction.register
def _mix(rule: MIXRule, lower: float, upper: float) -> Rule:
    return MIXRule(rule.trust, with_prediction(rule.trusting, lower, upper), rule.robust)


@with_prediction.register
def _fr2int(rule: Fr2IntRule, lower: float, upper: float) -> Rule:
    return Fr2IntRule(
        rule.L, rule.U, rule.base, rule.last_bin, rule.share, with_prediction(rule.inner, lower, upper)
    )


@with_prediction.register
def _pursuit(rule: PursuitRule, lower: float, upper: float) -> Rule:
    return PursuitRule(best_targets(rule.targets, lower, upper), rule.eager)


def best_targets(targets: Targets, lower: float, upper: float) -> Targets:
    """Finds the best consistent share for this prediction, by secant steps from above on the convex load."""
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
