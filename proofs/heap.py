"""Pursuit's shipped step, for any number of items and any number of segments.

The loop over segments is cut at its test and proved by induction. Of the heap, the proof knows its lowest
segment and sums over the rest. The potential is opaque here, and enters through the lemmas of `potential`.
"""

from typing import Any, NamedTuple

from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.pursuit import Books, Chase, Segment, Sweep

from .potential import any_targets, covered, displacing_pays, is_average, merging_is_free, reserve
from .proof import Clauses, Proof
from .runs import ITEM, TIGHTER, Run, any_run
from .terms import Formula, all_of, ascending, implies, real, term, where

LEVEL = real("level")
"""An arbitrary value. Comparing the weight above every level shows that the heap is the optimum."""


class Above(NamedTuple):
    level: Any = term(0)
    interval: Any = term(0)


class Sums(NamedTuple):
    """Totals over some segments, each term weighted by its segment's weight."""

    weight: Any = term(0)
    worth: Any = term(0)
    predicted_worth: Any = term(0)
    """The worth of the segments at or above the interval's lower end."""
    held: Any = term(0)
    reserve: Any = term(0)
    above: Above = Above()


def _plus(a: Any, b: Any) -> Any:
    return type(a)(*map(_plus, a, b)) if isinstance(a, tuple) else a + b


def _above(targets: Targets, value: Any, weight: Any) -> Above:
    return Above(*(where(value > level, weight, 0) for level in (LEVEL, targets.upper)))


def _sums(targets: Targets, segment: Segment) -> Sums:
    value, weight, held = segment
    predicted = where(value >= targets.lower, weight * value, 0)
    return Sums(weight, weight * value, predicted, weight * held, reserve(targets, segment), _above(targets, value, weight))


def _sound(targets: Targets, segment: Segment, offered: Above) -> Formula:
    """While less than 1 was offered above the interval, the prediction may yet be right."""
    value, _, held = segment
    consistent = implies((offered.interval < 1) & (value >= targets.lower), held >= targets.consistent_share * value)
    return covered(targets, value, held) & consistent


def _consequences(targets: Targets, sums: Sums, floor: Any) -> Formula:
    """What the loop needs to know of any sound segments with values of at least `floor`."""
    levels = zip(sums.above, (LEVEL, targets.upper), strict=True)
    return all_of(
        sums.reserve >= 0,
        implies(sums.weight == 0, sums.reserve == 0),
        *(ascending(0, above, sums.weight) & implies(floor > level, above == sums.weight) for above, level in levels),
    )


def _shares_held(targets: Targets, sums: Sums, offered: Above) -> Formula:
    consistent = sums.held >= targets.consistent_share * sums.predicted_worth
    return all_of(sums.held >= targets.robust_share * sums.worth, implies(offered.interval < 1, consistent))


def _opaque(proof: Proof, targets: Targets) -> Targets:
    """The same targets, with a potential known only to be what `potential_is_a_capacity` proves."""
    known: dict[Any, Any] = {(term(0).node, term(0).node): term(1)}

    class Opaque(Targets):
        def potential(self, value: Any, held: Any) -> Any:
            if (value.node, held.node) not in known:
                proof.show("the potential is taken only of sound segments", covered(self, value, held))
                known[value.node, held.node] = proof.real("potential")
                proof.assume("the potential is never negative", known[value.node, held.node] >= 0)
            return known[value.node, held.node]

    return Opaque(*targets)


def segments_add_up(proof: Proof) -> None:
    targets = _opaque(proof, any_targets(proof))
    floor, offered = proof.real("floor"), proof.arbitrary(Above(), "offered")

    def add_one(sums: Sums) -> Sums:
        segment = Segment(*proof.reals("value weight held"))
        proof.assume("a sound segment", _sound(targets, segment, offered), segment.weight > 0, segment.value >= floor)
        return _plus(sums, _sums(targets, segment))

    def invariant(sums: Sums) -> Clauses:
        return {"bounds add up": _consequences(targets, sums, floor), "shares add up": _shares_held(targets, sums, offered)}

    proof.induction(Sums(), add_one, invariant)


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
        self.proof, self.rule, self.targets, self.before, self.offered = proof, rule, rule.targets, before, offered
        self.rest = before.heap
        """Sums over the segments that are not in the Python list."""
        self.tests = 0

    def heap(self, segments: list[Segment]) -> Sums:
        total = self.rest
        for segment in segments:
            self.proof.have("every segment is sound", segment.weight > 0, _sound(self.targets, segment, self.offered))
            total = _plus(total, _sums(self.targets, segment))
        return total

    def invariant(self, heap: Sums, sweep: Sweep) -> Clauses:
        merged, start = sweep.merged, self.before.heap
        moved = _above(self.targets, ITEM.value, merged.weight)
        levels = zip(_plus(heap.above, moved), _plus(self.before.offered, moved), strict=True)
        released = start.reserve - heap.reserve if self.rule.eager else 0
        return {
            "weight is conserved": all_of(
                merged.value == ITEM.value, heap.weight + merged.weight == 1, ascending(0, sweep.cost, merged.weight, ITEM.weight)
            ),
            "the cost buys the rise in profit held": heap.held + merged.weight * merged.held == start.held + sweep.cost * ITEM.value,
            "the heap keeps the top unit of weight": all_of(*(kept == offered.minimum(1) for kept, offered in levels)),
            "the fall in reserve pays the cost": all_of(
                heap.reserve + reserve(self.targets, merged) + sweep.cost <= start.reserve, sweep.released == released
            ),
        }

    def displaces(self, segments: list[Segment], sweep: Sweep, weight: Any) -> bool:
        self.tests += 1
        if self.tests == 1:
            if self.proof.choose():
                self.proof.close("loop entry", {"the invariant holds": all_of(*self.invariant(self.rest, sweep).values())})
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
        proof.have("a higher value displaces the lowest segment", lowest.value < value, ascending(self.targets.L, value, self.targets.U))
        merged, targets, offered = after.merged, self.targets, self.offered
        proof.have("the piece is sound", _sound(targets, piece, offered), piece.weight > 0, merged.weight > 0)
        average = is_average(merged, sweep.merged, piece)
        least = piece.held.minimum(sweep.merged.held) if sweep.merged.weight > 0 else piece.held
        nonempty = sweep.merged.weight > 0 if sweep.merged.weight > 0 else sweep.merged.weight == 0
        proof.deduce("the merge is an average", average, merged.held >= least, because=average & nonempty)
        proof.have("the merged segment is sound", _sound(targets, merged, offered))
        bought, rise = after.cost - sweep.cost, piece.held - lowest.held
        priced = all_of(bought * value == piece.weight * rise, ascending(0, rise, value), value > 0, piece.weight > 0)
        proof.deduce("the purchase fits the piece", ascending(0, bought, piece.weight), priced, because=priced)
        pays = displacing_pays(self.rule, lowest, value)
        proof.assume("lemma: the per-segment step", pays)
        fall = reserve(targets, lowest._replace(weight=piece.weight)) - reserve(targets, piece)
        proof.deduce("the piece's reserve pays for it", bought <= fall, because=pays & priced)
        proof.assume("lemma: the merge", merging_is_free(targets, merged, sweep.merged, piece))
        return after

    def settle_eagerly(self, state: Books, sweep: Sweep, weight: Any) -> tuple[Any, Books]:
        proof, given = self.proof, (self.targets, state, sweep, weight, self.before.heap.reserve)
        proof.show("eager spending starts from balanced books", _may_spend(*given))
        result = proof.real("amount"), Books(state.segments, *proof.reals("filled slack surplus peak"))
        proof.assume("lemma: eager spending", *_spent_safely(*given, result).values())
        return result

    def _any_iteration(self, segments: list[Segment], shape: Sweep) -> Sweep:
        proof = self.proof
        sweep = proof.arbitrary(shape, "sweep")
        sweep = sweep._replace(merged=sweep.merged._replace(value=shape.merged.value))
        if sweep.merged.weight > 0:
            proof.assume("the merged segment is sound", _sound(self.targets, sweep.merged, self.offered))
        self.rest = heap = Sums()
        if proof.choose():
            lowest = proof.arbitrary(shape.merged, "lowest")
            proof.assume("the lowest segment is sound", lowest.weight > 0, _sound(self.targets, lowest, self.offered))
            self.rest = proof.arbitrary(Sums(), "rest")
            proof.assume("lemma: the other segments add up", _consequences(self.targets, self.rest, lowest.value))
            segments.append(lowest)
            heap = _plus(self.rest, _sums(self.targets, lowest))
        proof.assume_all(self.invariant(heap, sweep))
        return sweep


def _may_spend(targets: Targets, state: Books, sweep: Sweep, weight: Any, reserved: Any) -> Formula:
    """What eager spending relies on. `reserved` is the heap's reserve before the item."""
    return all_of(
        sweep.merged.value > 0,
        sweep.merged.value <= targets.U,
        ascending(0, sweep.cost, weight),
        ascending(reserve(targets, sweep.merged) + sweep.cost, sweep.released, reserved),
        _solvent(targets, state, reserved),
    )


def _solvent(targets: Targets, state: Any, reserved: Any) -> Formula:
    """Fill, reserve and slack fit, less the capacity that the surplus is sure to spare."""
    fits = (state.filled + reserved + state.slack - 1) * targets.U <= state.surplus
    return all_of(fits, ascending(0, state.filled, 1), state.slack >= 0, state.surplus >= 0, state.peak >= 0)


def _spent_safely(targets: Targets, before: Books, sweep: Sweep, weight: Any, reserved: Any, result: tuple[Any, Books]) -> Clauses:
    amount, after = result
    return {
        "the amount fits the item and is booked": ascending(0, amount, weight) & (after.filled == before.filled + amount),
        "profit beyond the cost goes to the surplus": after.surplus == before.surplus + (amount - sweep.cost) * sweep.merged.value,
        "the reserve still fits": _solvent(targets, after, reserved - sweep.released + reserve(targets, sweep.merged)),
    }


def eager_spending(proof: Proof) -> None:
    targets = _opaque(proof, any_targets(proof))
    merged, (weight, reserved) = Segment(*proof.reals("value merged.weight held")), proof.reals("weight reserved")
    state, sweep = Books([], *proof.reals("filled slack surplus peak")), Sweep(merged, *proof.reals("cost released"))
    proof.assume("a sound segment", covered(targets, merged.value, merged.held), merged.weight > 0)
    proof.assume("the books balance", _may_spend(targets, state, sweep, weight, reserved))

    class AnyAppetite(Chase):
        def appetite(self, merged: Segment, peak: Any) -> Any:
            super().appetite(merged, peak)
            return proof.real("appetite")

    result = AnyAppetite(targets, True).settle_eagerly(state, sweep, weight)
    proof.show("the heap is left alone", result[1].segments is state.segments, not state.segments)
    value, U, (amount, after) = merged.value, targets.U, result
    drawn = sweep.cost.minimum(state.surplus / value)
    price, owed = 1 - value / U, sweep.cost - drawn
    freed = sweep.released - reserve(targets, merged) - sweep.cost + drawn * price
    proof.have("what is owed fits", ascending(0, drawn, sweep.cost), ascending(0, price, 1), state.filled + owed <= 1)
    proof.have("the extra purchase is paid from slack", (amount - owed) * price + after.slack <= state.slack + freed)
    for name, clause in _spent_safely(targets, state, sweep, weight, reserved, result).items():
        proof.have(name, clause)


class _Summarised(NamedTuple):
    proof: Proof
    rule: Chase

    def start(self, zero: Any) -> Summary:
        segments, *books = self.rule.start(zero)
        empty = Summary(Sums(), Above(), *books)
        return empty._replace(heap=_Sweeping(self.proof, self.rule, empty, Above()).heap(segments))

    def step(self, state: Summary, value: Any, weight: Any) -> tuple[Any, Summary]:
        targets = self.rule.targets
        offered = state.offered if value < targets.L else _plus(state.offered, _above(targets, value, weight))
        sweeping = _Sweeping(self.proof, self.rule, state, offered)

        class Cut(Chase):
            displaces = staticmethod(sweeping.displaces)  # type: ignore[assignment]
            displace = staticmethod(sweeping.displace)  # type: ignore[assignment]
            settle_eagerly = staticmethod(sweeping.settle_eagerly)  # type: ignore[assignment]

        self.proof.show("sound segments stay sound", offered.interval >= state.offered.interval)
        amount, (segments, *books) = Cut(*self.rule).step(Books([], *state[2:]), value, weight)
        return amount, Summary(sweeping.heap(segments), offered, *books)


def pursuit_ratios(proof: Proof, *, eager: bool) -> None:
    targets = _opaque(proof, any_targets(proof))
    proof.assume("any level", LEVEL >= 0)
    proof.trust("heap", "critical-value")

    def invariant(run: Run) -> Clauses:
        heap, offered, filled, slack, surplus, _ = run.state
        levels = zip(heap.above, offered, strict=True)
        return {
            "the state holds the fill": all_of(filled == run.own.filled, eager or (slack == 0) & (surplus == 0)),
            "the heap is the top unit of the weight offered": all_of(
                heap.weight == 1, *((kept == total.minimum(1)) & (total >= 0) for kept, total in levels)
            ),
            "the profit is what the segments hold, plus the surplus": run.own.profit == heap.held + surplus,
            "the reserve fits": _solvent(targets, run.state, heap.reserve),
        }

    end = any_run(proof, _Summarised(proof, Chase(targets, eager)), allowed=ITEM.value <= targets.U, invariant=invariant)
    heap, profit = end.state.heap, end.own.profit
    proof.assume("lemma: the segments' shares add up", _shares_held(targets, heap, end.state.offered))
    robust, consistent = targets.robust_share * heap.worth, targets.consistent_share * heap.predicted_worth
    proof.show("the profit is at least rho times the optimum", profit >= robust, twin=TIGHTER * profit >= robust)
    proof.assume("the weight above the interval is below 1", end.state.offered.interval < 1)
    proof.show("under a correct prediction it is at least sigma times", profit >= consistent, twin=TIGHTER * profit >= consistent)
