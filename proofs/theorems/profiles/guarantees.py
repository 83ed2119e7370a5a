"""Pursuit keeps every profile whose chains fit, for any number of items."""

from ...kernel.knapsack import VALID, values_from, values_up_to, weight_above
from ...kernel.profiles import IN_RANGE, SHARE, earns_its_profile, profile_pursuit
from ...kernel.statements import CRITICAL, OPTIMUM, feasible
from ...kernel.terms import all_of, empty
from ...tactics.proof import Clauses, Proof, after, lemma
from ...tactics.runs import state_of
from ..optimum import LEVEL, best_at, excess, levels_are_ordered, optimum_at_critical_value, weights_add_up
from .backing import nothing_needs_backing
from .heap import (
    PUSHED,
    accounts_for,
    less_is_accounted_for,
    pushing,
    pushing_keeps_the_account,
    the_lowest_segment_tells,
    the_share_is_held,
    totals,
    what_is_accounted_for_fits,
)
from .hypotheses import NOT_NEGATIVE, L, U, can_be_kept
from .loop import after_rounds, first_heap, is_the_top_unit, the_loop

_GIVEN = all_of(VALID, values_from(L), values_up_to(U), weight_above(LEVEL) < 1)


def _invariant() -> Clauses:
    run, heap = profile_pursuit().run, first_heap()
    return {
        "the state holds the fill": all_of(run.feasible, state_of(run).filled == run.fill, run.fill <= 1),
        "the heap is the top unit of the weight offered": is_the_top_unit(heap),
        "it misses nothing above the critical value": totals(heap).excess == excess(LEVEL),
        "the profit is what the segments hold": run.profit == totals(heap).held,
        "the fill is accounted for": accounts_for(heap, run.fill),
    }


def _one_item(proof: Proof) -> None:
    run, end = profile_pursuit().run, after_rounds(first_heap())
    (merged, cost), later = end.purchase, after(run.fill)
    added = {f"added.{name}": part for name, part in merged._asdict().items()}
    pushed = PUSHED.at(segments=end.heap, **added)
    proof.use(the_loop())
    proof.use(the_lowest_segment_tells(), segments=end.heap)
    proof.recall(pushing(), segments=end.heap, **added)
    proof.use(pushing_keeps_the_account(), segments=end.heap, fill=run.fill + cost, **added)
    proof.recall(what_is_accounted_for_fits(), segments=pushed, fill=run.fill + cost)
    proof.have("the cost fits", run.fill + cost <= 1)
    proof.have("so it is what the rule takes", run.amount == cost)
    proof.hide(run.amount)
    _, others = proof.witnesses(accounts_for(end.heap.then(*merged), run.fill + cost))
    for heap, fill in ((pushed, run.fill + cost), (end.heap, others)):
        proof.use(less_is_accounted_for(), segments=heap, fill=fill, less=later)


@lemma
def _the_rule_keeps_up(proof: Proof) -> None:
    proof.assume(can_be_kept(), L <= LEVEL)
    invariant = _invariant()
    proof.recall(weights_add_up())
    proof.use(nothing_needs_backing(), old=0)
    proof.instance(invariant["the fill is accounted for"].at(items=empty(2)), 0, 0)
    with proof.induction(invariant, given=_GIVEN):
        _one_item(proof)
    proof.assume(_GIVEN)
    proof.have("so here", *invariant.values())


@lemma
def pursuit_keeps_the_profile(proof: Proof) -> None:
    algorithm, heap, share = profile_pursuit(), first_heap(), SHARE(CRITICAL)
    goals = feasible(algorithm, IN_RANGE).formula, earns_its_profile(algorithm)
    proof.assume(can_be_kept(), NOT_NEGATIVE)
    with proof.showing("it is feasible", goals[0]):
        proof.use(levels_are_ordered(), low=U, high=U)
        proof.use(_the_rule_keeps_up(), level=U)
    with proof.showing("it earns its share", goals[1], tightened=True):
        proof.use(_the_rule_keeps_up(), level=CRITICAL)
        proof.use(the_share_is_held(), segments=heap, level=CRITICAL)
        proof.use(optimum_at_critical_value())
        proof.instance(NOT_NEGATIVE, CRITICAL)
        best = best_at(CRITICAL)
        reason = all_of(share >= 0, OPTIMUM <= best, share * best <= algorithm.run.profit)
        proof.because(
            "the heap holds that share", reason, share * OPTIMUM <= algorithm.run.profit, hiding=[best]
        )
    proof.have("both", *goals)
