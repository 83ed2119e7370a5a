"""Theorem 3.6, and its form for bounded values."""

from ...kernel.statements import Inputs, any_algorithm, competitive, feasible, parsed
from ...kernel.terms import ascending, ln
from ...tactics.proof import Proof, lemma, reals
from ..limits import NEARLY_ONE, for_all_nearly_one, limit_at_one
from .load import U, load_fits, lower, upper

(c,) = reals("c")
CORRECT = Inputs(critical=("lower", "upper"))


def _family(proof: Proof, jump: object) -> None:
    load_fits(proof, any_algorithm(), L=lower, U=jump, V=jump, sigma=1 / c, rho=0, max_weight=1)


@lemma
def interval_lower(proof: Proof) -> None:
    proof.assume(lower > 0, lower <= upper, c > 0)
    with proof.suppose(feasible(any_algorithm()).formula, competitive(any_algorithm(), "c", CORRECT).formula):
        spare = c - 1 - ln(upper / lower)
        with proof.showing("a jump to upper/(1 - kappa)", for_all_nearly_one(1, spare), NEARLY_ONE):
            _family(proof, upper / (1 - NEARLY_ONE))
        proof.use(limit_at_one(), scaled=1, limit=spare)
        bound = parsed("2 + ln(upper/lower)")
        proof.have("as the jump grows", c >= bound, twin=c > bound)


@lemma
def bounded_interval_lower(proof: Proof) -> None:
    proof.assume(lower > 0, ascending(lower, upper, U), c > 0)
    algorithm = any_algorithm()
    with proof.suppose(
        feasible(algorithm, Inputs(most="U")).formula,
        competitive(algorithm, "c", CORRECT._replace(most="U")).formula,
    ):
        _family(proof, U)
        bound = parsed("2 + ln(upper/lower) - upper/U")
        proof.have("a jump to U", c >= bound, twin=c > bound)
