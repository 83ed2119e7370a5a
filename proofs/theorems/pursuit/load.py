"""The load F as `Targets` computes it: two jumps suffice, and it is the formula of the frontier."""

from ...kernel.builtins import shipped_load
from ...kernel.statements import for_all, for_some, holds, parsed
from ...kernel.terms import Term, ascending, ln
from ...tactics.proof import Proof, lemma
from ...tactics.runs import computed
from ..lower_bounds.frontier import FULL_LOAD, eta, gamma, the_formula_in_shares
from .potential import (
    JUMP,
    TARGETS,
    L,
    U,
    load_at,
    load_fits,
    lower,
    ordered_targets,
    ramp,
    rho,
    sigma,
    tail,
    upper,
)

SHARES = {"sigma": 1 / eta, "rho": 1 / gamma}


def greatest_load() -> Term:
    return computed(TARGETS, "load")[0]


@lemma
def two_jumps_suffice(proof: Proof) -> None:
    stationary = upper * sigma / rho
    proof.assume(ordered_targets(), ascending(upper, JUMP, U))
    proof.hide(ramp(upper))
    with proof.suppose(sigma * JUMP < U * rho):
        proof.have(
            "the peak is a possible jump", ascending(upper, stationary, U), stationary * rho == upper * sigma
        )
        proof.hide(stationary)
        with proof.block():
            proof.logarithms([sigma * stationary, U * rho])
            falls = tail(sigma * JUMP) - tail(sigma * stationary) <= rho * (ln(stationary) - ln(JUMP))
            proof.have("up to the peak the tail falls with the logarithm", falls)
        proof.hide(tail(sigma * JUMP), tail(sigma * stationary), tail(sigma * U))
        proof.logarithms([JUMP, stationary])
        proof.have("and the jump's cost rises no less", load_at(JUMP) <= load_at(stationary))
    with proof.suppose(sigma * JUMP >= U * rho):
        proof.have("with no tail, a jump to U costs no less", load_at(JUMP) <= load_at(U))
    proof.hide(*map(load_at, (JUMP, U, stationary)))
    proof.have(
        "no jump has a load above F", load_at(JUMP) <= greatest_load(), twin=load_at(JUMP) < greatest_load()
    )


@lemma
def the_greatest_load_decides(proof: Proof) -> None:
    proof.assume(ordered_targets(), greatest_load() <= 1)
    proof.hide(greatest_load(), load_at(JUMP))
    with proof.showing("every jump fits", load_fits(), JUMP):
        proof.use(two_jumps_suffice())


@lemma
def the_greatest_load_is_a_load(proof: Proof) -> None:
    proof.assume(ordered_targets(), load_fits())
    for jump in (U, upper * sigma / rho):
        proof.instance(load_fits(), jump)
        proof.hide(load_at(jump))
    proof.have("so it fits", greatest_load() <= 1)


@lemma
def the_shipped_load_is_the_formula(proof: Proof) -> None:
    proof.assume(L > 0, ascending(L, lower, upper, JUMP, U), eta > 0, gamma > 0)
    proof.use(the_formula_in_shares(), **SHARES)
    proof.hide(parsed(FULL_LOAD))
    proof.have("at each jump", load_at(JUMP).at(**SHARES) == parsed(FULL_LOAD))


@lemma
def the_shipped_load_is_greatest(proof: Proof) -> None:
    proof.assume(L > 0, ascending(L, lower, upper, U), ascending(1, eta, gamma))
    possible, F = holds("upper <= V <= U"), {"F": shipped_load}
    at_most, reached = (
        for_all("V", possible, holds(f"{FULL_LOAD} <= F()", F)),
        for_some("V", possible, holds(f"{FULL_LOAD} == F()", F)),
    )
    jumps = U, (upper * sigma / rho).at(**SHARES)
    for jump in (JUMP, *jumps):
        proof.hide(parsed(FULL_LOAD).at(V=jump), load_at(JUMP).at(V=jump, **SHARES))
    with proof.showing("no jump's formula exceeds it", at_most.formula, JUMP):
        for used in (two_jumps_suffice(), the_shipped_load_is_the_formula()):
            proof.use(used, **SHARES)
    for jump in jumps:
        proof.recall(the_shipped_load_is_the_formula(), V=jump)
        proof.instance(reached.formula, jump)
    proof.have("and one reaches it", at_most.formula, reached.formula)
