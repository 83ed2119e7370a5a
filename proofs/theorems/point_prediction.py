"""The algorithms that take a point prediction p: PP-b, PP-a and PP-n."""

from collections.abc import Callable
from typing import Any, NamedTuple

from okpverify.algorithms.pp_a import PPaRule
from okpverify.algorithms.pp_b import PPbRule
from okpverify.algorithms.pp_n import PPnRule
from okpverify.algorithms.rule import Rule, play

from ..kernel.proof import Clauses, Proof
from ..kernel.runs import ITEM, Packing, Run, any_run, show_ratio, show_reached
from ..kernel.terms import all_of, ascending, implies, term, where


class Seen(NamedTuple):
    above: Packing = Packing()
    """Everything offered above p: its weight W and its profit H."""
    omega: Any = term(0)
    rival_critical: Any = term(0)


def _prediction(proof: Proof) -> Any:
    p = proof.real("p")
    proof.assume("the prediction is positive", p > 0)
    return p


def _trusting_run(proof: Proof, rule: Rule, p: Any, pace: Callable[[Run, Any], Clauses]) -> Run:
    """A run on which p is correct. `pace(run, c)` holds while the weight above p is at most 1."""

    def track(run: Run, amount: Any) -> Seen:
        above, omega, rival_critical = run.tally
        if ITEM.value > p:
            return Seen(above.adding(ITEM.value, ITEM.weight), omega, rival_critical)
        if ITEM.value == p:
            return Seen(above, omega + ITEM.weight, rival_critical + ITEM.rival)
        return run.tally

    def invariant(run: Run) -> Clauses:
        (weight, profit), omega, rival_critical = run.tally
        critical = run.state.critical
        return {
            "the state holds the fill and min(1, omega)": all_of(
                run.state.filled == run.own.filled, critical == omega.minimum(1), omega >= 0
            ),
            "weight above p is worth at least p": all_of(weight >= 0, profit >= p * weight),
            "the rival earns at most H, and p on critical weight": all_of(
                run.rival.profit <= profit + p * rival_critical,
                rival_critical <= omega,
                rival_critical <= run.rival.filled,
            ),
            **{name: implies(weight <= 1, clause) for name, clause in pace(run, critical).items()},
        }

    proof.trust("critical-value")
    above_or_refused = implies(ITEM.value < p, ITEM.rival == 0)
    end = any_run(proof, rule, allowed=above_or_refused, tally=Seen(), track=track, invariant=invariant)
    proof.assume("the weight above the critical value is below 1", end.tally.above.filled < 1)
    return end


def pp_b_ratio(proof: Proof, bound: str) -> None:
    p = _prediction(proof)

    def pace(run: Run, c: Any) -> Clauses:
        W, H = run.tally.above
        return {
            "the fill is (c + W)/2": 2 * run.own.filled == c + W,
            "the profit is (c p + H)/2": 2 * run.own.profit == c * p + H,
        }

    show_ratio(proof, _trusting_run(proof, PPbRule(p), p, pace), bound)


def pp_a_ratio(proof: Proof, bound: str) -> None:
    p = _prediction(proof)

    def pace(run: Run, c: Any) -> Clauses:
        W, H = run.tally.above
        return {
            "the fill is (c + W)/(1 + c)": run.own.filled * (1 + c) == c + W,
            "the profit is at least (c p + H)/(1 + c)": run.own.profit * (1 + c) >= c * p + H,
        }

    end = _trusting_run(proof, PPaRule(p), p, pace)
    show_ratio(proof, end, bound, omega=end.tally.omega)


def pp_b_tight(proof: Proof, bound: str) -> None:
    p = _prediction(proof)
    show_reached(proof, "(p, 1)", PPbRule(p), p, 1, bound)


def pp_a_tight(proof: Proof, bound: str) -> None:
    p, omega = _prediction(proof), proof.real("omega")
    proof.assume("omega is positive", omega > 0)
    show_reached(proof, "(p, omega)", PPaRule(p), p, omega, bound, omega=omega)


def pp_n_ratio(proof: Proof, bound: str) -> None:
    p, (L, U) = _prediction(proof), proof.reals("L U")
    proof.assume("p lies in the range", L > 0, ascending(L, p, U))
    proof.trust("critical-value")

    def invariant(run: Run) -> Clauses:
        return {
            "the state holds the fill": run.state == run.own.filled,
            "the profit is at least L per unit": run.own.profit >= L * run.own.filled,
            "the rival earns at most U per unit": run.rival.profit <= U * run.rival.filled,
            "until it is full it refuses nothing the rival takes": implies(
                run.own.filled < 1, run.rival.profit <= run.own.profit
            ),
        }

    allowed = ascending(L, ITEM.value, U) & implies(ITEM.value < p, ITEM.rival == 0)
    end = any_run(proof, PPnRule(p, False), allowed=allowed, invariant=invariant)
    show_ratio(proof, end, bound, L=L, U=U)


def pp_n_tight(proof: Proof) -> None:
    L, U, gap = proof.reals("L U gap")
    proof.assume("a range and a small gap", L > 0, L <= U, gap > 0, gap < 1)
    first, second = play(PPnRule(L, False), [(L, term(1)), (U, 1 - gap)], term(0))
    profit = L * first + U * second
    proof.show("on (L, 1), (U, 1 - gap) it earns L", profit == L, twin=profit < L)


def pp_n_strict_earns_nothing(proof: Proof) -> None:
    p = _prediction(proof)
    strict, lenient = (play(PPnRule(p, strict), [(p, term(1))], term(0))[0] for strict in (True, False))
    proof.show("the strict variant refuses the item (p, 1)", strict == 0, twin=lenient == 0)


def pp_n_exact_on_unit_weights(proof: Proof) -> None:
    p = _prediction(proof)
    proof.trust("critical-value")

    def invariant(run: Run) -> Clauses:
        return {
            "the state holds the fill": run.state == run.own.filled,
            "it is full, at value p, once p has come": all_of(
                run.own.filled == run.tally,
                run.own.profit == p * run.tally,
                (run.tally == 0) | (run.tally == 1),
            ),
            "the rival earns at most p per unit": run.rival.profit <= p * run.rival.filled,
        }

    # With unit weights, a total below 1 above the critical value means that no value exceeds it.
    end = any_run(
        proof,
        PPnRule(p, False),
        allowed=(ITEM.weight == 1) & (ITEM.value <= p),
        tally=term(0),
        track=lambda run, _: where(ITEM.value == p, 1, run.tally),
        invariant=invariant,
    )
    proof.assume("some item has the critical value", end.tally == 1)
    show_ratio(proof, end, "1")
