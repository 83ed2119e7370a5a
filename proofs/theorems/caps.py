"""Under a correct prediction, the shipped rules' caps at the capacity never bind."""

from ..kernel.amounts import INSIDE, always_takes, ignores_the_room, pseudocode, takes, with_room
from ..kernel.knapsack import ITEMS, VALID, values_from, values_up_to
from ..kernel.statements import CRITICAL, Algorithm, any_algorithm, called, feasible
from ..kernel.terms import all_of, implies, term
from ..tactics.proof import TIGHTER, Proof, after, lemma
from ..tactics.runs import rule_of, state_of
from . import ipa, mix, point_prediction, pp_a, zcl
from .fr2int.bins import SPARE, assume_bins
from .fr2int.guarantees import fr2int_over_any
from .fr2int.invariant import fr2int_keeps_up
from .guarantees import apply_all, restate
from .limits import logarithm_of_a_range
from .optimum import levels_are_ordered, listed
from .point_prediction import CORRECT, W, p
from .pursuit.guarantees import plain_pursuit_has_room
from .pursuit.optimal import assume_targets, show_load_fits, targets_of

Cases = tuple[str, ...]


@lemma
def point_rule_is_uncapped(proof: Proof, call: str, cases: Cases) -> None:
    algorithm = called(call)
    run, (amount, _) = algorithm.run, pseudocode(algorithm, cases)
    c, adaptive = state_of(run).critical, call == pp_a.pp_a().title
    proof.assume(p > 0)
    invariant = {
        "the state is in order": point_prediction.in_order(run) & (W >= 0),
        "the fill keeps pace": implies(W <= 1, run.fill * (1 + c if adaptive else 2) == c + W),
        "it has taken the printed amounts": implies(W <= 1, always_takes(run, amount)),
    }
    with proof.induction(invariant, given=VALID):
        fits, beyond = (implies(after(W) * most <= 1, run.amount == amount) for most in (1, TIGHTER))
        proof.have("the printed amount fits while the weight above p is at most 1", fits, twin=beyond)
    with proof.showing("as it is under a correct prediction", takes(algorithm, CORRECT, cases).formula):
        proof.use(levels_are_ordered(), low=CRITICAL, high=p)


@lemma
def cap_binds(proof: Proof, call: str, cases: Cases, correct: bool) -> None:
    """Shows that a cap binds: under a correct prediction if `correct`, and otherwise under a low one."""
    items = [(p, 1), (2 * p, term(1) / 2)] if correct else [(2 * p, 1)] * 3
    uncapped = takes(called(call), CORRECT if correct else CORRECT._replace(critical=None), cases).formula
    proof.assume(p > 0)
    proof.instance(uncapped, listed(items), p, 0)
    proof.have("the last item gets less", ~uncapped)


@lemma
def ipa_is_uncapped(proof: Proof, over_any: bool, cases: Cases) -> None:
    algorithm, lower, upper = ipa.ipa_over_any() if over_any else ipa.ipa(), ipa.lower, ipa.upper
    inner = any_algorithm() if over_any else called("ZCL(lower, upper)")
    run, (amount, _) = algorithm.run, pseudocode(algorithm, cases, (inner,), True)
    a, is_feasible = rule_of(run).inner_ratio, feasible(inner, ipa.WITHIN).formula
    proof.assume(lower > 0, lower <= upper)
    if over_any:
        proof.assume(a >= 1, is_feasible)
    else:
        for used in (logarithm_of_a_range(), zcl.zcl_feasibility()):
            proof.use(used, L=lower, U=upper)
        restate(proof, "ZCL is feasible on the interval", is_feasible)
    pace = ipa.ipa_keeps_pace(run, inner.run)
    proof.have("the inner ratio is at least 1", a >= 1)
    given = all_of(VALID, inner.run.feasible.at(items=INSIDE), ipa.W <= 1)
    with proof.induction({"it has taken the printed amounts": always_takes(run, amount)}, given=given):
        proof.hide(run.amount, inner.run.amount.at(items=INSIDE))
        proof.use(pace)
        proof.use(pace, items=after(ITEMS))
    with proof.showing(
        "as it does under a correct prediction", takes(algorithm, ipa.CORRECT, cases, (inner,), True).formula
    ):
        proof.use(ipa.inside_is_in_range())
        proof.instance(is_feasible, INSIDE, 0, 0)
        proof.use(levels_are_ordered(), low=CRITICAL, high=upper)


@lemma
def mix_is_uncapped(proof: Proof, call: str, inner: Algorithm, cases: Cases) -> None:
    """Shows that neither of MIX's caps binds: at the item's weight, or at an inner object's capacity."""
    algorithm, others = called(call), (inner, zcl.zcl())
    run, (amount, _) = algorithm.run, pseudocode(algorithm, cases, others)
    zcl.assume_range(proof)
    proof.assume(mix.trust >= 0, mix.trust <= 1, feasible(inner, zcl.IN_RANGE).formula)
    proof.use(zcl.zcl_feasibility())
    blend, given = mix.mix_is_a_blend(run, inner.run), all_of(VALID, *(one.run.feasible for one in others))
    with proof.induction({"it has taken the blend": always_takes(run, amount)}, given=given):
        proof.hide(run.amount, *(one.run.amount for one in others))
        proof.use(blend)
        proof.use(blend, items=after(ITEMS))
    with proof.showing("under any prediction", takes(algorithm, zcl.IN_RANGE, cases, others).formula):
        apply_all(proof)


@lemma
def mix_over_shipped_is_uncapped(proof: Proof, call: str, inner_call: str, cases: Cases) -> None:
    inner = called(inner_call)
    zcl.assume_range(proof)
    proof.assume(mix.trust >= 0, mix.trust <= 1, p > 0, ipa.lower > 0, ipa.lower <= ipa.upper)
    proof.use(ipa.ipa_ratio() if inner_call.startswith("IPA") else point_prediction.point_feasibility(inner))
    restate(proof, "the inner algorithm is feasible", feasible(inner, zcl.IN_RANGE).formula)
    proof.use(mix_is_uncapped(call, inner, cases))


@lemma
def fr2int_is_uncapped(proof: Proof) -> None:
    algorithm, inner = fr2int_over_any(), any_algorithm()
    assume_bins(proof)
    proof.assume(zcl.EPSILON > 0, SPARE > 0, feasible(inner, zcl.SMALL).formula)
    proof.use(fr2int_keeps_up(algorithm.run, inner.run, (with_room(algorithm.run),)))
    restate(proof, "a bin that is behind has room", ignores_the_room(algorithm, zcl.SMALL).formula)


@lemma
def pursuit_is_uncapped(proof: Proof, call: str) -> None:
    algorithm = called(call)
    assume_targets(proof)
    show_load_fits(proof, algorithm.run)
    run, flags = algorithm.run, {"level": zcl.L, "hopeful": False, "none_below": False}
    given = all_of(VALID, values_from(zcl.L), values_up_to(zcl.U))
    with proof.induction({"the room has never mattered": always_takes(run, with_room(run))}, given=given):
        proof.hide(run.amount, with_room(run))
        proof.use(plain_pursuit_has_room(), **flags, **targets_of(run))
    restate(proof, "under any prediction", ignores_the_room(algorithm, zcl.IN_RANGE).formula)
