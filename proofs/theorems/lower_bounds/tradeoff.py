"""Theorem 4.2: what the load says at three point predictions, and why its last term must be a factor."""

from typing import Any

from ...kernel.knapsack import at
from ...kernel.statements import Algorithm, any_algorithm, parsed, tuned
from ...kernel.terms import Formula, Term, all_of, ascending, exists, forall, implies, ln, real, term
from ...tactics.proof import Proof, lemma, reals
from ..guarantees import restate
from ..mix import ROBUSTNESS, SHARP, mix_over_pp_b, mix_over_pp_b_guarantees
from ..zcl import ALPHA, EPSILON, IN_RANGE, L, U, alpha, assume_range
from .frontier import eta, for_every_point, gamma, trades_off
from .load import load_fits

BOUND = "max(2 - L/U, 1/(1 - ln(U/L)/gamma))"
PROVED_ROBUSTNESS = "(alpha - 1 - ln(alpha))/(1 - share + share/(2*alpha))"
share, slack, least, p = reals("share slack least prediction")


def _load_at(proof: Proof, algorithm: Algorithm, guarantees: Formula, point: Term, **values: Any) -> None:
    with proof.block():
        proof.instance(guarantees, point)
        told = Algorithm(at(algorithm.run, prediction=point), "")
        load_fits(proof, told, lower=point, upper=point, V=U, rho=1 / gamma, **values)


@lemma
def tradeoff_lower(proof: Proof, whole: bool = False) -> None:
    """Shows the bound. With `whole`, the algorithm is held only to small items and the whole-item optimum."""
    algorithm = any_algorithm("prediction")
    guarantees = for_every_point(
        algorithm, IN_RANGE._replace(max_weight="max_weight", whole=True) if whole else IN_RANGE
    )
    assume_range(proof)
    proof.assume(eta > 0, gamma >= alpha)
    if whole:
        proof.assume(EPSILON > 0)
    with proof.suppose(guarantees):
        for point in (L, U):
            _load_at(proof, algorithm, guarantees, point, sigma=1 / eta, max_weight=EPSILON if whole else 1)
        proof.have("the predictions L and U", eta >= parsed(BOUND), twin=eta > parsed(BOUND))


def _guarantees(algorithm: Algorithm) -> Formula:
    return for_every_point(algorithm, IN_RANGE, "2/share")


@lemma
def robustness_at_fixed_consistency(proof: Proof) -> None:
    algorithm, a = any_algorithm("L", "U", "prediction"), real("alpha")
    assume_range(proof)
    proof.assume(share > 0, share < 1, gamma > 0, a == alpha)
    with proof.suppose(_guarantees(algorithm)):
        proof.logarithms([L, U], [1, a])
        proof.have("the prediction U/alpha lies in the range", ascending(L, U / a, U), a >= 1)
        _load_at(proof, algorithm, _guarantees(algorithm), U / a, sigma=share / 2, max_weight=1)
        load = (a - 1 - ln(a)) / gamma + share * (1 - 1 / (2 * a)) <= 1
        proof.because(
            "so the robustness is large",
            all_of(load, a >= 1, gamma > 0, share > 0, share < 1),
            gamma >= parsed(PROVED_ROBUSTNESS),
        )


def _eventually(algorithm: Algorithm, robustness: str) -> tuple[Formula, Formula]:
    """Says that the guarantees force this robustness from some alpha on, and the same from `least` on."""
    later = forall(
        [L, U, gamma],
        implies(
            all_of((0 < L) & (L <= U), alpha >= least, gamma > 0),
            implies(_guarantees(algorithm), gamma >= parsed(robustness)),
        ),
    )
    return exists([least], (least > 0) & later), later


@lemma
def the_factor_tends_to_one(proof: Proof) -> None:
    some, later = _eventually(any_algorithm("L", "U", "prediction"), f"(1 - slack)*({ALPHA})/(1 - share)")
    proof.assume(share > 0, share < 1)
    with proof.showing("for each slack", forall([slack], implies((slack > 0) & (slack < 1), some)), slack):
        m = 4 / slack
        enough = m * m + 1 / ((1 - share) * slack)
        with proof.showing("once alpha is large enough", later.at(least=enough), L, U, gamma):
            proof.use(robustness_at_fixed_consistency(), alpha=alpha)
            proof.hide(alpha)
            large = proof.have(
                "alpha is large", alpha >= m * m, alpha * (1 - share) * slack >= 1, m * slack == 4, m > 1
            )
            proof.hide(m, enough)
            bounds = proof.logarithms([m, alpha], [1, m])
            small = proof.have(
                "its logarithm is a small part of it",
                1 + ln(alpha) <= slack * alpha / 2,
                alpha > 0,
                by=[large, *bounds],
            )
            reason = all_of(
                small.conclusion, alpha * (1 - share) * slack >= 1, share > 0, share < 1, slack > 0, slack < 1
            )
            proved = parsed(PROVED_ROBUSTNESS).at(alpha=alpha)
            proof.because("so the factor is near 1", reason, proved >= (1 - slack) * alpha / (1 - share))
        proof.instance(some, enough)


def beating_mix() -> Algorithm:
    """Returns MIX over PP-b, at the trust that makes it 2/share-consistent."""
    return tuned(mix_over_pp_b(), "trust", _TUNING)


_TUNING = f"(share*({ALPHA}) - 2)/({ALPHA} - 2)"
_TRUST = parsed(_TUNING)


@lemma
def _mix_stays_below(proof: Proof) -> None:
    algorithm = beating_mix()
    assume_range(proof)
    proof.assume(share > 0, share < 1, share * alpha >= 2, gamma * (1 - share) == alpha - 2)
    sharp, robust = parsed(SHARP).at(c=2, trust=_TRUST), parsed(ROBUSTNESS).at(trust=_TRUST)
    proof.hide(alpha)
    proof.have(
        "the trust (share alpha - 2)/(alpha - 2) is valid",
        _TRUST >= 0,
        _TRUST < 1,
        _TRUST * (alpha - 2) == share * alpha - 2,
        alpha > 2,
    )
    proof.hide(_TRUST)
    proof.have("its ratios", sharp == 2 / share, robust == gamma)
    proof.hide(sharp, robust, 2 / share)
    with proof.showing("at every prediction", _guarantees(algorithm), p):
        proof.use(mix_over_pp_b_guarantees(), trust=_TRUST)
        restate(
            proof, "it has both", trades_off(algorithm, IN_RANGE, ("prediction", "prediction"), "2/share")
        )


@lemma
def the_gap_never_closes(proof: Proof) -> None:
    """MIX stays 2/(1 - share) below the printed bound."""
    some, later = _eventually(beating_mix(), f"({ALPHA})/(1 - share) - slack")
    printed = forall([slack], implies(slack > 0, some))
    proof.assume(share > 0, share < 1)
    proof.instance(printed, 2)
    (start,) = proof.witnesses(some.at(slack=2))
    height = start.maximum(2 / share)
    values = {"L": term(1), "U": (height - 1).exp(), "gamma": (height - 2) / (1 - share)}
    proof.logarithms([1, values["U"]])
    proof.use(_mix_stays_below(), **values)
    proof.instance(later.at(slack=2, least=start), *values.values())
    proof.have("a slack of 2 is never reached", ~printed)
