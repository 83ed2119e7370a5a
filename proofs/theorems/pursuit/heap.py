"""Pursuit's shipped step, for any number of items and any number of segments."""

from typing import Any, NamedTuple

from okpverify.algorithms.pursuit import Books, PursuitRule, Segment

from ...kernel.proof import Clauses, Proof
from ...kernel.runs import ITEM, TIGHTER, Run, any_run
from ...kernel.terms import Formula, all_of, implies
from .eager import solvent
from .potential import any_targets
from .segments import LEVEL, Spread, Sums, consequences, earnings, opaque, plus, sound, spread_of, sums_of
from .sweeping import Sweeping, with_segments


class Summary(NamedTuple):
    heap: Sums
    offered: Spread
    filled: Any
    slack: Any
    surplus: Any
    peak: Any


class _Summarised(NamedTuple):
    """The shipped rule, with sums in place of its heap."""

    proof: Proof
    rule: PursuitRule

    def start(self, zero: Any) -> Summary:
        (first,), *books = self.rule.start(zero)
        return Summary(with_segments(self.proof, self.rule, Sums(), [first], Spread()), Spread(), *books)

    def step(self, state: Summary, value: Any, weight: Any) -> tuple[Any, Summary]:
        targets, earlier = self.rule.targets, state.offered
        offered = earlier if value < targets.L else plus(earlier, spread_of(targets, value, weight))
        sweeping = Sweeping(self.proof, self.rule, state.heap, earlier, offered)

        class Cut(PursuitRule):
            displaces = staticmethod(sweeping.displaces)
            displace = staticmethod(sweeping.displace)
            settle_eagerly = staticmethod(sweeping.settle_eagerly)

        amount, (segments, *books) = Cut(*self.rule).step(Books(sweeping.heap, *state[2:]), value, weight)
        self.proof.show(
            "the heap is kept, and its sound segments stay sound",
            segments is sweeping.heap,
            offered.over_interval >= earlier.over_interval,
            offered.under_interval >= earlier.under_interval,
        )
        return amount, Summary(sweeping.total(), offered, *books)


def pursuit_ratios(proof: Proof, *, eager: bool) -> None:
    targets = opaque(proof, any_targets(proof))
    proof.assume("any level", LEVEL >= 0)
    proof.trust("heap", "critical-value", "composition")

    def invariant(run: Run) -> Clauses:
        heap, offered, filled, slack, surplus, _ = run.state
        levels = zip(heap.spread.above, offered.above, strict=True)
        return {
            "the state holds the fill": all_of(
                filled == run.own.filled, eager or (slack == 0) & (surplus == 0)
            ),
            "the heap is the top unit of the weight offered": all_of(
                heap.weight == 1,
                offered.under_interval >= 0,
                *((kept == total.minimum(1)) & (total >= 0) for kept, total in levels),
                implies(offered.over_level <= 1, heap.spread.excess == offered.excess),
                implies(targets.lower > LEVEL, offered.over_level >= offered.from_interval),
            ),
            "the rival earns at most the level per unit, plus the excess offered": (
                run.rival.profit <= LEVEL * run.rival.filled + offered.excess
            ),
            "the profit is what the segments hold, plus the surplus": run.own.profit == heap.held + surplus,
            "the reserve fits": solvent(targets, run.state, heap.reserve),
        }

    # Pursuit ignores values below L. So does the optimum when the prediction is correct, as L <= lower.
    allowed = (ITEM.value <= targets.U) & implies(ITEM.value < targets.L, ITEM.rival == 0)
    end = any_run(
        proof, _Summarised(proof, PursuitRule(targets, eager)), allowed=allowed, invariant=invariant
    )
    heap, offered, best, profit = end.state.heap, end.state.offered, end.rival.profit, end.own.profit

    lowest, rest = (
        Segment(*proof.reals("lowest.value lowest.weight lowest.held")),
        proof.arbitrary(Sums(), "rest"),
    )
    proof.assume(
        "take the lowest segment's value as the level",
        lowest.value == LEVEL,
        lowest.weight > 0,
        sound(targets, lowest, offered),
    )
    proof.assume("the segments make up the heap", _equal(heap, plus(rest, sums_of(targets, lowest))))
    proof.assume(
        "lemma: the segments add up",
        consequences(targets, rest, LEVEL),
        earnings(targets, heap, LEVEL, offered),
    )
    proof.have("the heap is worth the optimum", best <= heap.worth, offered.over_level < 1)

    def show_share(name: str, share: Any) -> None:
        given = all_of(best <= heap.worth, share >= 0, share * heap.worth <= heap.held, heap.held <= profit)
        proof.deduce(name, profit >= share * best, because=given)
        proof.show(name, profit >= share * best, twin=TIGHTER * profit >= share * best)

    show_share("the profit is at least rho times the optimum", targets.robust_share)
    fills_or_fits = (offered.from_interval >= 1) | (offered.under_interval == 0)
    proof.assume("the critical value lies in the interval", offered.over_interval < 1, fills_or_fits)
    show_share("under a correct prediction it is at least sigma times", targets.consistent_share)


def _equal(a: Any, b: Any) -> Formula:
    return all_of(*map(_equal, a, b)) if isinstance(a, tuple) else a == b
