"""IPA, Theorem 3.4 and Corollary 3.5, over any inner algorithm that is a-competitive on [lower, upper]."""

from ..kernel.amounts import INSIDE
from ..kernel.knapsack import (
    VALID,
    VALUE,
    WEIGHT,
    Run,
    at,
    total,
    values_from,
    values_up_to,
    weight_above,
    weight_at,
)
from ..kernel.statements import (
    CRITICAL,
    Algorithm,
    Inputs,
    any_algorithm,
    called,
    competitive,
    feasible,
    meets,
)
from ..kernel.terms import Term, all_of, ascending, implies, real, term, where
from ..tactics.proof import Proof, after, lemma, reals
from ..tactics.runs import linked, rule_of, state_of
from . import zcl
from .guarantees import restate, tight_on_one_item
from .limits import logarithm_of_a_range
from .optimum import (
    best_at,
    excess,
    greedy_packing,
    levels_are_ordered,
    optimum_at_critical_value,
    relax,
    weight_from,
)

lower, upper = reals("lower upper")
BOUND = "2 + ln(upper/lower)"
CORRECT, WITHIN = Inputs(critical=("lower", "upper")), Inputs("lower", "upper")
W, H = weight_above(upper), total("profit_above", where(VALUE > upper, VALUE * WEIGHT, 0))


def ipa() -> Algorithm:
    return called("IPA(lower, upper)")


def ipa_over_any() -> Algorithm:
    return called("IPA(lower, upper, inner=A, inner_ratio=a)")


@lemma
def inside_is_in_range(proof: Proof) -> None:
    in_range = all_of(VALID, values_from(lower), values_up_to(upper))
    proof.by_induction("as the inner algorithm needs", at(in_range, items=INSIDE), given=VALID)


@lemma
def _inner_optimum(proof: Proof) -> None:
    """The optimum takes all that lies above the interval, and a packing of the items inside it."""
    p = CRITICAL
    proof.assume(ascending(lower, p, upper))
    split = all_of(
        weight_at(p).at(items=INSIDE) == weight_at(p),
        weight_above(p).at(items=INSIDE) == weight_above(p) - W,
        excess(p).at(items=INSIDE) == excess(p) - (H - p * W),
    )
    proof.by_induction("the interval splits what lies above the critical value", split)


@lemma
def ipa_keeps_pace(proof: Proof, run: Run, inner: Run) -> None:
    rule, state, inside = rule_of(run), state_of(run), at(inner._replace(state=None, loops=()), items=INSIDE)
    a = rule.inner_ratio
    proof.assume(lower <= upper, a >= 1)
    proof.hide(a)
    invariant = {
        "the state holds the fill": all_of(
            run.feasible, state.filled == run.fill, run.fill <= 1, ascending(0, inside.fill, 1), W >= 0
        ),
        "the fill is (a z + W)/(a + 1), for the inner fill z": implies(
            W <= 1, (a + 1) * run.fill == a * inside.fill + W
        ),
        "the profit is (a A + H)/(a + 1), for the inner profit A": implies(
            W <= 1, (a + 1) * run.profit == a * inside.profit + H
        ),
    }
    links = linked(rule.inner, state.inner, inner, INSIDE)
    with proof.induction(invariant, given=VALID & inside.feasible, links=links) as equations:
        proof.hide(inside.amount)
        asked = where(VALUE < lower, 0, where(VALUE > upper, WEIGHT, a * inside.amount))
        fair = ((a + 1) * run.amount == asked.minimum((a + 1) * (1 - run.fill))) | (VALUE < lower) & (
            run.amount == 0
        )
        proof.have("the amount", fair, after(state.filled) == after(run.fill), rewriting=equations)
        proof.have("it fits", after(run.feasible), rewriting=equations)
        proof.hide(run.amount, after(state.filled), after(run.feasible))


@lemma
def ipa_guarantees(proof: Proof, algorithm: Algorithm, inner: Algorithm) -> None:
    a: Term = rule_of(algorithm.run).inner_ratio
    is_feasible, has_ratio = feasible(inner, WITHIN).formula, competitive(inner, a, WITHIN).formula
    proof.assume(lower > 0, lower <= upper, a >= 1, is_feasible)
    proof.hide(a)
    proof.use(inside_is_in_range())
    proof.use(ipa_keeps_pace(algorithm.run, inner.run))
    proof.instance(is_feasible, INSIDE, 0, 0)
    with proof.showing("for any interval", feasible(algorithm).formula):
        pass
    fits = proof.facts[-1]
    proof.assume(has_ratio)
    with proof.showing(
        "the ratio is at most a + 1", competitive(algorithm, a + 1, CORRECT).formula, tightened=True
    ):
        p = CRITICAL
        proof.use(optimum_at_critical_value())
        proof.use(_inner_optimum())
        proof.use(levels_are_ordered(), low=p, high=upper)
        part = weight_from(p).minimum(1) - weight_above(p)
        proof.use(greedy_packing(), items=INSIDE, level=p, part=part)
        room = weight_above(p).at(items=INSIDE) + part
        relax(proof, INSIDE, (excess(p).at(items=INSIDE) + p * room, room, False), (best_at(p) - H, 1, False))
        proof.instance(has_ratio, INSIDE, 0, best_at(p) - H)
    proof.have("both", fits.conclusion, proof.facts[-1].conclusion)


@lemma
def ipa_ratio_over_any(proof: Proof) -> None:
    proof.assume(lower > 0, lower <= upper, real("a") >= 1)
    with proof.suppose(meets(any_algorithm(), "a", WITHIN).formula):
        proof.use(ipa_guarantees(ipa_over_any(), any_algorithm()))


@lemma
def ipa_ratio(proof: Proof) -> None:
    inner, interval = called("ZCL(lower, upper)"), {"L": lower, "U": upper}
    proof.assume(lower > 0, lower <= upper)
    for used in (logarithm_of_a_range(), zcl.zcl_feasibility(), zcl.zcl_ratio()):
        proof.use(used, **interval)
    restate(proof, "ZCL is feasible on the interval", feasible(inner, WITHIN).formula)
    proof.use(ipa_guarantees(ipa(), inner))
    restate(
        proof,
        "a + 1 is 2 + ln(upper/lower)",
        feasible(ipa()).formula & competitive(ipa(), BOUND, CORRECT).formula,
    )


@lemma
def ipa_tightness(proof: Proof) -> None:
    proof.assume(lower > 0, lower <= upper)
    proof.use(logarithm_of_a_range(), L=lower, U=upper)
    tight_on_one_item(proof, ipa(), BOUND, CORRECT, lower, term(1))
