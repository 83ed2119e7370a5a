"""Lower bounds: what any algorithm must spend on an input of rising values.

The amounts are arbitrary reals, so they stand as well for the mean amounts of a randomized algorithm.
"""

from itertools import pairwise
from typing import Any, NamedTuple

from ...kernel.proof import Clauses, Proof
from ...kernel.runs import TIGHTER, Packing, stated
from ...kernel.terms import Formula, all_of, ascending, implies, ln, term, where
from ..zcl import value_range
from . import families


class Climb(NamedTuple):
    own: Packing
    value: Any
    required: Any
    cost: Any


def rising_values_cost_capacity(proof: Proof) -> None:
    """Holding profit H_k after each value v_k takes capacity of at least the sum of (H_k - H_(k-1))/v_k."""
    proof.trust("expectation")
    first = proof.real("first")
    proof.assume("values are positive", first > 0)

    def step(climb: Climb) -> Climb:
        value, amount, required = proof.reals("next.value next.amount next.required")
        own = climb.own.adding(value, amount)
        proof.assume("the values rise, and the profit keeps up", value >= climb.value, own.profit >= required)
        return Climb(
            own, value, required, climb.cost + families.extra_capacity(climb.required, required, value)
        )

    def invariant(climb: Climb) -> Clauses:
        ahead = climb.own.profit - climb.required
        return {
            "profit ahead of need was bought at no more than today's value": all_of(
                climb.value > 0, ahead >= 0, (climb.own.filled - climb.cost) * climb.value >= ahead
            )
        }

    end = proof.induction(Climb(Packing(), first, term(0), term(0)), step, invariant)
    proof.show(
        "the fill is at least the sum", end.own.filled >= end.cost, twin=TIGHTER * end.own.filled >= end.cost
    )


def family_is_valid(proof: Proof, family: families.Family) -> None:
    given = families.Parameters(*proof.reals(" ".join(families.Parameters._fields)))
    L, U, lower, upper, sigma, rho, jump, gap, omega = given
    proof.trust("critical-value", "limits", "composition")
    proof.assume("an interval and a jump within the range", L > 0, ascending(L, lower, upper, jump, U))
    proof.assume("shares and weights", sigma > 0, rho >= 0, gap > 0, gap < 1, omega > 0)
    if family is families.two_ramps_jump_and_tail:
        proof.assume("there is room for a tail", rho <= sigma, sigma * jump < U * rho)
    stages = family(given)
    values = [stage.value for stage in stages]
    proof.show("the values rise, within the range", ascending(L, *values, U), twin=values[-1] < U)
    proof.show(
        "each ramp starts from an item of weight 1", *(a.weight == 1 for a, b in pairwise(stages) if b.ramp)
    )
    promised = (
        _is_correct(stages[:length], lower, upper)
        for length, stage in enumerate(stages, 1)
        if stage.consistent
    )
    proof.show("the prediction is correct wherever consistency is demanded", *promised)


def _is_correct(stages: list[families.Stage], lower: Any, upper: Any) -> Formula:
    """Definition 2.1 for a prefix of rising values that ends anywhere within its last stage."""
    settled = stages[:-1] if stages[-1].ramp else stages
    above = sum(where(stage.value > upper, stage.weight, 0) for stage in stages)
    not_below = sum(where(stage.value >= lower, stage.weight, 0) for stage in settled)
    return all_of(stages[0].value <= upper, above < 1, (stages[0].value >= lower) | (not_below >= 1))


def small_items_act_as_one(proof: Proof) -> None:
    """Whole items of one value, however small, give no choice that one divisible item does not."""
    value = proof.real("value")

    class Batch(NamedTuple):
        offered: Any
        own: Packing

    def step(batch: Batch) -> Batch:
        weight, amount = proof.reals("weight amount")
        proof.assume("an item is taken whole or not at all", weight > 0, (amount == 0) | (amount == weight))
        return Batch(batch.offered + weight, batch.own.adding(value, amount))

    def invariant(batch: Batch) -> Clauses:
        filled, profit = batch.own
        return {
            "the batch is one fractional decision": ascending(0, filled, batch.offered)
            & (profit == value * filled)
        }

    proof.induction(Batch(term(0), Packing()), step, invariant)


def tradeoff_follows(proof: Proof, load: str, bound: str) -> None:
    L, U, alpha = value_range(proof)
    eta, gamma = proof.reals("eta gamma")
    proof.assume("a consistency and a reachable robustness", eta >= 1, gamma >= alpha)
    for told, p in (("L", L), ("U", U)):
        needed = stated(load, L=L, U=U, lower=p, upper=p, V=U, sigma=1 / eta, rho=1 / gamma)
        proof.assume(f"the load fits under prediction {told}", needed <= 1)
    least = stated(bound, L=L, U=U, gamma=gamma)
    proof.show(f"the consistency is at least {bound}", eta >= least, twin=TIGHTER * eta >= least)


def asymptotic_follows(proof: Proof, load: str, bound: str) -> None:
    L, U, alpha = value_range(proof)
    share, gamma, a = proof.reals("share gamma alpha")
    proof.assume("a consistency 2/share and a robustness", share > 0, share < 1, gamma > 0, a == alpha)
    with proof.log_bounds([L, U], [1, a]):
        proof.have("the prediction U/alpha lies in the range", ascending(L, U / a, U), ln(a) >= 0)
    needed = stated(load, L=L, U=U, lower=U / a, upper=U / a, V=U, sigma=share / 2, rho=1 / gamma)
    proof.assume("the load fits under that prediction", needed <= 1)
    least = stated(bound, alpha=a, share=share)
    proof.show(
        f"the robustness is at least {bound}",
        gamma >= least,
        twin=implies(least > 0, TIGHTER * gamma >= least),
    )
