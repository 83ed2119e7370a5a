"""What holds of each of pursuit's segments, and so of sums over a heap of any size."""

from typing import Any, NamedTuple

from okpverify.algorithms.pursuit import Segment

from ...kernel.knapsack import at
from ...kernel.memory import once
from ...kernel.state import Heap
from ...kernel.terms import (
    Formula,
    Listing,
    Term,
    all_of,
    ascending,
    define,
    implies,
    real,
    size,
    variable,
    where,
)
from ...tactics.proof import Proof, lemma, reals
from ..optimum import LEVEL
from .potential import (
    covered,
    load_fits,
    lower,
    ordered_targets,
    potential,
    potential_is_a_capacity,
    rho,
    sigma,
    upper,
)

HEAP: Listing = variable("segments", 3)
LAST = Segment(*reals("last.value last.weight last.held"))
BY_SEGMENTS: dict[str, Any] = {"over": HEAP, "entry": LAST}
HOPEFUL, NONE_BELOW = variable("hopeful", "Bool"), variable("none_below", "Bool")
"""These flags say that the input will hold less than 1 above the interval, and nothing below it."""


class Sums(NamedTuple):
    weight: Term
    worth: Term
    held: Term
    reserve: Term
    excess: Term
    over_level: Term
    over_interval: Term
    from_interval: Term

    @property
    def counts(self) -> tuple[Term, ...]:
        return self[-3:]


def zones(value: Term) -> tuple[Formula, ...]:
    """Says which of the three counts a value belongs to."""
    return value > LEVEL, value > upper, value >= lower


def terms_of(segment: Segment) -> Sums:
    value, weight, held = segment
    excess = where(value > LEVEL, weight * (value - LEVEL), 0)
    counts = (where(zone, weight, 0) for zone in zones(value))
    return Sums(weight, weight * value, weight * held, weight * potential(value, held), excess, *counts)


@once
def sums(heap: Listing) -> Sums:
    if heap is not HEAP:
        return at(sums(HEAP), segments=heap)
    names = [real(f"heap.{name}") for name in Sums._fields]
    return Sums(
        *(
            define(HEAP, LAST, (so_far, 0, so_far + one))[0]
            for so_far, one in zip(names, terms_of(LAST), strict=True)
        )
    )


def lowest(heap: Listing) -> Segment:
    return Heap(heap, Segment).lowest()


def sound(segment: Segment) -> Formula:
    value, weight, held = segment
    consistent = implies(HOPEFUL & (value >= lower), held >= sigma * value)
    return all_of(
        weight > 0, covered(value, held), consistent, implies(NONE_BELOW, (value == 0) | (value >= lower))
    )


def _lies_under(value: Term, heap: Listing) -> Formula:
    return implies(size(heap) > 0, value <= lowest(heap).value)


def in_order(heap: Listing) -> Formula:
    """Says that every segment is sound, and that their values descend."""
    so_far = variable("in_order", "Bool")
    return define(HEAP, LAST, (so_far, True, all_of(so_far, sound(LAST), _lies_under(LAST.value, HEAP))))[
        0
    ].at(segments=heap)


def _add_up(whole: Listing, part: Listing, segment: Segment) -> Formula:
    return all_of(*(a == b + c for a, b, c in zip(sums(whole), sums(part), terms_of(segment), strict=True)))


@lemma
def segments_add_up(proof: Proof) -> None:
    heap, floor = sums(HEAP), lowest(HEAP).value
    proof.assume(ordered_targets(), load_fits())
    inside = zip(zones(floor), heap.counts, strict=True)
    invariant = {
        "nothing is negative": all_of(
            size(HEAP) >= 0, heap.reserve >= 0, implies(size(HEAP) == 0, *(one == 0 for one in heap))
        ),
        "a count is full just if the lowest segment is in it": all_of(
            *(
                ascending(0, count, heap.weight)
                & implies(size(HEAP) > 0, where(zone, count == heap.weight, count < heap.weight))
                for zone, count in inside
            )
        ),
    }
    with proof.induction(invariant, given=in_order(HEAP), **BY_SEGMENTS):
        proof.hide(potential(LAST.value, LAST.held))
        proof.use(potential_is_a_capacity(), old=LAST.value, held=LAST.held)
    proof.assume(in_order(HEAP))
    proof.have("so here", *invariant.values())


@lemma
def earnings_add_up(proof: Proof) -> None:
    heap, floor = sums(HEAP), lowest(HEAP).value
    proof.assume(ordered_targets())
    some = size(HEAP) > 0
    predicted = HOPEFUL & (NONE_BELOW | implies(some, floor >= lower))
    invariant = {
        "the size is not negative": size(HEAP) >= 0,
        "the worth is the level and the excess": implies(
            implies(some, floor >= LEVEL), heap.worth == LEVEL * heap.weight + heap.excess
        ),
        "the robust share is held": heap.held >= rho * heap.worth,
        "under a correct prediction, so is the consistent one": implies(
            predicted, heap.held >= sigma * heap.worth
        ),
    }
    with proof.induction(invariant, given=in_order(HEAP), **BY_SEGMENTS):
        pass
    proof.assume(in_order(HEAP))
    proof.have("so here", *invariant.values())


@lemma
def taking_the_lowest(proof: Proof) -> None:
    first, rest = lowest(HEAP), Heap(HEAP, Segment).rest().entries
    parts = all_of(
        in_order(rest),
        sound(first),
        _lies_under(first.value, rest),
        _add_up(HEAP, rest, first),
        size(HEAP) == size(rest) + 1,
    )
    proof.hide(potential(LAST.value, LAST.held))
    proof.by_induction("leaves the rest", implies(in_order(HEAP) & (size(HEAP) > 0), parts), **BY_SEGMENTS)
    proof.assume(in_order(HEAP), size(HEAP) > 0)
    proof.have("so here", parts, by=proof.facts[-3:], hiding=[potential(first.value, first.held)])


@lemma
def pushing_a_segment(proof: Proof) -> None:
    new = Segment(*reals("added.value added.weight added.held"))
    pushed = Heap(HEAP, Segment).pushed(new).entries
    proof.assume(sound(new))
    proof.hide(potential(LAST.value, LAST.held), potential(new.value, new.held))
    front = lowest(pushed).value == where(size(HEAP) > 0, lowest(HEAP).value.minimum(new.value), new.value)
    invariant = {
        "keeps the order": all_of(in_order(pushed), front, size(HEAP) >= 0),
        "and adds to the sums": _add_up(pushed, HEAP, new),
    }
    with proof.induction(invariant, given=in_order(HEAP), **BY_SEGMENTS):
        pass
    proof.assume(in_order(HEAP))
    proof.have("so here", in_order(pushed), _add_up(pushed, HEAP, new))
