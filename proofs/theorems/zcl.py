"""ZCL, fractional and integral.

Both proofs keep the threshold y and the surplus D, the profit that items offered beyond the threshold.
No packing earns more than y + D.
"""

from typing import Any, NamedTuple

from okpverify.algorithms.zcl import fractional_zcl, integral_zcl

from ..kernel.proof import Clauses, Proof
from ..kernel.runs import ITEM, Run, any_run, show_ratio, show_reached
from ..kernel.terms import all_of, ascending, implies, ln, term


class Dual(NamedTuple):
    y: Any
    D: Any


def value_range(proof: Proof, names: str = "L U") -> tuple[Any, Any, Any]:
    """Arbitrary L and U, and alpha = 1 + ln(U/L)."""
    L, U = proof.reals(names)
    proof.assume("a range of positive values", L > 0, L <= U)
    alpha = 1 + ln(U / L)
    with proof.log_bounds([L, U]):
        proof.have("alpha is at least 1", alpha >= 1)
    return L, U, alpha


def _next_threshold(proof: Proof, run: Run, L: Any, U: Any, alpha: Any) -> Any:
    y = L * (alpha * run.own.filled - 1).maximum(0).exp()
    with proof.log_bounds([run.tally.y, y], [y, U], [L, y]):
        proof.have("the threshold rises, within the range", ascending(run.tally.y, y, U))
        proof.have("the threshold is flat up to fill 1/alpha", implies(alpha * run.own.filled <= 1, y == L))
        proof.have("the threshold rises at rate alpha y at most", y - run.tally.y <= y * ln(y / run.tally.y))
    return y


def _threshold_clauses(run: Run, L: Any, U: Any, alpha: Any) -> Clauses:
    y, D = run.tally
    return {
        "the state holds the fill": run.state == run.own.filled,
        "y is the threshold at this fill": all_of(
            ascending(L, y, U), ln(y / L) == (alpha * run.own.filled - 1).maximum(0), D >= 0
        ),
    }


def zcl_ratio(proof: Proof, bound: str) -> None:
    L, U, alpha = value_range(proof)

    def track(run: Run, amount: Any) -> Dual:
        y = _next_threshold(proof, run, L, U, alpha)
        with proof.log_bounds([ITEM.value, y], [L, ITEM.value], [ITEM.value, U]):
            proof.have("what is taken is worth the threshold", implies(amount > 0, ITEM.value >= y))
            proof.have("what is left is worth no more", implies(amount < ITEM.weight, ITEM.value <= y))
            proof.have(
                "below fill 1/alpha nothing is left",
                implies(alpha * run.own.filled < 1, amount == ITEM.weight),
            )
        return Dual(y, run.tally.D + ITEM.weight * (ITEM.value - y).maximum(0))

    def invariant(run: Run) -> Clauses:
        (y, D), (z, A) = run.tally, run.own
        return {
            **_threshold_clauses(run, L, U, alpha),
            "the rival earns at most y per unit, plus D": run.rival.profit <= y * run.rival.filled + D,
            "below fill 1/alpha everything is taken": implies(
                alpha * z < 1, y == L, D + L * z == A, run.rival.filled <= z
            ),
            "from fill 1/alpha on, alpha (A - D) >= y": implies(alpha * z >= 1, alpha * (A - D) >= y),
        }

    in_range = ascending(L, ITEM.value, U)
    end = any_run(
        proof,
        fractional_zcl(L, U),
        allowed=in_range,
        tally=Dual(L, term(0)),
        track=track,
        invariant=invariant,
    )
    show_ratio(proof, end, bound, L=L, U=U)


def zcl_tight(proof: Proof, bound: str) -> None:
    L, U, _ = value_range(proof)
    show_reached(proof, "(L, 1)", fractional_zcl(L, U), L, 1, bound, L=L, U=U)


def integral_zcl_ratio(proof: Proof, bound: str) -> None:
    """Within one item the threshold grows by at most g = 1/(1 - alpha epsilon). That factor is lost twice."""
    L, U, alpha = value_range(proof)
    epsilon = proof.real("epsilon")
    proof.assume("items are small", epsilon > 0, alpha * epsilon < 1)
    g = 1 / (1 - alpha * epsilon)
    proof.have("g is at least 1", g >= 1)

    def track(run: Run, amount: Any) -> Dual:
        before, y = run.tally.y, _next_threshold(proof, run, L, U, alpha)
        left = amount < ITEM.weight
        with proof.log_bounds([ITEM.value, before], [L, ITEM.value]):
            proof.have("what is taken is worth the threshold", implies(amount > 0, ITEM.value >= before))
            fits = run.own.filled + ITEM.weight <= 1
            proof.have("what fits but is left is worth less", implies(left & fits, ITEM.value <= before))
            proof.have(
                "below fill 1/alpha what fits is taken", implies(left & fits, alpha * run.own.filled >= 1)
            )
        with proof.log_bounds([before, U]):
            proof.have(
                "when an item does not fit, the threshold is near U", implies(left & ~fits, g * before >= U)
            )
        proof.have("one item lifts the threshold by g at most", y <= g * before)
        return Dual(y, run.tally.D + amount * (ITEM.value - before))

    def invariant(run: Run) -> Clauses:
        (y, D), (z, A) = run.tally, run.own
        return {
            **_threshold_clauses(run, L, U, alpha),
            "the rival earns at most g y per unit, plus D": run.rival.profit <= g * y * run.rival.filled + D,
            "below fill 1/alpha everything that fits is taken": implies(
                alpha * z < 1, y == L, D + L * z == A, implies(z + epsilon <= 1, run.rival.profit <= A)
            ),
            "from fill 1/alpha on, g alpha (A - D) >= y": implies(alpha * z >= 1, g * alpha * (A - D) >= y),
        }

    small = ascending(L, ITEM.value, U) & (ITEM.weight <= epsilon)
    rule = integral_zcl(L, U)
    end = any_run(
        proof, rule, allowed=small, tally=Dual(L, term(0)), track=track, invariant=invariant, integral=True
    )
    show_ratio(proof, end, bound, L=L, U=U, max_weight=epsilon)
