"""The frontier: F <= 1 is necessary. See docs/frontier.md."""

from ...kernel.knapsack import at
from ...kernel.statements import Algorithm, Inputs, any_algorithm, competitive, for_all, holds, meets, parsed
from ...kernel.terms import Formula, Term, all_of, ascending, forall, implies, ln, real, where
from ...tactics.proof import Proof, lemma, reals
from .batches import L
from .load import JUMP, LOAD, TAIL, U, load_fits, lower, rho, sigma, upper

FULL_LOAD = "ln(lower/L)/gamma + (2 + ln(upper/lower) - upper/V)/eta + max(0, ln(U*eta/(gamma*V)))/gamma"
eta, gamma = reals("eta gamma")
IN_RANGE = Inputs("L", "U")


def trades_off(
    algorithm: Algorithm, inputs: Inputs, critical: tuple[str, str], consistency: str = "eta"
) -> Formula:
    return (
        meets(algorithm, "gamma", inputs).formula
        & competitive(algorithm, consistency, inputs._replace(critical=critical)).formula
    )


def for_every_point(algorithm: Algorithm, inputs: Inputs, consistency: str = "eta") -> Formula:
    p = real("prediction")
    return forall(
        [p],
        implies(ascending(L, p, U), trades_off(algorithm, inputs, ("prediction", "prediction"), consistency)),
    )


@lemma
def the_formula_in_shares(proof: Proof) -> None:
    proof.assume(
        L > 0, ascending(L, lower, upper, JUMP, U), eta > 0, gamma > 0, sigma * eta == 1, rho * gamma == 1
    )
    rest = U * eta / (gamma * JUMP)
    with proof.block():
        proof.logarithms([sigma * JUMP, U * rho])
        proof.have(
            "inverses",
            ln(sigma * eta) == 0,
            ln(rho * gamma) == 0,
            by=[*proof.facts[:6], *proof.logarithms([1, sigma * eta], [1, rho * gamma])],
        )
        proof.have(
            "the tail's logarithm",
            ln(rest) == ln(U) - ln(sigma * JUMP / rho),
            (sigma * JUMP < U * rho) | (ln(rest) <= 0),
            (sigma * JUMP >= U * rho) | (ln(rest) >= 0),
        )
    proof.hide(ln(rest), ln(sigma * JUMP / rho))
    proof.have("it is the load", parsed(FULL_LOAD) == LOAD + where(sigma * JUMP < U * rho, TAIL, 0))


@lemma
def frontier_lower(proof: Proof) -> None:
    algorithm, shares = any_algorithm(), {"sigma": 1 / eta, "rho": 1 / gamma, "max_weight": 1}
    proof.assume(L > 0, ascending(L, lower, upper, U), ascending(1, eta, gamma))
    with proof.suppose(trades_off(algorithm, IN_RANGE, ("lower", "upper"))):
        with proof.showing(
            "F <= 1", for_all("V", holds("upper <= V <= U"), holds(f"{FULL_LOAD} <= 1")).formula, JUMP
        ):
            load_fits(proof, algorithm, **shares)
            with proof.suppose((sigma * JUMP < U * rho).at(**shares)):
                load_fits(proof, algorithm, True, **shares)
            proof.use(the_formula_in_shares(), **shares)
            proof.hide(parsed(FULL_LOAD), LOAD.at(**shares), TAIL.at(**shares))


CLOSED_FORM = "2 + (ln(U/(L*r)) - 1)/r"


@lemma
def frontier_at_the_worst_point(proof: Proof) -> None:
    algorithm, r = any_algorithm("prediction"), real("r")
    guarantees = for_every_point(algorithm, IN_RANGE)
    proof.assume(L > 0, ascending(1, eta, gamma))
    with proof.suppose(gamma == r * eta, ascending(1, r, U / L), guarantees):
        p = U / r
        proof.have("the prediction U/r", ascending(L, p, U), p * r == U, ln(U / (L * r)) == ln(p) - ln(L))
        proof.hide(p, ln(p), ln(U / (L * r)))
        proof.instance(guarantees, p)
        load_fits(proof, at_prediction(p), lower=p, upper=p, V=U, sigma=1 / eta, rho=1 / gamma, max_weight=1)
        proof.have("the closed form", eta >= parsed(CLOSED_FORM))


def at_prediction(p: Term) -> Algorithm:
    return Algorithm(at(any_algorithm("prediction").run, prediction=p), "")


@lemma
def no_point_is_worse(proof: Proof) -> None:
    r, p = reals("r prediction")
    proof.assume(L > 0, ascending(1, eta, gamma))
    load = parsed(FULL_LOAD).at(lower=p, upper=p)
    goal = forall([p, JUMP], implies(ascending(L, p, JUMP, U), load <= parsed(CLOSED_FORM) / eta))
    with (
        proof.suppose(gamma == r * eta, ascending(1, r, U / L)),
        proof.showing("at any point and jump", goal, p, JUMP),
    ):
        shares = {"sigma": 1 / eta, "rho": 1 / gamma}
        proof.use(the_formula_in_shares(), lower=p, upper=p, **shares)
        proof.hide(load)
        (bounds,) = proof.logarithms([p * r, JUMP])
        proof.because(
            "the point's part is greatest at V/r",
            all_of(bounds.conclusion, p > 0, r > 0, JUMP > 0),
            ln(p) + ln(r) - ln(JUMP) <= r * (p / JUMP) - 1,
        )
        proof.logarithms([JUMP, U], [JUMP, (sigma * JUMP / rho).at(**shares)])
