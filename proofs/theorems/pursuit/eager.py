"""Eager pursuit's spending keeps the books balanced, whatever its appetite."""

from typing import Any

from okpverify.algorithms.pursuit import Books, PursuitRule, Segment, Sweep

from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.terms import Formula, Term, all_of, ascending, real
from ...tactics.proof import Proof, lemma, reals
from ...tactics.runs import computed
from .potential import TARGETS, U, has_potential, potential

BOOKS = Books([], *reals("filled slack surplus peak"))._replace(segments=None)  # type: ignore[arg-type]
SWEEP = Sweep(Segment(VALUE, *reals("merged mean")), *reals("cost released"))
RESERVED = real("reserved")
"""The heap's reserve before the item."""


def _in_order(books: Any) -> Formula:
    return all_of(ascending(0, books.filled, 1), books.slack >= 0, books.surplus >= 0, books.peak >= 0)


def solvent(books: Any, reserved: Term) -> Formula:
    """Says that fill, reserve and slack fit, less the capacity that the surplus is sure to spare."""
    return ((books.filled + reserved + books.slack - 1) * U <= books.surplus) & _in_order(books)


def settled() -> tuple[Term, Books, Formula]:
    """Returns the amount, the next books, and the condition that no error is raised."""
    (amount, books), defined = computed(PursuitRule(TARGETS, True), "settle_eagerly", BOOKS, SWEEP, WEIGHT)
    return amount, books, defined


@lemma
def eager_spending(proof: Proof) -> None:
    (merged, cost, released), (amount, books, defined) = SWEEP, settled()
    phi, price = potential(VALUE, merged.held), 1 - VALUE / U
    kept = merged.weight * phi
    proof.assume(VALUE > 0, VALUE <= U, ascending(0, cost, WEIGHT), solvent(BOOKS, RESERVED))
    proof.assume(
        has_potential(VALUE, merged.held),
        phi >= 0,
        merged.weight > 0,
        ascending(kept + cost, released, RESERVED),
    )
    appetite, _ = computed(PursuitRule(TARGETS, True), "appetite", merged, BOOKS.peak.maximum(VALUE))
    proof.hide(phi, has_potential(VALUE, merged.held), appetite)
    proof.have("the potential is a capacity", kept >= 0)
    proof.hide(kept)
    proof.have("no error is raised", defined)
    proof.hide(defined)
    covered = BOOKS.surplus / VALUE
    drawn = cost.minimum(covered)
    owed, freed = cost - drawn, released - kept - cost + drawn * price
    proof.have(
        "what is owed fits",
        ascending(0, drawn, cost),
        ascending(0, price, 1),
        price < 1,
        BOOKS.filled + owed <= 1,
    )
    proof.have("slack is freed", freed >= 0)
    bought = (amount - owed) * price + books.slack <= BOOKS.slack + freed
    booked = all_of(ascending(0, amount, WEIGHT), books.filled == BOOKS.filled + amount, _in_order(books))
    surplus = books.surplus == BOOKS.surplus + (amount - cost) * VALUE
    proof.have("the amount fits the item and is booked", booked)
    proof.have("the extra purchase is paid from slack", bought)
    proof.have("profit beyond the cost goes to the surplus", surplus)
    proof.hide(amount, *books[1:])
    fits = solvent(books, RESERVED - released + kept)
    proof.because(
        "the reserve still fits",
        all_of(bought, booked, surplus, solvent(BOOKS, RESERVED), U > 0, VALUE > 0),
        fits,
    )
    proof.have("all", defined, booked, surplus, fits)
