"""Pursuit's shipped step, for any number of items and any number of segments.

The loop over segments is cut at its test and proved by induction. Of the heap, the proof knows its lowest
segment and sums over the rest. The potential is opaque here, and enters through the lemmas of `potential`.
"""

from typing import Any, NamedTuple

from okpverify.algorithms.pursuit import Books, Chase, Segment, Sweep

from .eager import may_spend, solvent, spent_safely
from .potential import any_targets, displacing_pays, is_average, merging_is_free, reserve
from .proof import Clauses, Proof
from .runs import ITEM, TIGHTER, Run, any_run
from .segments import (
    LEVEL,
    Above,
    Sums,
    consequences,
    opaque,
    plus,
    shares_held,
    sound,
    sums_of,
    weight_above,
)
from .terms import all_of, ascending


class Summary(NamedTuple):
    heap: Sums
    offered: Above
    filled: Any
    slack: Any
    surplus: Any
    peak: Any


class _Sweeping:
    """One item's loop. Its three tests are: on entry, in an arbitrary iteration, and after that iteration."""

    def __init__(self, proof: Proof, rule: Chase, before: Summary, offered: Above) -> None:
        self.proof, self.rule, self.targets, self.before, self.offered = (
            proof,
            rule,
            rule.targets,
            before,
            offered,
        )
        self.rest = before.heap
        """Sums over the segments that are not in the Python list."""
        self.tests = 0

    def heap(self, segments: list[Segment]) -> Sums:
        total = self.rest
        for segment in segments:
            self.proof.have(
                "every segment is sound", segment.weight > 0, sound(self.targets, segment, self.offered)
            )
            total = plus(total, sums_of(self.targets, segment))
        return total

    def invariant(self, heap: Sums, sweep: Sweep) -> Clauses:
        merged, start = sweep.merged, self.before.heap
        moved = weight_above(self.targets, ITEM.value, merged.weight)
        levels = zip(plus(heap.above, moved), plus(self.before.offered, moved), strict=True)
        released = start.reserve - heap.reserve if self.rule.eager else 0
        return {
            "weight is conserved": all_of(
                merged.value == ITEM.value,
                heap.weight + merged.weight == 1,
                ascending(0, sweep.cost, merged.weight, ITEM.weight),
            ),
            "the cost buys the rise in profit held": heap.held + merged.weight * merged.held
            == start.held + sweep.cost * ITEM.value,
            "the heap keeps the top unit of weight": all_of(
                *(kept == offered.minimum(1) for kept, offered in levels)
            ),
            "the fall in reserve pays the cost": all_of(
                heap.reserve + reserve(self.targets, merged) + sweep.cost <= start.reserve,
                sweep.released == released,
            ),
        }

    def displaces(self, segments: list[Segment], sweep: Sweep, weight: Any) -> bool:
        self.tests += 1
        if self.tests == 1:
            if self.proof.choose():
                self.proof.close(
                    "loop entry", {"the invariant holds": all_of(*self.invariant(self.rest, sweep).values())}
                )
            return True
        if self.tests == 3:
            self.proof.close("loop", self.invariant(self.heap(segments), sweep))
        if self.rule.displaces(segments, sweep, weight):
            self.proof.stage = "loop"
            return True
        self.rest = self.heap(segments)
        segments.clear()
        return False

    def displace(self, segments: list[Segment], sweep: Sweep, weight: Any) -> Sweep:
        if self.tests == 1:
            return self._any_iteration(segments, sweep)
        proof, lowest, value = self.proof, segments[0], sweep.merged.value
        after = self.rule.displace(segments, sweep, weight)
        piece = Segment(value, after.merged.weight - sweep.merged.weight, self.rule.raised(lowest, value))
        proof.show("the heap stays ordered", *(left.value == lowest.value for left in segments))
        proof.have(
            "a higher value displaces the lowest segment",
            lowest.value < value,
            ascending(self.targets.L, value, self.targets.U),
        )
        merged, targets, offered = after.merged, self.targets, self.offered
        proof.have("the piece is sound", sound(targets, piece, offered), piece.weight > 0, merged.weight > 0)
        average = is_average(merged, sweep.merged, piece)
        least = piece.held.minimum(sweep.merged.held) if sweep.merged.weight > 0 else piece.held
        nonempty = sweep.merged.weight > 0 if sweep.merged.weight > 0 else sweep.merged.weight == 0
        proof.deduce("the merge is an average", average, merged.held >= least, because=average & nonempty)
        proof.have("the merged segment is sound", sound(targets, merged, offered))
        bought, rise = after.cost - sweep.cost, piece.held - lowest.held
        priced = all_of(
            bought * value == piece.weight * rise, ascending(0, rise, value), value > 0, piece.weight > 0
        )
        proof.deduce(
            "the purchase fits the piece", ascending(0, bought, piece.weight), priced, because=priced
        )
        pays = displacing_pays(self.rule, lowest, value)
        proof.assume("lemma: the per-segment step", pays)
        fall = reserve(targets, lowest._replace(weight=piece.weight)) - reserve(targets, piece)
        proof.deduce("the piece's reserve pays for it", bought <= fall, because=pays & priced)
        proof.assume("lemma: the merge", merging_is_free(targets, merged, sweep.merged, piece))
        return after

    def settle_eagerly(self, state: Books, sweep: Sweep, weight: Any) -> tuple[Any, Books]:
        proof, given = self.proof, (self.targets, state, sweep, weight, self.before.heap.reserve)
        proof.show("eager spending starts from balanced books", may_spend(*given))
        result = proof.real("amount"), Books(state.segments, *proof.reals("filled slack surplus peak"))
        proof.assume("lemma: eager spending", *spent_safely(*given, result).values())
        return result

    def _any_iteration(self, segments: list[Segment], shape: Sweep) -> Sweep:
        proof = self.proof
        sweep = proof.arbitrary(shape, "sweep")
        sweep = sweep._replace(merged=sweep.merged._replace(value=shape.merged.value))
        if sweep.merged.weight > 0:
            proof.assume("the merged segment is sound", sound(self.targets, sweep.merged, self.offered))
        self.rest = heap = Sums()
        if proof.choose():
            lowest = proof.arbitrary(shape.merged, "lowest")
            proof.assume(
                "the lowest segment is sound", lowest.weight > 0, sound(self.targets, lowest, self.offered)
            )
            self.rest = proof.arbitrary(Sums(), "rest")
            proof.assume(
                "lemma: the other segments add up", consequences(self.targets, self.rest, lowest.value)
            )
            segments.append(lowest)
            heap = plus(self.rest, sums_of(self.targets, lowest))
        proof.assume_all(self.invariant(heap, sweep))
        return sweep


class _Summarised(NamedTuple):
    proof: Proof
    rule: Chase

    def start(self, zero: Any) -> Summary:
        segments, *books = self.rule.start(zero)
        empty = Summary(Sums(), Above(), *books)
        return empty._replace(heap=_Sweeping(self.proof, self.rule, empty, Above()).heap(segments))

    def step(self, state: Summary, value: Any, weight: Any) -> tuple[Any, Summary]:
        targets = self.rule.targets
        offered = (
            state.offered if value < targets.L else plus(state.offered, weight_above(targets, value, weight))
        )
        sweeping = _Sweeping(self.proof, self.rule, state, offered)

        class Cut(Chase):
            displaces = staticmethod(sweeping.displaces)
            displace = staticmethod(sweeping.displace)
            settle_eagerly = staticmethod(sweeping.settle_eagerly)

        self.proof.show("sound segments stay sound", offered.interval >= state.offered.interval)
        amount, (segments, *books) = Cut(*self.rule).step(Books([], *state[2:]), value, weight)
        return amount, Summary(sweeping.heap(segments), offered, *books)


def pursuit_ratios(proof: Proof, *, eager: bool) -> None:
    targets = opaque(proof, any_targets(proof))
    proof.assume("any level", LEVEL >= 0)
    proof.trust("heap", "critical-value", "composition")

    def invariant(run: Run) -> Clauses:
        heap, offered, filled, slack, surplus, _ = run.state
        levels = zip(heap.above, offered, strict=True)
        return {
            "the state holds the fill": all_of(
                filled == run.own.filled, eager or (slack == 0) & (surplus == 0)
            ),
            "the heap is the top unit of the weight offered": all_of(
                heap.weight == 1, *((kept == total.minimum(1)) & (total >= 0) for kept, total in levels)
            ),
            "the profit is what the segments hold, plus the surplus": run.own.profit == heap.held + surplus,
            "the reserve fits": solvent(targets, run.state, heap.reserve),
        }

    end = any_run(
        proof, _Summarised(proof, Chase(targets, eager)), allowed=ITEM.value <= targets.U, invariant=invariant
    )
    heap, profit = end.state.heap, end.own.profit
    proof.assume("lemma: the segments' shares add up", shares_held(targets, heap, end.state.offered))
    robust, consistent = targets.robust_share * heap.worth, targets.consistent_share * heap.predicted_worth
    proof.show(
        "the profit is at least rho times the optimum", profit >= robust, twin=TIGHTER * profit >= robust
    )
    proof.assume("the weight above the interval is below 1", end.state.offered.interval < 1)
    proof.show(
        "under a correct prediction it is at least sigma times",
        profit >= consistent,
        twin=TIGHTER * profit >= consistent,
    )
