"""Pursuit's loop over segments, cut at its test and proved by induction.

Of the heap, the proof knows its lowest segment and sums over the rest. The potential is opaque here, and
enters through the lemmas of `potential`.
"""

from typing import Any

from okpverify.algorithms.pursuit import Books, PursuitRule, Segment, Sweep

from ...kernel.proof import Clauses, Proof
from ...kernel.runs import ITEM
from ...kernel.terms import all_of, ascending, implies
from .eager import may_spend, spent_safely
from .potential import displacing_pays, is_average, merging_is_free, reserve
from .sealed import SealedHeap
from .segments import Spread, Sums, consequences, plus, sound, spread_of, sums_of


def with_segments(
    proof: Proof, rule: PursuitRule, sums: Sums, segments: list[Segment], offered: Spread
) -> Sums:
    for segment in segments:
        proof.have("every segment is sound", segment.weight > 0, sound(rule.targets, segment, offered))
        sums = plus(sums, sums_of(rule.targets, segment))
    return sums


class Sweeping:
    """One item's loop. Its three tests are: on entry, in an arbitrary iteration, and after that iteration."""

    def __init__(
        self, proof: Proof, rule: PursuitRule, start: Sums, earlier: Spread, offered: Spread
    ) -> None:
        """`earlier` is what was offered before this item, and `offered` includes it."""
        self.proof, self.rule, self.targets = proof, rule, rule.targets
        self.start, self.earlier, self.offered = start, earlier, offered
        self.heap, self.rest, self.tests = SealedHeap(), start, 0

    def total(self) -> Sums:
        """Moves the segments in sight into the sums over the rest, which then cover the whole heap."""
        self.rest = with_segments(self.proof, self.rule, self.rest, self.heap.drain(), self.offered)
        return self.rest

    def invariant(self, heap: Sums, sweep: Sweep) -> Clauses:
        merged, start, value = sweep.merged, self.start, ITEM.value
        moved = spread_of(self.targets, value, merged.weight)
        kept, offered = plus(heap.spread, moved), plus(self.earlier, moved)
        released = start.reserve - heap.reserve if self.rule.eager else 0
        held = heap.held + merged.weight * merged.held
        return {
            "weight is conserved": all_of(
                merged.value == value,
                heap.weight + merged.weight == 1,
                ascending(0, sweep.cost, merged.weight, ITEM.weight),
            ),
            "the cost buys the rise in profit held": held == start.held + sweep.cost * value,
            "the heap keeps the top unit of weight": all_of(
                *(have == had.minimum(1) for have, had in zip(kept.above, offered.above, strict=True)),
                implies(offered.over_level <= 1, heap.spread.excess == start.spread.excess),
            ),
            "the fall in reserve pays the cost": all_of(
                heap.reserve + reserve(self.targets, merged) + sweep.cost <= start.reserve,
                sweep.released == released,
            ),
        }

    def displaces(self, segments: Any, sweep: Sweep, weight: Any) -> bool:
        self.tests += 1
        if self.tests == 1:
            if self.proof.choose():
                entry = all_of(segments is self.heap, *self.invariant(self.total(), sweep).values())
                self.proof.close("loop entry", {"the invariant holds": entry})
            return True
        if self.tests == 3:
            self.proof.close("loop", self.invariant(self.total(), sweep))
        if self.rule.displaces(segments, sweep, weight):
            self.proof.stage = "loop"
            return True
        self.total()
        return False

    def displace(self, segments: Any, sweep: Sweep, weight: Any) -> Sweep:
        if self.tests == 1:
            return self._any_iteration(sweep)
        proof, targets, lowest, value = self.proof, self.targets, segments[0], sweep.merged.value
        after = self.rule.displace(segments, sweep, weight)
        # The per-segment lemma is about the plain rule, so eager mode must be shown to raise the same amount.
        plain, merged = PursuitRule(targets, False), after.merged
        piece = Segment(value, merged.weight - sweep.merged.weight, plain.raised(lowest, value))
        proof.show("the heap stays ordered", *(left.value == lowest.value for left in self.heap.entries()))
        proof.have(
            "a higher value displaces the lowest",
            lowest.value < value,
            ascending(targets.L, value, targets.U),
        )
        proof.have(
            "the piece is sound", sound(targets, piece, self.offered), piece.weight > 0, merged.weight > 0
        )

        average, begun = is_average(merged, sweep.merged, piece), bool(sweep.merged.weight > 0)
        least = piece.held.minimum(sweep.merged.held) if begun else piece.held
        given = average & (sweep.merged.weight > 0 if begun else sweep.merged.weight == 0)
        proof.deduce("the merge is an average", average, merged.held >= least, because=given)
        proof.have("the merged segment is sound", sound(targets, merged, self.offered))

        bought, rise = after.cost - sweep.cost, piece.held - lowest.held
        priced = all_of(
            bought * value == piece.weight * rise, ascending(0, rise, value), value > 0, piece.weight > 0
        )
        proof.deduce(
            "the purchase fits the piece", ascending(0, bought, piece.weight), priced, because=priced
        )
        pays = displacing_pays(plain, lowest, value)
        proof.assume("lemma: the per-segment step", pays)
        fall = reserve(targets, lowest._replace(weight=piece.weight)) - reserve(targets, piece)
        proof.deduce("the piece's reserve pays for it", bought <= fall, because=pays & priced)
        proof.assume("lemma: the merge", merging_is_free(targets, merged, sweep.merged, piece))
        return after

    def settle_eagerly(self, state: Books, sweep: Sweep, weight: Any) -> tuple[Any, Books]:
        proof, given = self.proof, (self.targets, state, sweep, weight, self.start.reserve)
        balanced = may_spend(*given) & (sweep.merged.weight > 0) & self.rule.eager
        proof.show("eager spending starts from balanced books", balanced)
        result = proof.real("amount"), Books(state.segments, *proof.reals("filled slack surplus peak"))
        proof.assume("lemma: eager spending", *spent_safely(*given, result).values())
        return result

    def _any_iteration(self, shape: Sweep) -> Sweep:
        proof, targets = self.proof, self.targets
        sweep = proof.arbitrary(shape, "sweep")
        sweep = sweep._replace(merged=sweep.merged._replace(value=shape.merged.value))
        if sweep.merged.weight > 0:
            proof.assume("the merged segment is sound", sound(targets, sweep.merged, self.offered))
        self.heap.drain()
        if proof.choose():
            lowest = proof.arbitrary(shape.merged, "lowest")
            proof.assume(
                "the lowest segment is sound", lowest.weight > 0, sound(targets, lowest, self.offered)
            )
            self.rest = proof.arbitrary(Sums(), "rest")
            proof.assume("lemma: the other segments add up", consequences(targets, self.rest, lowest.value))
            self.heap.show_front(lowest)
            whole = plus(self.rest, sums_of(targets, lowest))
        else:
            self.rest = whole = Sums()
            self.heap.show_front()
        proof.assume_all(self.invariant(whole, sweep))
        return sweep
