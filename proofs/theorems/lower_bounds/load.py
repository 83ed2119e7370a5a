"""The frontier's load F, as shipped in `Targets`. Sigma is 1/consistency and rho is 1/robustness."""

from okpverify.algorithms.frontier import Targets, worst_prediction

from ...kernel.proof import Proof
from ...kernel.runs import TIGHTER, stated
from ...kernel.terms import ascending, ln, term
from ..pursuit.potential import any_targets


def load_is_the_worst_jump(proof: Proof) -> None:
    targets, jump = any_targets(proof), proof.real("V")
    _, U, _, upper, sigma, rho = targets
    proof.assume("a jump to V, from the interval's upper end", ascending(upper, jump, U))
    peaks_early = bool(upper * sigma < U * rho)
    stationary = upper * sigma / rho if peaks_early else U
    proof.have("the load peaks at a possible jump", ascending(upper, stationary, U))
    load, at_top, at_peak, anywhere = targets.load(), *map(targets.load_at, (U, stationary, jump))
    proof.have("F is the greater of the loads at U and at the peak", load == at_top.maximum(at_peak))
    if sigma * jump < U * rho:
        proof.stage = "with a tail"
        tail_falls = targets.tail(sigma * jump) - targets.tail(sigma * stationary) <= rho * ln(
            stationary / jump
        )
        with proof.log_bounds([sigma * stationary, U * rho]):
            proof.have("up to the peak the tail falls with the logarithm", tail_falls)
        gain = sigma * (1 - upper / stationary) - sigma * (1 - upper / jump)
        with proof.log_bounds([jump, stationary]):
            proof.have("the jump's cost rises no less", rho * ln(stationary / jump) <= gain)
    else:
        proof.stage = "with no tail"
        with proof.log_bounds([sigma * U, U * rho]):
            proof.have("a jump to U costs no less", anywhere <= at_top)
    proof.show("no jump has a load above F", anywhere <= load, twin=anywhere <= TIGHTER * load)


def load_is_as_stated(proof: Proof, with_tail: str, without_tail: str) -> None:
    targets, jump = any_targets(proof), proof.real("V")
    L, U, lower, upper, sigma, rho = targets
    proof.assume("a jump to V, from the interval's upper end", ascending(upper, jump, U))
    formula = with_tail if sigma * jump < U * rho else without_tail
    expected = stated(formula, L=L, U=U, lower=lower, upper=upper, sigma=sigma, rho=rho, V=jump)
    proof.show("the shipped load is the derived one", targets.load_at(jump) == expected)


def worst_point_is_worst(proof: Proof) -> None:
    L, U, sigma, rho, p, jump = proof.reals("L U sigma rho p V")
    proof.assume(
        "a point prediction and a jump",
        L > 0,
        ascending(L, p, jump, U),
        sigma > 0,
        ascending(0, rho, sigma, 1),
    )
    worst = U * rho / sigma if U * rho > L * sigma else L
    proof.have(
        "the worst point is max(L, U rho/sigma)",
        worst == worst_prediction(L, U, sigma, rho),
        ascending(L, worst, U),
    )
    highest = Targets(L, U, worst, worst, sigma, rho).load_at(U)
    load = Targets(L, U, p, p, sigma, rho).load_at(jump)
    with proof.log_bounds([p, worst], [p, jump]):
        proof.show(
            "no point has a load above that of a jump from there to U",
            load <= highest,
            twin=load <= TIGHTER * highest,
        )


def load_without_robustness(proof: Proof, bound: str) -> None:
    L, U, lower, upper = proof.reals("L U lower upper")
    proof.assume("an interval within the range", L > 0, ascending(L, lower, upper, U))
    ratio = stated(bound, lower=lower, upper=upper, U=U)
    with proof.log_bounds([lower, upper]):
        proof.have("the ratio is at least 1", ratio >= 1)
    load = Targets(L, U, lower, upper, 1 / ratio, term(0)).load()
    proof.show("the load is exactly 1", load == 1, twin=load <= TIGHTER)
