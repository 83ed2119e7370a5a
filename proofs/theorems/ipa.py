"""IPA, over any inner algorithm that is a-competitive on [lower, upper]."""

from typing import Any

from okpverify.algorithms.ipa import IPARule, ipa_over_zcl
from okpverify.algorithms.zcl import FractionalZCL, fractional_zcl

from ..kernel.contract import Contract, competitive, feasible
from ..kernel.proof import Clauses, Proof
from ..kernel.runs import ITEM, Packing, Run, any_run, show_ratio, show_reached, stated
from ..kernel.terms import all_of, implies
from .zcl import value_range


def ipa_ratio(proof: Proof, bound: str) -> None:
    lower, upper, a = proof.reals("lower upper a")
    proof.assume("an interval and an inner ratio", lower > 0, lower <= upper, a >= 1)
    proof.trust("critical-value")

    def track(run: Run, amount: Any) -> Packing:
        return run.tally.adding(ITEM.value, ITEM.weight) if ITEM.value > upper else run.tally

    def invariant(run: Run) -> Clauses:
        inner, (W, H) = run.state.inner, run.tally
        return {
            "the state holds the fill": all_of(run.state.filled == run.own.filled, feasible(inner), W >= 0),
            "the rival earns at most H and its profit inside the interval": all_of(
                run.rival.profit <= H + inner.rival.profit, inner.rival.filled <= run.rival.filled
            ),
            "the fill is (a z + W)/(a + 1), for the inner fill z": implies(
                W <= 1, (a + 1) * run.own.filled == a * inner.own.filled + W
            ),
            "the profit is (a A + H)/(a + 1), for the inner profit A": implies(
                W <= 1, (a + 1) * run.own.profit == a * inner.own.profit + H
            ),
        }

    rule = IPARule(lower, upper, Contract(proof, "inner", lower, upper), a)
    refused_below = implies(ITEM.value < lower, ITEM.rival == 0)
    end = any_run(proof, rule, allowed=refused_below, invariant=invariant, tally=Packing(), track=track)
    proof.assume("the weight above the interval is below 1", end.tally.filled < 1)
    proof.assume("the inner algorithm is a-competitive", competitive(end.state.inner, a))
    show_ratio(proof, end, bound, a=a)


def ipa_with_zcl(proof: Proof, bound: str, general_bound: str) -> None:
    lower, upper, alpha = value_range(proof, "lower upper")
    rule: Any = ipa_over_zcl(lower, upper)
    wiring = zip(
        (rule.lower, rule.upper, *rule.inner), (lower, upper, *fractional_zcl(lower, upper)), strict=True
    )
    proof.show(
        "the inner algorithm is ZCL on the interval, with a = 1 + ln(upper/lower)",
        isinstance(rule.inner, FractionalZCL),
        rule.inner_ratio == alpha,
        *(built == meant for built, meant in wiring),
    )
    proof.show(
        f"{general_bound} is then {bound}",
        stated(general_bound, a=alpha) == stated(bound, lower=lower, upper=upper),
    )
    show_reached(proof, "(lower, 1)", rule, lower, 1, bound, lower=lower, upper=upper)
