"""What holds of a heap of any size, for the critical value LEVEL."""

from typing import Any, NamedTuple

from okpverify.algorithms.pursuit import Segment

from ...kernel.knapsack import at
from ...kernel.memory import once
from ...kernel.profiles import SHARE
from ...kernel.state import Heap
from ...kernel.terms import (
    Formula,
    Listing,
    Term,
    all_of,
    ascending,
    define,
    empty,
    exists,
    forall,
    function,
    implies,
    real,
    size,
    variable,
    where,
)
from ...tactics.proof import Proof, lemma, reals
from ..optimum import LEVEL
from ..pursuit.segments import BY_SEGMENTS, HEAP, LAST, lowest
from .backing import backed, what_is_backed_fits
from .hypotheses import FIT, L, U

FILL, LESS = reals("fill less")
ADDED = Segment(*reals("added.value added.weight added.held"))
REST, PUSHED = Heap(HEAP, Segment).rest().entries, Heap(HEAP, Segment).pushed(ADDED).entries


class Totals(NamedTuple):
    weight: Term
    held: Term
    excess: Term
    above: Term
    """The weight above the level."""
    reaching: Term
    """The weight at the level or above it."""


def share_in_totals(segment: Segment) -> Totals:
    value, weight, held = segment
    above, reaching = (where(counts, weight, 0) for counts in (value > LEVEL, value >= LEVEL))
    return Totals(weight, weight * held, where(value > LEVEL, weight * (value - LEVEL), 0), above, reaching)


@once
def totals(heap: Listing) -> Totals:
    if heap is not HEAP:
        return at(totals(HEAP), segments=heap)
    named = zip(
        reals(" ".join(f"total.{name}" for name in Totals._fields)), share_in_totals(LAST), strict=True
    )
    return Totals(*define(HEAP, LAST, *((so_far, 0, so_far + one) for so_far, one in named)))


def adds_up(whole: Listing, part: Listing, segment: Segment) -> Formula:
    sides = zip(totals(whole), totals(part), share_in_totals(segment), strict=True)
    return all_of(*(a == b + c for a, b, c in sides))


def holds_its_share(segment: Segment) -> Formula:
    value, weight, held = segment
    return all_of(
        weight > 0, ascending(0, value, U), held >= 0, implies(value >= LEVEL, held >= SHARE(LEVEL) * value)
    )


def _sorted_and_sound() -> Formula:
    so_far, is_lowest = variable("sound", "Bool"), implies(size(HEAP) > 0, LAST.value <= lowest(HEAP).value)
    return define(HEAP, LAST, (so_far, True, all_of(so_far, holds_its_share(LAST), is_lowest)))[0]


def _accounts_for() -> Formula:
    so_far, (spent, rest) = function("accounts_for", "Bool"), reals("spent rest")
    shared = all_of(so_far(rest), backed(LAST.value, LAST.held, spent), FILL <= rest + LAST.weight * spent)
    return define(HEAP, LAST, (so_far(FILL), FILL <= 0, exists([spent, rest], shared)))[0]


_SOUND, _ACCOUNTS = _sorted_and_sound(), _accounts_for()


def sound(heap: Listing) -> Formula:
    """Says that every segment holds its share, and that their values descend."""
    return _SOUND.at(segments=heap)


def accounts_for(heap: Listing, fill: Any) -> Formula:
    """Says that this fill can be shared out among the segments, so that each one's part is backed."""
    return _ACCOUNTS.at(segments=heap, fill=fill)


@lemma
def the_lowest_segment_tells(proof: Proof) -> None:
    heap, floor, some = totals(HEAP), lowest(HEAP).value, size(HEAP) > 0
    counts = (heap.above, floor > LEVEL), (heap.reaching, floor >= LEVEL)
    told = all_of(
        size(HEAP) >= 0,
        some | (heap.weight == 0),
        *(ascending(0, count, heap.weight) for count, _ in counts),
        *(implies(some, where(is_in, count == heap.weight, count < heap.weight)) for count, is_in in counts),
    )
    proof.by_induction("whether a count is full", told, given=sound(HEAP), **BY_SEGMENTS)
    proof.assume(sound(HEAP))
    proof.have("so here", told)


@lemma
def the_share_is_held(proof: Proof) -> None:
    heap = totals(HEAP)
    earned = heap.held >= SHARE(LEVEL) * (heap.excess + LEVEL * heap.reaching)
    proof.by_induction("of all that reaches the level", earned, given=sound(HEAP), **BY_SEGMENTS)
    proof.assume(sound(HEAP))
    proof.have("so here", earned)


@lemma
def popping(proof: Proof) -> None:
    first, given = lowest(HEAP), sound(HEAP) & (size(HEAP) > 0)
    parts = all_of(sound(REST.then(*first)), adds_up(HEAP, REST, first), size(HEAP) == size(REST) + 1)
    proof.by_induction("leaves the rest", implies(given, parts), **BY_SEGMENTS)
    proof.assume(given)
    proof.have("so here", parts)


@lemma
def popping_keeps_the_account(proof: Proof) -> None:
    same = implies((size(HEAP) > 0) & accounts_for(HEAP, FILL), accounts_for(REST.then(*lowest(HEAP)), FILL))
    proof.by_induction("as it is the last entry", same, **BY_SEGMENTS)


@lemma
def pushing(proof: Proof) -> None:
    proof.assume(holds_its_share(ADDED))
    floor = where(size(HEAP) > 0, lowest(HEAP).value.minimum(ADDED.value), ADDED.value)
    invariant = {
        "keeps the order": all_of(sound(PUSHED), lowest(PUSHED).value == floor, size(HEAP) >= 0),
        "and adds to the totals": adds_up(PUSHED, HEAP, ADDED),
    }
    with proof.induction(invariant, given=sound(HEAP), **BY_SEGMENTS):
        pass
    proof.assume(sound(HEAP))
    proof.have("so here", sound(PUSHED), adds_up(PUSHED, HEAP, ADDED))


@lemma
def pushing_keeps_the_account(proof: Proof) -> None:
    always = forall([FILL], implies(accounts_for(HEAP.then(*ADDED), FILL), accounts_for(PUSHED, FILL)))
    proof.witnesses(always.at(segments=empty(3)))
    with proof.induction({"wherever the segment goes": always}, **BY_SEGMENTS):
        (fill,) = proof.witnesses(always.at(segments=HEAP.then(*LAST)))
        on_added, others = proof.witnesses(accounts_for(HEAP.then(*LAST).then(*ADDED), fill))
        on_last, rest = proof.witnesses(accounts_for(HEAP.then(*LAST), others))
        inner = rest + ADDED.weight * on_added
        proof.instance(accounts_for(HEAP.then(*ADDED), inner), on_added, rest)
        proof.instance(always, inner)
        proof.instance(accounts_for(PUSHED.then(*LAST), fill), on_last, inner)
    proof.instance(always, FILL)
    proof.assume(accounts_for(HEAP.then(*ADDED), FILL))
    proof.have("so here", accounts_for(PUSHED, FILL))


@lemma
def less_is_accounted_for(proof: Proof) -> None:
    also = implies(accounts_for(HEAP, FILL) & (LESS <= FILL), accounts_for(HEAP, LESS))
    with proof.induction({"by the same parts": also}, **BY_SEGMENTS):
        longer = HEAP.then(*LAST)
        proof.instance(accounts_for(longer, LESS), *proof.witnesses(accounts_for(longer, FILL)))


@lemma
def what_is_accounted_for_fits(proof: Proof) -> None:
    proof.assume(FIT, L <= U)
    fill = real("any fill")
    always = forall([fill], implies(accounts_for(HEAP, fill), fill <= totals(HEAP).weight))
    proof.witnesses(always.at(segments=empty(3)))
    with proof.induction({"within the heap's weight": always}, given=sound(HEAP), **BY_SEGMENTS):
        (wanted,) = proof.witnesses(always.at(segments=HEAP.then(*LAST)))
        spent, rest = proof.witnesses(accounts_for(HEAP.then(*LAST), wanted))
        proof.instance(always, rest)
        proof.recall(what_is_backed_fits(), old=LAST.value, held=LAST.held, spent=spent)
    proof.instance(always, FILL)
    proof.assume(sound(HEAP), accounts_for(HEAP, FILL))
    proof.have("so here", FILL <= totals(HEAP).weight)
