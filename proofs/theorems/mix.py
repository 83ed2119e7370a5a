"""MIX, Theorem 4.1, its sharp form, and the two errata that it decides."""

from okpverify.algorithms.ipa import IPARule
from okpverify.algorithms.pp_a import PPaRule

from ..kernel.knapsack import VALID, Run, at
from ..kernel.statements import (
    OPTIMUM,
    Algorithm,
    Inputs,
    any_algorithm,
    called,
    competitive,
    feasible,
    meets,
    parsed,
)
from ..kernel.terms import Formula, Term, all_of, ascending, real, term
from ..kernel.theorem import Theorem
from ..tactics.proof import Proof, after, lemma
from ..tactics.runs import linked, rule_of, state_of
from .guarantees import apply_all, restate, tight_on_one_item
from .ipa import ipa, ipa_ratio
from .limits import logarithm_of_a_range
from .optimum import feasible_runs_are_bounded, listed
from .point_prediction import p
from .pp_a import pp_a, pp_a_feasibility, pp_a_ratio
from .pp_b import pp_b, pp_b_feasibility, pp_b_ratio
from .zcl import ALPHA, IN_RANGE, L, alpha, assume_range, zcl, zcl_feasibility, zcl_ratio

trust = real("trust")
SHARP = f"1/(trust/c + (1 - trust)/({ALPHA}))"
ROBUSTNESS = f"({ALPHA})/(1 - trust)"


def mix_over_pp_b() -> Algorithm:
    return called("MIX(L, U, prediction=prediction, trust=trust, inner='pp-b')")


@lemma
def mix_is_a_blend(proof: Proof, run: Run, bold: Run) -> None:
    rule, state, careful = rule_of(run), state_of(run), zcl().run
    proof.assume(ascending(0, trust, 1))

    def is_blend(name: str) -> Formula:
        return getattr(run, name) == trust * getattr(bold, name) + (1 - trust) * getattr(careful, name)

    invariant = {
        "the fill is the blend of theirs": is_blend("fill") & run.feasible,
        "so is the profit": is_blend("profit"),
    }
    links = linked(rule.trusting, state.trusting, bold) & linked(rule.robust, state.robust, careful)
    with proof.induction(
        invariant, given=all_of(VALID, bold.feasible, careful.feasible), links=links
    ) as equations:
        proof.hide(bold.amount, careful.amount)
        proof.have("so is the amount", is_blend("amount"), after(run.feasible), rewriting=equations)
        proof.hide(run.amount, after(run.feasible))


@lemma
def mix_guarantees(proof: Proof, algorithm: Algorithm, inner: Algorithm, correct: Inputs, c: Term) -> None:
    """Shows feasibility, robustness and sharp consistency, for an inner ratio c on the `correct` inputs."""
    run, bold, careful = algorithm.run, inner.run, zcl().run
    assume_range(proof)
    proof.assume(ascending(0, trust, 1), feasible(inner, IN_RANGE).formula)
    proof.have("alpha is at least 1", alpha >= 1)
    proof.hide(c, alpha)
    for used in (
        zcl_feasibility(),
        zcl_ratio(),
        mix_is_a_blend(run, bold),
        *map(feasible_runs_are_bounded, (bold, careful)),
    ):
        proof.use(used)
    blend = run.profit == trust * bold.profit + (1 - trust) * careful.profit
    shown = [restate(proof, "it is feasible", feasible(algorithm, IN_RANGE).formula)]
    with (
        proof.suppose(trust < 1),
        proof.showing("it is robust", competitive(algorithm, ROBUSTNESS, IN_RANGE).formula, tightened=True),
    ):
        apply_all(proof)
    shown.append(proof.facts[-1])
    sharp = parsed(SHARP).at(c=c)
    with proof.suppose(correct.each(c > 0), competitive(inner, c, correct).formula):
        with proof.showing("it is consistent", competitive(algorithm, sharp, correct).formula):
            apply_all(proof)
            earned = all_of(blend, OPTIMUM <= c * bold.profit, OPTIMUM <= alpha * careful.profit)
            proof.because(
                "each part earns its share",
                all_of(earned, ascending(0, trust, 1), c > 0, alpha > 0),
                OPTIMUM <= sharp * run.profit,
            )
    proof.have("all three", *(one.conclusion for one in (*shown, proof.facts[-1])))


@lemma
def mix_over_any(proof: Proof, paper: bool) -> None:
    """Shows MIX's bounds over any algorithm, with the `paper`'s consistency c/trust or else the sharp one."""
    algorithm, inner, c = called("MIX(L, U, trust=trust, inner=A)"), any_algorithm(), real("c")
    correct = IN_RANGE._replace(critical=("lower", "upper"))
    assume_range(proof)
    proof.assume(trust > 0 if paper else trust >= 0, trust < 1, c >= 1, feasible(inner, IN_RANGE).formula)
    restate(proof, "c is positive", correct.each(c > 0))
    proof.use(mix_guarantees(algorithm, inner, correct, c))
    with proof.suppose(competitive(inner, c, correct).formula):
        proof.have("it is consistent", competitive(algorithm, parsed(SHARP), correct).formula)
        if paper:
            _loosen(proof, algorithm, c, correct)
    robust = feasible(algorithm, IN_RANGE).formula & competitive(algorithm, ROBUSTNESS, IN_RANGE).formula
    proof.have("and robust", proof.facts[-1].conclusion, robust)


def _loosen(proof: Proof, algorithm: Algorithm, c: Term, correct: Inputs) -> None:
    sharp = parsed(SHARP).at(c=c)
    proof.because(
        "c/trust is no less",
        all_of(c >= 1, alpha >= 1, trust > 0, trust < 1),
        sharp <= c / trust,
        hiding=[c, alpha],
    )
    proof.hide(sharp, c / trust)
    proof.use(feasible_runs_are_bounded(algorithm.run))
    restate(proof, "so it is a consistency too", competitive(algorithm, c / trust, correct).formula)


@lemma
def mix_over_shipped(proof: Proof, call: str, c_text: str, correct: Inputs, paper: bool) -> None:
    """Shows the bounds for a call of MIX that names its inner algorithm, of ratio c on `correct` inputs."""
    algorithm, c = called(call), parsed(c_text)
    rule = rule_of(algorithm.run).trusting
    assume_range(proof)
    proof.assume(trust > 0 if paper else trust >= 0, trust < 1)
    if isinstance(rule, IPARule):
        ends = {"lower": rule.lower, "upper": rule.upper}
        proof.assume(rule.lower > 0, rule.lower <= rule.upper)
        proof.use(logarithm_of_a_range(), L=rule.lower, U=rule.upper)
        proof.use(ipa_ratio(), **ends)
        inner = Algorithm(at(ipa().run, **ends), "")
    else:
        adaptive = isinstance(rule, PPaRule)
        proof.assume(p > 0)
        if adaptive:
            proof.assume(real("omega") > 0)
        for used in (pp_a_feasibility, pp_a_ratio) if adaptive else (pp_b_feasibility, pp_b_ratio):
            proof.use(used())
        inner = pp_a() if adaptive else pp_b()
    serves = feasible(inner, IN_RANGE).formula, competitive(inner, c, correct).formula, correct.each(c > 0)
    restate(proof, "the inner algorithm serves", all_of(*serves))
    proof.use(mix_guarantees(algorithm, inner, correct, c))
    shown = [
        meets(algorithm, ROBUSTNESS, IN_RANGE).formula,
        competitive(algorithm, parsed(SHARP).at(c=c), correct).formula,
    ]
    proof.have("with that c", *shown)
    if paper:
        _loosen(proof, algorithm, c, correct)
    proof.have("all", *shown, proof.facts[-1].conclusion)


def mix_over_pp_b_guarantees() -> Theorem:
    return mix_over_shipped(
        mix_over_pp_b().title, "2", IN_RANGE._replace(critical=("prediction", "prediction")), False
    )


@lemma
def mix_tightness(proof: Proof) -> None:
    right, wrong = (
        called(f"MIX(L, U, prediction={told}, trust=trust, inner='pp-b')") for told in ("L", "2*L")
    )
    assume_range(proof)
    proof.assume(trust >= 0, trust < 1)
    tight_on_one_item(proof, right, parsed(SHARP).at(c=2), IN_RANGE._replace(critical=("L", "L")), L, term(1))
    tight_on_one_item(proof, wrong, ROBUSTNESS, IN_RANGE, L, term(1))
    proof.have("both", proof.facts[-2].conclusion, proof.facts[-1].conclusion)


@lemma
def uncapped_mix_overfills(proof: Proof, algorithm: Algorithm) -> None:
    fits = feasible(algorithm, IN_RANGE).formula.at(L=1, U=2, prediction=1, trust=term(1) / 2)
    proof.logarithms([1, 2])
    proof.instance(fits, listed([(2, 1), (2, 1)]), 0, 0)
    proof.have("two items (2, 1) fill 3/2", ~fits)
