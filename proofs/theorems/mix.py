"""MIX, over any trusting algorithm that is c-consistent and any robust one that is alpha-competitive."""

from typing import Any

from okpverify.algorithms.mix import MIXRule
from okpverify.algorithms.pp_b import PPbRule
from okpverify.algorithms.zcl import fractional_zcl

from ..kernel.contract import Contract, competitive, feasible, saw_everything, track_offered
from ..kernel.proof import Clauses, Proof
from ..kernel.runs import ITEM, Packing, Run, any_run, show_ratio, show_reached, stated
from ..kernel.terms import all_of, ascending
from .zcl import value_range


def _blended_run(proof: Proof) -> tuple[Run, dict[str, Any]]:
    L, U, trust, c, alpha = proof.reals("L U trust c alpha")
    proof.assume("a range, a trust and two ratios", L > 0, L <= U, ascending(0, trust, 1), c >= 1, alpha >= 1)

    def invariant(run: Run) -> Clauses:
        bold, careful = run.state
        return {
            "both algorithms are feasible and saw every item": all_of(
                *(feasible(inner) & saw_everything(inner, run.rival, run.tally) for inner in run.state)
            ),
            "the fill is the blend of theirs": run.own.filled
            == trust * bold.own.filled + (1 - trust) * careful.own.filled,
            "the profit is the blend of theirs": run.own.profit
            == trust * bold.own.profit + (1 - trust) * careful.own.profit,
        }

    rule = MIXRule(trust, Contract(proof, "trusting", L, U), Contract(proof, "robust", L, U))
    in_range = ascending(L, ITEM.value, U)
    end = any_run(proof, rule, allowed=in_range, invariant=invariant, tally=Packing(), track=track_offered)
    proof.assume("the robust algorithm is alpha-competitive", competitive(end.state.robust, alpha))
    return end, {"trust": trust, "c": c, "alpha": alpha}


def mix_ratios(proof: Proof, consistency: str, robustness: str, *, from_zero: bool) -> None:
    end, ratios = _blended_run(proof)
    trust = ratios["trust"]
    proof.assume("the trust is short of 1", trust < 1, trust >= 0 if from_zero else trust > 0)
    show_ratio(proof, end, robustness, **ratios)
    proof.assume("the trusting algorithm is c-competitive", competitive(end.state.trusting, ratios["c"]))
    show_ratio(proof, end, consistency, **ratios)


def mix_tight(proof: Proof, consistency: str, robustness: str) -> None:
    L, U, alpha = value_range(proof)
    trust = proof.real("trust")
    proof.assume("some trust, short of 1", trust >= 0, trust < 1)
    for prediction, told, bound in ((L, "L", consistency), (2 * L, "2 L", robustness)):
        rule = MIXRule(trust, PPbRule(prediction), fractional_zcl(L, U))
        show_reached(
            proof, f"(L, 1), under prediction {told},", rule, L, 1, bound, trust=trust, c=2, alpha=alpha
        )


def mix_beats_additive_bound(proof: Proof, consistency: str, robustness: str, printed: str) -> None:
    """At consistency 2/share, MIX over PP-b beats the printed bound by the same gap for all alpha."""
    share, alpha = proof.reals("share alpha")
    proof.assume("a consistency 2/share between 2 and alpha", share > 0, share < 1, share * alpha >= 2)
    trust = (share * alpha - 2) / (alpha - 2)
    proof.have("the trust (share alpha - 2)/(alpha - 2) is valid", trust >= 0, trust < 1)
    ratios = {"trust": trust, "c": 2, "alpha": alpha}
    proof.show("MIX is then 2/share-consistent", stated(consistency, **ratios) == 2 / share)
    gap = stated(printed, alpha=alpha, share=share) - stated(robustness, **ratios)
    proof.show(
        "its robustness is 2/(1 - share) below the printed bound",
        gap == 2 / (1 - share),
        gap > 2,
        twin=gap > 3,
    )
