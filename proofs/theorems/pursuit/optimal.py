"""Pursuit as users build it: F <= 1 is sufficient, and with no robustness it has the best ratio."""

from typing import Any

from ...kernel.knapsack import Run
from ...kernel.statements import (
    Algorithm,
    Inputs,
    called,
    competitive,
    feasible,
    for_all,
    holds,
    meets,
    parsed,
)
from ...kernel.terms import Formula, ascending, equal, real
from ...kernel.theorem import Theorem, instantiate
from ...tactics.proof import Proof, lemma
from ...tactics.runs import rule_of
from ..guarantees import restate
from ..limits import logarithm_of_a_range
from ..lower_bounds.frontier import FULL_LOAD, eta, gamma
from .guarantees import pursuit_earns_its_shares
from .load import the_greatest_load_is_a_load, the_shipped_load_is_the_formula
from .potential import JUMP, TARGETS, L, U, load_fits, lower, upper

BOUNDED = "2 + ln(upper/lower) - upper/U"


def targets_of(run: Run) -> dict[str, Any]:
    """Returns the values that the lemmas' variables have in this run."""
    return {name.node.label: given for name, given in zip(TARGETS, rule_of(run).targets, strict=True)}


def earns_its_shares(proof: Proof, run: Run) -> Theorem:
    return proof.use(pursuit_earns_its_shares(bool(rule_of(run).eager)), **targets_of(run))


def _unmoved(proof: Proof, run: Run) -> Theorem:
    targets = rule_of(run).targets
    return proof.have(
        "the interval lies in the range, so it is not moved",
        equal(targets.lower, lower),
        equal(targets.upper, upper),
    )


def show_load_fits(proof: Proof, run: Run) -> None:
    proof.have(
        "so the shipped load fits",
        load_fits().at(**targets_of(run)),
        by=[proof.facts[-1]],
        rewriting=_unmoved(proof, run),
    )


def _conclude(proof: Proof, algorithm: Algorithm, guarantees: Formula) -> None:
    show_load_fits(proof, algorithm.run)
    with proof.block():
        proof.use(the_greatest_load_is_a_load(), **targets_of(algorithm.run))
        proof.have("the constructor's check passes", algorithm.accepted)
    earns_its_shares(proof, algorithm.run)
    restate(proof, "shares are ratios", guarantees & algorithm.accepted)


def assume_targets(proof: Proof) -> None:
    """Assumes reachable targets, and ends with the fact that the shipped load fits at them."""
    stated = for_all("V", holds("upper <= V <= U"), holds(f"{FULL_LOAD} <= 1")).formula
    proof.assume(L > 0, ascending(L, lower, upper, U), ascending(1, eta, gamma), stated)
    fits = load_fits().at(sigma=1 / eta, rho=1 / gamma)
    with proof.showing("at each jump", fits, JUMP):
        proof.instance(stated, JUMP)
        proof.hide(*map(type(JUMP), proof.use(the_shipped_load_is_the_formula()).conclusion.node.args))


@lemma
def pursuit_optimal(proof: Proof, eager: bool = False) -> None:
    mode = ", eager=True" if eager else ""
    algorithm = called(f"Pursuit(L, U, lower=lower, upper=upper, robustness=gamma{mode})")
    in_range = Inputs("L", "U")
    assume_targets(proof)
    consistent = competitive(algorithm, "eta", in_range._replace(critical=("lower", "upper")))
    _conclude(proof, algorithm, meets(algorithm, "gamma", in_range).formula & consistent.formula)


def pursuit_at_a_point() -> Theorem:
    return instantiate(pursuit_optimal(False), lower=real("prediction"), upper=real("prediction"))


@lemma
def pursuit_without_robustness(proof: Proof) -> None:
    algorithm = called("Pursuit(lower, U, lower=lower, upper=upper, robustness=inf)")
    proof.assume(lower > 0, ascending(lower, upper, U))
    proof.use(logarithm_of_a_range(), L=lower, U=upper)
    with proof.suppose(eta >= parsed(BOUNDED)):
        proof.have("the ratio is at least 1", eta >= 1)
        with proof.showing(
            "no jump costs more than one to U", load_fits().at(L=lower, sigma=1 / eta, rho=0), JUMP
        ):
            pass
        inputs = Inputs(most="U")
        consistent = competitive(algorithm, "eta", inputs._replace(critical=("lower", "upper")))
        _conclude(proof, algorithm, feasible(algorithm, inputs).formula & consistent.formula)
