"""Natural numbers, limits and the logarithm: the little analysis that the proofs need."""

from typing import Any

from ..kernel.terms import (
    Formula,
    Listing,
    Term,
    all_of,
    ascending,
    ceil,
    empty,
    exists,
    forall,
    implies,
    ln,
    real,
    size,
    variable,
)
from ..kernel.theorem import CEILING
from ..tactics.proof import Proof, lemma, reals

COUNTER: Listing = variable("counter", 1)
"""A natural number is the size of a list."""
TICK = (real("tick"),)
BY_COUNTING: dict[str, Any] = {"over": COUNTER, "entry": TICK}
NEARLY_ONE = real("kappa")


def is_natural(x: Any) -> Formula:
    return exists([COUNTER], real("x") == size(COUNTER)).at(x=x)


def counter_for(proof: Proof, x: Term) -> Listing:
    """Returns a list whose size is the ceiling of x."""
    return proof.witnesses(proof.use(CEILING, a=x).conclusion)[0]


@lemma
def sizes_are_apart(proof: Proof) -> None:
    other = variable("other", 1)
    m, n = size(other), size(COUNTER)
    small = proof.by_induction("a size is 0 or at least 1", (n == 0) | (n >= 1), **BY_COUNTING)
    apart = forall([other], (m <= n) | (m >= n + 1))
    proof.use(small, counter=proof.witnesses(apart.at(counter=empty(1)))[0])
    with proof.induction({"no size lies between n and n + 1": apart}, **BY_COUNTING):
        with proof.induction(
            {"nor one further": (m <= n + 1) | (m >= n + 2)}, over=other, entry=[real("tock")]
        ):
            proof.instance(apart, other)
        proof.use(proof.facts[-1], other=proof.witnesses(apart.at(counter=COUNTER.then(*TICK)))[0])
    proof.instance(apart, other)
    proof.have("so here", (m <= n) | (m >= n + 1), n >= 0)


@lemma
def naturals_are_apart(proof: Proof) -> None:
    m, n = reals("m n")
    proof.assume(is_natural(m), is_natural(n))
    (first,), (second,) = proof.witnesses(is_natural(m)), proof.witnesses(is_natural(n))
    proof.use(sizes_are_apart(), other=first, counter=second)
    proof.have("by at least 1", (m <= n) | (m >= n + 1), n >= 0)


@lemma
def ceiling_is_natural(proof: Proof) -> None:
    x = real("x")
    proof.assume(x >= 0)
    proof.instance(is_natural(ceil(x)), counter_for(proof, x))
    proof.have("and just above", is_natural(ceil(x)), x <= ceil(x), ceil(x) < x + 1)


def for_all_nearly_one(scaled: Any, limit: Any) -> Formula:
    return forall([NEARLY_ONE], implies((NEARLY_ONE > 0) & (NEARLY_ONE < 1), NEARLY_ONE * scaled <= limit))


@lemma
def limit_at_one(proof: Proof) -> None:
    scaled, limit = reals("scaled limit")
    proof.assume(for_all_nearly_one(scaled, limit))
    with proof.suppose(scaled > limit):
        gap = (scaled - limit) / (2 * (scaled - limit + scaled.maximum(-scaled)))
        proof.have("some factor is nearer to 1 than the excess", gap > 0, gap < 1, (1 - gap) * scaled > limit)
        proof.hide(gap)
        proof.instance(for_all_nearly_one(scaled, limit), 1 - gap)
        proof.have("which cannot be", ~all_of())
    proof.have("what holds for each factor below 1 holds for 1", scaled <= limit)


@lemma
def logarithm_of_a_range(proof: Proof) -> None:
    L, U = reals("L U")
    proof.assume(L > 0, ascending(L, U))
    proof.logarithms([L, U])
    proof.have("it is not negative", ln(U / L) >= 0, ln(U / L) == ln(U) - ln(L))
