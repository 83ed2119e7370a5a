"""Lemma A.3: without a prediction, no algorithm beats 1 + ln(U/L)."""

from ...kernel.statements import any_algorithm, meets, parsed
from ...kernel.terms import real
from ...tactics.proof import Proof, lemma
from ..zcl import ALPHA, IN_RANGE, L, U, assume_range
from .load import load_fits


@lemma
def zcl_lower(proof: Proof) -> None:
    algorithm, c = any_algorithm(), real("c")
    assume_range(proof)
    proof.assume(c > 0)
    with proof.suppose(meets(algorithm, "c", IN_RANGE).formula):
        load_fits(proof, algorithm, lower=L, upper=U, V=U, sigma=1 / c, rho=0, max_weight=1)
        proof.have("one ramp from L to U", c >= parsed(ALPHA), twin=c > parsed(ALPHA))
