"""Why no deterministic algorithm for whole items has a bounded ratio without both usual assumptions."""

from typing import Any, NamedTuple

from ...kernel.proof import Clauses, Proof
from ...kernel.runs import Packing
from ...kernel.terms import Formula, all_of, ascending, implies, term


def _whole_and_fitting(own: Packing, amount: Any, weight: Any) -> Formula:
    return ((amount == 0) | (amount == weight)) & (own.filled + amount <= 1)


def large_items(proof: Proof) -> None:
    """The items (p, 2 kappa) and (U, 1 - kappa), or the first alone, beat any ratio c."""
    p, U, c, first, second = proof.reals("p U c first second")
    proof.trust("critical-value")
    proof.assume("values in a range, and a target ratio", p > 0, p <= U, c >= 1)
    kappa = 1 / (2 * c + 2)
    proof.show(
        "the critical value is p with or without the second item", 1 - kappa < 1, ascending(0, 2 * kappa, 1)
    )
    after_one = Packing().adding(p, first)
    proof.assume("the first decision", _whole_and_fitting(Packing(), first, 2 * kappa))
    proof.assume("the second decision", _whole_and_fitting(after_one, second, 1 - kappa))
    loses_on_one = p * 2 * kappa > c * after_one.profit
    loses_on_two = U * (1 - kappa) > c * after_one.adding(U, second).profit
    proof.show("one of the two instances has a ratio above c", loses_on_one | loses_on_two, twin=loses_on_two)


class Escalation(NamedTuple):
    own: Packing
    offered: Any
    """The profit of all the items so far: p (c + 1)^j after j extra ones."""
    extra_weight: Any


def unbounded_values(proof: Proof) -> None:
    """After a knapsackful of (p, kappa), each extra item is worth c times all before it, so it is taken."""
    p, c, kappa, base = proof.reals("p c kappa base")
    proof.trust("critical-value")
    proof.assume(
        "a target ratio, and items lighter than 1/c", p > 0, c >= 1, kappa > 0, kappa * c < 1, 2 * kappa <= 1
    )
    proof.assume(
        "the algorithm is c-competitive on the knapsackful", ascending(0, base, 1), p <= c * p * base
    )

    def step(state: Escalation) -> Escalation:
        amount, value = proof.real("amount"), c * state.offered / kappa
        proof.assume("extra items stop short of weight 1", state.extra_weight + kappa < 1)
        proof.assume("the decision", _whole_and_fitting(state.own, amount, kappa))
        own = state.own.adding(value, amount)
        proof.assume(
            "it is c-competitive against this item and one critical item",
            (value + p) * kappa <= c * own.profit,
        )
        return Escalation(own, (c + 1) * state.offered, state.extra_weight + kappa)

    def invariant(state: Escalation) -> Clauses:
        return {
            "every extra item was taken": all_of(
                state.own.filled == base + state.extra_weight, state.own.filled <= 1
            ),
            "the profit is at most all that was offered": all_of(
                state.own.profit <= state.offered, state.offered >= p
            ),
            "the critical value is still p": state.extra_weight < 1,
        }

    end = proof.induction(Escalation(Packing().adding(p, base), p, term(0)), step, invariant)
    survives = end.extra_weight
    proof.show(
        "it cannot last through 1/kappa - 1 extra items", survives < 1 - kappa, twin=survives < 1 - 2 * kappa
    )


def repaired_interval_holds(proof: Proof) -> None:
    """A tail is the weight at or above a value. At the critical value p of a full knapsack it is 1."""
    p, lower, upper, least, actual, most = proof.reals("p lower upper least_tail tail greatest_tail")
    proof.trust("critical-value")
    proof.assume("the frequency prediction is correct", ascending(least, actual, most))
    proof.assume("the density fills the knapsack", actual == 1)
    proof.assume("lower is the least value whose least tail is at most 1", implies(least <= 1, lower <= p))
    proof.assume(
        "upper is the largest value whose greatest tail is at least 1", implies(most >= 1, p <= upper)
    )
    proof.show("the interval holds p", ascending(lower, p, upper), twin=lower < p)
