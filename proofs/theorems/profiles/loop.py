"""The rule's loop over segments, by induction on its rounds. It ends, as all but the last pop a segment."""

from typing import NamedTuple

from okpverify.algorithms.profiles.rule import Purchase
from okpverify.algorithms.pursuit import Segment

from ...kernel.knapsack import VALUE, WEIGHT, at, weight_above
from ...kernel.memory import once
from ...kernel.profiles import GREATEST, SHARE, profile_pursuit
from ...kernel.state import Heap
from ...kernel.terms import Formula, Listing, all_of, ascending, equal, implies, size, variable, where
from ...tactics.proof import Clauses, Proof, lemma, reals
from ...tactics.runs import state_of
from ..optimum import LEVEL, weight_from
from ..pursuit.segments import HEAP, lowest
from .backing import a_merger_is_backed, a_purchase_is_backed, nothing_needs_backing, raised
from .heap import (
    FILL,
    REST,
    accounts_for,
    holds_its_share,
    popping,
    popping_keeps_the_account,
    share_in_totals,
    sound,
    the_lowest_segment_tells,
    totals,
)
from .hypotheses import LOOKS_UP, L, U, can_be_kept, the_greatest_share

_ROUNDS: Listing = variable("rounds", 3)
_TICKS = reals("tick.0 tick.1 tick.2")
_BEFORE, _EARLIER, _PIECE, _BOUGHT = reals("before earlier piece bought")
"""The merged segment's weight and profit held before a round, the piece that joins it, and its cost."""
_MERGED = Segment(VALUE, *reals("merged mean"))


def first_heap() -> Listing:
    return state_of(profile_pursuit().run).segments.entries


class Round(NamedTuple):
    purchase: Purchase
    heap: Listing
    defined: Formula
    goes_on: Formula


@once
def after_rounds(rounds: Listing) -> Round:
    (loop,) = profile_pursuit().run.loops
    heap = next(contents for contents in loop.store if isinstance(contents, Heap))
    return at(
        Round(loop.names.as_dict()["purchase"], heap.entries, loop.defined, loop.goes_on), rounds=rounds
    )


def is_the_top_unit(heap: Listing) -> Formula:
    kept = totals(heap)
    counts = kept.above == weight_above(LEVEL), kept.reaching == weight_from(LEVEL).minimum(1)
    return all_of(sound(heap), kept.weight == 1, *counts)


def _displaced(now: Round) -> Clauses:
    (merged, cost), heap, start = now.purchase, totals(now.heap), totals(first_heap())
    moved = share_in_totals(merged)
    return {
        "every segment holds its share": all_of(
            now.defined, sound(now.heap), implies(merged.weight > 0, holds_its_share(merged))
        ),
        "weight is conserved": (heap.weight + merged.weight == 1) & ascending(0, cost, merged.weight, WEIGHT),
        "the cost buys the rise in profit held": heap.held + moved.held == start.held + cost * VALUE,
        "nothing above the critical value is displaced": all_of(
            heap.above == start.above,
            heap.excess == start.excess,
            heap.reaching + moved.reaching == (weight_from(LEVEL) + moved.reaching).minimum(1),
        ),
        "the cost is accounted for": accounts_for(now.heap.then(*merged), profile_pursuit().run.fill + cost),
    }


@lemma
def _a_round_is_accounted_for(proof: Proof) -> None:
    (old, weight, held), (later,), new = lowest(HEAP), reals("later"), raised(*lowest(HEAP)[::2])
    room, earlier = WEIGHT - _BEFORE, HEAP.then(VALUE, _BEFORE, _EARLIER)
    total = _BEFORE + _PIECE
    proof.assume(LOOKS_UP, L > 0, ascending(L, VALUE, U), ascending(0, old, VALUE), size(HEAP) > 0)
    proof.assume(accounts_for(earlier, FILL), _BEFORE >= 0, _PIECE > 0, _PIECE == weight.minimum(room))
    proof.assume(total * _MERGED.held == _BEFORE * _EARLIER + _PIECE * new, _MERGED.weight == total)
    proof.assume(_BOUGHT * VALUE == _PIECE * (new - held), later == FILL + _BOUGHT)
    proof.hide(new)
    on_merged, others = proof.witnesses(accounts_for(earlier, FILL))
    proof.use(popping_keeps_the_account(), fill=others)
    on_lowest, rest = proof.witnesses(accounts_for(REST.then(old, weight, held), others))
    price = 1 / VALUE
    on_piece = on_lowest + (new - held) * price
    average = (_BEFORE * on_merged + _PIECE * on_piece) / total
    paid = _PIECE * on_piece == _PIECE * on_lowest + _BOUGHT
    proof.because(
        "the piece bears the cost",
        (VALUE > 0) & (_BOUGHT * VALUE == _PIECE * (new - held)),
        paid,
        price * VALUE == 1,
    )
    proof.hide(price)
    proof.use(
        a_purchase_is_backed(), old=old, held=held, spent=on_lowest, new=new, total=on_piece, price=price
    )
    proof.hide(on_piece)
    proof.because(
        "the merger bears both parts", total > 0, total * average == _BEFORE * on_merged + _PIECE * on_piece
    )
    proof.hide(average)
    parts = {"held.1": _EARLIER, "spent.1": on_merged, "held.2": new, "spent.2": on_piece}
    proof.use(a_merger_is_backed(), average=average, **parts)
    is_split, shrunk = room < weight, REST.then(old, weight - room, held)
    goal = accounts_for(where(is_split, shrunk, REST).then(*_MERGED), later)
    kept = rest + (weight - room) * on_lowest
    proof.instance(accounts_for(shrunk, kept), on_lowest, rest)
    for part in (kept, rest):
        proof.instance(goal, average, part)
    proof.have("and the heap keeps the rest", goal)


def _one_round(proof: Proof, now: Round, later: Round) -> None:
    """Gathers the facts about a round in which the loop goes on. `later` is the state after it."""
    first, rest, (merged, cost) = lowest(now.heap), REST.at(segments=now.heap), now.purchase
    piece, mean = later.purchase.merged.weight - merged.weight, later.purchase.merged.held
    bought, new, low = later.purchase.cost - cost, raised(first.value, first.held), first.value.maximum(L)
    proof.use(popping(), segments=now.heap)
    for heap in (now.heap, rest):
        proof.use(the_lowest_segment_tells(), segments=heap)
    proof.use(the_greatest_share(), a=low, b=VALUE)
    greatest = proof.facts[-1].conclusion
    is_cut = all_of(
        piece > 0, piece == first.weight.minimum(WEIGHT - merged.weight), merged.weight >= 0, VALUE > 0
    )
    proof.have("the piece", is_cut)
    averaged = (merged.weight + piece) * mean == merged.weight * merged.held + piece * new
    priced = bought * VALUE == piece * (new - first.held)
    proof.because("the purchase and the merger", is_cut, averaged, priced, hiding=[new])
    parts = zip(
        totals(later.heap),
        totals(rest),
        share_in_totals(first),
        share_in_totals(first._replace(weight=piece)),
        strict=True,
    )
    proof.because(
        "the heap loses the piece",
        is_cut,
        *(left == others + whole - gone for left, others, whole, gone in parts),
    )
    proof.hide(mean, later.purchase.cost, *totals(later.heap))
    proof.have("no error is raised, and the order is kept", later.defined, sound(later.heap))
    proof.have("the loop ends unless it popped", implies(later.goes_on, size(later.heap) == size(rest)))
    proof.have("what is displaced is not above the critical value", first.value <= LEVEL)
    proof.hide(later.defined, sound(later.heap), later.goes_on, size(later.heap))
    owed = implies(VALUE >= LEVEL, new >= SHARE(LEVEL) * VALUE)
    in_reach = all_of(greatest, low <= LEVEL, first.held >= 0, VALUE > 0)
    proof.because(
        "so its share is bought",
        in_reach,
        owed,
        ascending(0, new - first.held, VALUE),
        hiding=[GREATEST(low, VALUE)],
    )
    fill = profile_pursuit().run.fill
    numbers = {
        "before": merged.weight,
        "earlier": merged.held,
        "piece": piece,
        "bought": bought,
        "mean": mean,
    }
    numbers |= {
        "merged": later.purchase.merged.weight,
        "fill": fill + cost,
        "later": fill + later.purchase.cost,
    }
    proof.hide(new, later.purchase.merged.weight)
    proof.use(_a_round_is_accounted_for(), segments=now.heap, **numbers)
    signs = all_of(piece > 0, merged.weight >= 0, VALUE > 0)
    fits = ascending(0, new - first.held, VALUE)
    proof.because("the purchase fits the piece", signs & priced & fits, ascending(0, bought, piece))
    least = where(merged.weight > 0, merged.held.minimum(new), new)
    proof.because("the mean is no less than both", signs & averaged, mean >= least)


@lemma
def the_loop(proof: Proof) -> None:
    first, now, fill = first_heap(), after_rounds(_ROUNDS), profile_pursuit().run.fill
    proof.assume(can_be_kept(), is_the_top_unit(first), accounts_for(first, fill), L <= LEVEL)
    proof.assume(ascending(L, VALUE, U), WEIGHT >= 0)
    proof.assume(weight_above(LEVEL) + where(VALUE > LEVEL, WEIGHT, 0) < 1)
    proof.use(nothing_needs_backing(), old=VALUE)
    proof.instance(accounts_for(first.then(VALUE, 0, 0), fill), 0, fill)
    invariant = {
        **_displaced(now),
        "each round has popped": implies(now.goes_on, size(now.heap) + size(_ROUNDS) == size(first)),
    }
    longer = {"rounds": _ROUNDS.then(*_TICKS)}
    goal = all_of(*invariant.values()).at(**longer)
    with proof.induction(invariant, over=_ROUNDS, entry=_TICKS):
        with proof.suppose(now.goes_on):
            going = proof.have("the loop goes on", equal(now.goes_on, True))
            _one_round(proof, now, proof.simplified(at(now, **longer), going))
            kept = [proof.have(name, one.at(**longer), rewriting=going) for name, one in invariant.items()]
            proof.have("all", goal, by=kept)
        with proof.suppose(~now.goes_on):
            ended = proof.have("it has ended", equal(now.goes_on, False))
            proof.have("and then nothing changes", goal, rewriting=ended)
        proof.cases(now.goes_on, goal)
    at_end, end = proof.use(proof.facts[-1], rounds=first), after_rounds(first)
    proof.have("the loop has ended", *_displaced(end).values(), ~end.goes_on, by=[at_end])
