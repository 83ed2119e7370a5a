"""What the theorems assume of a profile, and what that says at given values."""

from typing import Any

from ...kernel.profiles import GREATEST, SHARE, chains_fit
from ...kernel.terms import Formula, Term, all_of, ascending, empty, exists, forall, implies
from ...tactics.proof import Proof, lemma, reals
from ..optimum import LEVEL

L, U, LOW, HIGH, _V = reals("L U a b v")
RANGE = (L > 0) & (L <= U)
NOT_NEGATIVE = forall([_V], implies(ascending(L, _V, U), SHARE(_V) >= 0))
FIT = chains_fit().formula
_BOUNDS = forall([_V], implies(ascending(LOW, _V, HIGH), SHARE(_V) <= GREATEST(LOW, HIGH)))
_IS_REACHED = exists([_V], ascending(LOW, _V, HIGH) & (SHARE(_V) == GREATEST(LOW, HIGH)))
LOOKS_UP = forall([LOW, HIGH], implies(ascending(L, LOW, HIGH, U), _BOUNDS & _IS_REACHED))


def place_of_greatest(proof: Proof, low: Any, high: Any) -> Term:
    """Returns a value between these two at which the share is greatest."""
    proof.instance(LOOKS_UP, low, high)
    return proof.witnesses(_IS_REACHED.at(a=low, b=high))[0]


def can_be_kept() -> Formula:
    return all_of(RANGE, LOOKS_UP, FIT)


@lemma
def the_greatest_share(proof: Proof) -> None:
    proof.assume(can_be_kept(), ascending(L, LOW, HIGH, U))
    proof.instance(FIT, empty(1).then(place_of_greatest(proof, LOW, HIGH)))
    proof.instance(_BOUNDS, LEVEL)
    covers = implies(ascending(LOW, LEVEL, HIGH), SHARE(LEVEL) <= GREATEST(LOW, HIGH))
    proof.have("is at most 1, since a chain of one value fits", GREATEST(LOW, HIGH) <= 1, covers)
