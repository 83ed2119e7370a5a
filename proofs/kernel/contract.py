"""A stand-in for any feasible inner algorithm, so that a proof about IPA, MIX or Fr2Int covers them all."""

from typing import Any, NamedTuple

from .proof import Proof
from .runs import ITEM, Packing
from .terms import Formula, all_of, ascending


class Dealings(NamedTuple):
    own: Packing = Packing()
    rival: Packing = Packing()
    """The rival's packing of just the items that the inner algorithm was offered."""
    offered: Packing = Packing()


class Contract:
    """Answers with an arbitrary amount that fits the item and its own knapsack."""

    def __init__(self, proof: Proof, name: str, low: Any, high: Any) -> None:
        self.proof, self.name, self.low, self.high = proof, name, low, high
        self.calls = 0
        proof.trust("composition")

    def start(self, zero: Any) -> Dealings:
        return Dealings()

    def step(self, state: Dealings, value: Any, weight: Any) -> tuple[Any, Dealings]:
        self.calls += 1
        self.proof.show(
            f"the {self.name} algorithm gets the item once, unchanged and within its range",
            self.calls == 1,
            value == ITEM.value,
            weight == ITEM.weight,
            ascending(self.low, value, self.high),
        )
        amount = self.proof.real(f"{self.name}.amount")
        self.proof.assume(
            f"the {self.name} algorithm is feasible",
            ascending(0, amount, weight),
            state.own.filled + amount <= 1,
        )
        own, rival, offered = state
        return amount, Dealings(
            own.adding(value, amount), rival.adding(value, ITEM.rival), offered.adding(value, weight)
        )


def feasible(inner: Dealings) -> Formula:
    return all_of(ascending(0, inner.own.filled, 1), inner.own.profit >= 0)


def saw_everything(inner: Dealings, rival: Packing, offered: Packing) -> Formula:
    return all_of(*(a == b for a, b in zip((*inner.rival, *inner.offered), (*rival, *offered), strict=True)))


def competitive(inner: Dealings, ratio: Any) -> Formula:
    """The inner algorithm's guarantee, applied to the rival."""
    return (inner.rival.filled > 1) | (inner.rival.profit <= ratio * inner.own.profit)


def track_offered(run: Any, amount: Any) -> Packing:
    return run.tally.adding(ITEM.value, ITEM.weight)
