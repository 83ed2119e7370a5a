"""Fr2Int, Theorem 5.2, over any fractional algorithm."""

from ...kernel.knapsack import VALID
from ...kernel.statements import (
    Algorithm,
    Inputs,
    any_algorithm,
    called,
    competitive,
    feasible,
    for_all,
    for_some,
    holds,
    meets,
    parsed,
)
from ...kernel.terms import (
    Term,
    all_of,
    real,
)
from ...kernel.theorem import Theorem, instantiate
from ...tactics.proof import Proof, lemma
from ...tactics.runs import state_of
from ..guarantees import apply_all, restate
from ..optimum import feasible_runs_are_bounded
from ..zcl import EPSILON, SMALL, L
from .bins import DELTA, SPARE, K, assume_bins, each_value_has_a_bin
from .invariant import fr2int_keeps_up


def fr2int_over_any() -> Algorithm:
    return called("Fr2Int(A, L, U, max_weight=max_weight, delta=delta)")


def with_loss(gamma: Term) -> Term:
    return gamma * (1 + DELTA) / SPARE


def bins_are_defined() -> Theorem:
    return instantiate(each_value_has_a_bin(), value=L)


@lemma
def fr2int_feasibility(proof: Proof) -> None:
    """Shows that Fr2Int is feasible, whatever the items and whatever the inner algorithm answers."""
    run = fr2int_over_any().run
    assume_bins(proof)
    in_order = all_of(run.feasible, run.integral, state_of(run).filled == run.fill, run.fill <= 1)
    with proof.induction({"the state holds the fill": in_order}, given=VALID):
        proof.recall(each_value_has_a_bin())
    with proof.showing("on any input", feasible(fr2int_over_any(), integral=True).formula):
        pass


@lemma
def fr2int_guarantees(
    proof: Proof, algorithm: Algorithm, inner: Algorithm, inputs: Inputs, gamma: Term
) -> None:
    """Shows feasibility, and the ratio on the `inputs` on which the inner algorithm has the ratio gamma."""
    run, bound = algorithm.run, with_loss(gamma)
    assume_bins(proof)
    proof.assume(EPSILON > 0, SPARE > 0, feasible(inner, SMALL).formula)
    proof.use(fr2int_keeps_up(run, inner.run))
    proof.hide(gamma, SPARE)
    fits = restate(proof, "it is feasible", feasible(algorithm, SMALL, integral=True).formula)
    with proof.suppose(inputs.each(gamma > 0), competitive(inner, gamma, inputs).formula):
        with proof.showing(
            "it loses only its share", competitive(algorithm, bound, inputs).formula, tightened=True
        ):
            apply_all(proof)
    proof.have("both", fits.conclusion, proof.facts[-1].conclusion)


@lemma
def fr2int_ratio(proof: Proof) -> None:
    algorithm, gamma = fr2int_over_any(), real("gamma")
    assume_bins(proof)
    proof.assume(EPSILON > 0, SPARE > 0, gamma >= 1, meets(any_algorithm(), "gamma", SMALL).formula)
    restate(proof, "gamma is positive", SMALL.each(gamma > 0))
    proof.use(fr2int_guarantees(algorithm, any_algorithm(), SMALL, gamma))
    proof.have("both", meets(algorithm, with_loss(gamma), SMALL, integral=True).formula)


@lemma
def fr2int_with_light_items(proof: Proof) -> None:
    algorithm, gamma = fr2int_over_any(), real("gamma")
    assume_bins(proof)
    proof.assume(DELTA < 1, EPSILON > 0, EPSILON * (K + 1) <= DELTA, gamma >= 1)
    proof.assume(feasible(any_algorithm(), SMALL).formula, competitive(any_algorithm(), gamma, SMALL).formula)
    proof.use(fr2int_ratio())
    proof.use(feasible_runs_are_bounded(algorithm.run))
    exact, loose = with_loss(gamma), parsed("gamma*(1 + delta)/(1 - delta)")
    proof.have("the loss is at most (1 + delta)/(1 - delta)", exact <= loose)
    proof.hide(exact, loose)
    goal = feasible(algorithm, SMALL, integral=True).formula & competitive(algorithm, loose, SMALL).formula
    restate(proof, "so is the ratio", goal)


@lemma
def the_loss_tends_to_one(proof: Proof) -> None:
    slack = real("slack")
    near = for_all("delta", holds("0 < delta <= width"), holds("(1 + delta)/(1 - delta) <= 1 + slack"))
    eventually = for_some("width", holds("0 < width < 1"), near)
    with proof.showing("as delta does to 0", for_all("slack", holds("0 < slack"), eventually).formula, slack):
        proof.witnesses(near.formula.at(width=slack / (2 + slack)))
        proof.instance(eventually.formula, slack / (2 + slack))
