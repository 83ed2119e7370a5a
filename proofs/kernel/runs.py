"""Induction over a shipped step function, against a rival who packs the same items offline.

The rival is arbitrary, so a bound on its profit is a bound on the optimum.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from okpverify.algorithms.rule import Rule
from okpverify.model.bound import Bound

from .proof import Clauses, Proof
from .terms import Formula, all_of, ascending, real, term

TIGHTER = Fraction(999, 1000)
"""The factor by which a twin tightens a bound."""


class Offer(NamedTuple):
    value: Any
    weight: Any
    rival: Any
    """The amount that the rival takes."""


ITEM = Offer(real("item.value"), real("item.weight"), real("item.rival"))
"""The arbitrary item of an induction step."""


class Packing(NamedTuple):
    filled: Any = term(0)
    profit: Any = term(0)

    def adding(self, value: Any, amount: Any) -> "Packing":
        return Packing(self.filled + amount, self.profit + value * amount)


class Run(NamedTuple):
    state: Any
    own: Packing
    rival: Packing
    tally: Any
    """Quantities that only the proof keeps."""


def any_run(
    proof: Proof,
    rule: Rule,
    *,
    allowed: Formula,
    invariant: Callable[[Run], Clauses],
    tally: Any = (),
    track: Callable[[Run, Any], Any] = lambda run, amount: run.tally,
    integral: bool = False,
) -> Run:
    """The end of a run on any number of `allowed` items. Feasibility is proved along the way.

    `track` turns the run after ITEM, still with the old tally, and the amount taken into the new tally.
    """

    def step(run: Run) -> Run:
        proof.assume("a valid item", ITEM.value >= 0, ascending(0, ITEM.rival, ITEM.weight), allowed)
        amount, state = rule.step(run.state, ITEM.value, ITEM.weight)
        proof.show("the amount lies between 0 and the weight", ascending(0, amount, ITEM.weight))
        if integral:
            proof.show("the item is taken whole or not at all", (amount == 0) | (amount == ITEM.weight))
        moved = Run(
            state, run.own.adding(ITEM.value, amount), run.rival.adding(ITEM.value, ITEM.rival), run.tally
        )
        return moved._replace(tally=track(moved, amount))

    def feasible_and_invariant(run: Run) -> Clauses:
        within = all_of(ascending(0, run.own.filled, 1), run.own.profit >= 0, run.rival.filled >= 0)
        return {"the knapsack is never overfilled": within, **invariant(run)}

    end = proof.induction(Run(rule.start(term(0)), Packing(), Packing(), tally), step, feasible_and_invariant)
    proof.assume("the rival's packing fits", end.rival.filled <= 1)
    return end


def stated(bound: str, **variables: Any) -> Any:
    """A claim's bound expression, on symbolic parameters."""
    return Bound(bound)(variables, term)


def show_ratio(proof: Proof, run: Run, bound: str, **variables: Any) -> None:
    best, allowed = run.rival.profit, stated(bound, **variables) * run.own.profit
    name = f"the ratio is at most {bound}"
    proof.show(name, best <= allowed, twin=best <= TIGHTER * allowed)


def show_reached(
    proof: Proof, item: str, rule: Rule, value: Any, weight: Any, bound: str, **variables: Any
) -> None:
    """On this one item the ratio equals the bound."""
    amount, _ = rule.step(rule.start(term(0)), value, term(weight))
    best, allowed = term(weight).minimum(1), stated(bound, **variables) * amount
    proof.show(f"the item {item} gives ratio {bound}", best == allowed, twin=best <= TIGHTER * allowed)
