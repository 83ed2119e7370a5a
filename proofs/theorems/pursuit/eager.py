"""Eager pursuit's spending keeps the books balanced, whatever its appetite."""

from typing import Any

from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.pursuit import Books, PursuitRule, Segment, Sweep

from ...kernel.proof import Clauses, Proof
from ...kernel.terms import Formula, all_of, ascending
from .potential import any_targets, covered, reserve
from .sealed import SealedHeap
from .segments import opaque


def may_spend(targets: Targets, state: Books, sweep: Sweep, weight: Any, reserved: Any) -> Formula:
    """What eager spending relies on. `reserved` is the heap's reserve before the item."""
    return all_of(
        sweep.merged.value > 0,
        sweep.merged.value <= targets.U,
        ascending(0, sweep.cost, weight),
        ascending(reserve(targets, sweep.merged) + sweep.cost, sweep.released, reserved),
        solvent(targets, state, reserved),
    )


def solvent(targets: Targets, state: Any, reserved: Any) -> Formula:
    """Fill, reserve and slack fit, less the capacity that the surplus is sure to spare."""
    fits = (state.filled + reserved + state.slack - 1) * targets.U <= state.surplus
    return fits & _in_order(state)


def _in_order(state: Any) -> Formula:
    return all_of(ascending(0, state.filled, 1), state.slack >= 0, state.surplus >= 0, state.peak >= 0)


def spent_safely(
    targets: Targets, before: Books, sweep: Sweep, weight: Any, reserved: Any, result: tuple[Any, Books]
) -> Clauses:
    amount, after = result
    return {
        "the amount fits the item and is booked": ascending(0, amount, weight)
        & (after.filled == before.filled + amount),
        "profit beyond the cost goes to the surplus": after.surplus
        == before.surplus + (amount - sweep.cost) * sweep.merged.value,
        "the reserve still fits": solvent(
            targets, after, reserved - sweep.released + reserve(targets, sweep.merged)
        ),
    }


def eager_spending(proof: Proof) -> None:
    targets, heap = opaque(proof, any_targets(proof)), SealedHeap()
    merged, (weight, reserved) = (
        Segment(*proof.reals("value merged.weight held")),
        proof.reals("weight reserved"),
    )
    state, sweep = (
        Books(heap, *proof.reals("filled slack surplus peak")),
        Sweep(merged, *proof.reals("cost released")),
    )
    proof.assume("a sound segment", covered(targets, merged.value, merged.held), merged.weight > 0)
    proof.assume("the books balance", may_spend(targets, state, sweep, weight, reserved))

    class AnyAppetite(PursuitRule):
        def appetite(self, merged: Segment, peak: Any) -> Any:
            super().appetite(merged, peak)
            return proof.real("appetite")

    result = AnyAppetite(targets, True).settle_eagerly(state, sweep, weight)
    proof.show("the heap is left alone", result[1].segments is heap, not heap.entries())
    value, U, amount = merged.value, targets.U, proof.let("amount", result[0])
    after = Books([], *(proof.let(f"next.{name}", getattr(result[1], name)) for name in Books._fields[1:]))
    covers = bool(sweep.cost * value <= state.surplus)
    proof.stage = "the surplus covers the cost" if covers else "the surplus falls short"
    drawn, price = sweep.cost if covers else state.surplus / value, 1 - value / U
    owed, kept = sweep.cost - drawn, reserve(targets, merged)
    freed = sweep.released - kept - sweep.cost + drawn * price
    proof.have(
        "what is owed fits", ascending(0, drawn, sweep.cost), ascending(0, price, 1), state.filled + owed <= 1
    )
    proof.have("slack is freed", freed >= 0, drawn == sweep.cost.minimum(state.surplus / value))
    paid = (amount - owed) * price + after.slack <= state.slack + freed
    proof.have("the extra purchase is paid from slack", paid)
    clauses = spent_safely(targets, state, sweep, weight, reserved, (amount, after))
    *booked, fits = clauses.values()
    for name, clause in list(clauses.items())[:-1]:
        proof.have(name, clause)
    proof.deduce(
        "the reserve still fits",
        fits,
        because=all_of(paid, *booked, solvent(targets, state, reserved), U > 0, _in_order(after)),
    )
