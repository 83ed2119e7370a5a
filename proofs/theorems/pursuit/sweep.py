"""Pursuit's loop over segments, by induction on its rounds. It ends, as all but the last pop a segment."""

from typing import Any, NamedTuple

from okpverify.algorithms.pursuit import PursuitRule, Segment, Sweep

from ...kernel.knapsack import VALUE, WEIGHT, Run, at, weight_above
from ...kernel.memory import once
from ...kernel.state import Heap
from ...kernel.terms import Formula, Listing, all_of, ascending, equal, implies, size, variable
from ...tactics.proof import Clauses, Proof, lemma, reals
from ...tactics.runs import alone, state_of
from ..optimum import LEVEL, weight_from
from .potential import (
    TARGETS,
    L,
    U,
    has_potential,
    load_fits,
    lower,
    one_round_pays,
    ordered_targets,
    potential,
    potential_is_a_capacity,
    raised,
    upper,
)
from .segments import (
    HOPEFUL,
    NONE_BELOW,
    in_order,
    lowest,
    segments_add_up,
    sound,
    sums,
    taking_the_lowest,
    terms_of,
)

ROUNDS: Listing = variable("rounds", 3)
_TICKS = reals("tick.0 tick.1 tick.2")
OFFERED = weight_above(LEVEL), weight_above(upper), weight_from(lower)
"""The same counts as the heap's, over all the items so far."""


def pursuit(eager: bool) -> Run:
    return alone(PursuitRule(TARGETS, eager))


def heap_of(run: Run) -> Listing:
    return state_of(run).segments.entries


class Round(NamedTuple):
    sweep: Sweep
    heap: Listing
    defined: Formula
    goes_on: Formula


@once
def round_of(eager: bool, rounds: Listing) -> Round:
    (loop,) = pursuit(eager).loops
    (heap,) = (contents.entries for contents in loop.store if isinstance(contents, Heap))
    return at(Round(loop.names.as_dict()["sweep"], heap, loop.defined, loop.goes_on), rounds=rounds)


def keeps_the_top_unit(heap: Listing) -> Formula:
    counts = zip(sums(heap).counts, OFFERED, strict=True)
    return all_of(
        in_order(heap),
        sums(heap).weight == 1,
        *((kept == seen.minimum(1)) & (seen >= 0) for kept, seen in counts),
    )


def swept(eager: bool, now: Round) -> Clauses:
    first = heap_of(pursuit(eager))
    (merged, cost, released), heap, start = now.sweep, sums(now.heap), sums(first)
    moved = terms_of(merged)
    counts = zip(heap.counts, moved.counts, OFFERED, strict=True)
    return {
        "every segment is sound": all_of(
            now.defined, in_order(now.heap), implies(merged.weight > 0, sound(merged))
        ),
        "weight is conserved": (heap.weight + merged.weight == 1) & ascending(0, cost, merged.weight, WEIGHT),
        "the cost buys the rise in profit held": heap.held + moved.held == start.held + cost * VALUE,
        "the heap keeps the top unit of weight": all_of(
            *(kept + new == (seen + new).minimum(1) for kept, new, seen in counts),
            implies(OFFERED[0] + moved.over_level <= 1, heap.excess == start.excess),
        ),
        "the fall in reserve pays the cost": (heap.reserve + moved.reserve + cost <= start.reserve)
        & (released == (start.reserve - heap.reserve if eager else 0)),
    }


def _one_round(proof: Proof, eager: bool, now: Round, later: Round) -> None:
    """Gathers the facts about a round in which the loop goes on. `later` is the state after it."""
    first, merged = lowest(now.heap), now.sweep.merged
    rest = Heap(now.heap, Segment).rest().entries
    piece, mean = later.sweep.merged.weight - merged.weight, later.sweep.merged.held
    bought, new = later.sweep.cost - now.sweep.cost, raised(first)
    states = (first.value, first.held), (VALUE, merged.held), (VALUE, mean)
    proof.hide(*(potential(*state) for state in states), has_potential(first.value, first.held))
    proof.use(taking_the_lowest(), segments=now.heap)
    for heap in (now.heap, rest):
        proof.use(segments_add_up(), segments=heap)
    proof.use(potential_is_a_capacity(), old=first.value, held=first.held)
    chosen = proof.because(
        "the piece",
        now.goes_on & (first.weight > 0) & (merged.weight >= 0),
        piece > 0,
        piece == first.weight.minimum(WEIGHT - merged.weight),
    )
    positive = all_of(chosen.conclusion, merged.weight >= 0, VALUE > 0)
    averaged = (merged.weight + piece) * mean == merged.weight * merged.held + piece * new
    proof.because(
        "the purchase and the merge",
        positive,
        averaged,
        bought * VALUE == piece * (new - first.held),
        hiding=[new],
    )
    gone = terms_of(first._replace(weight=piece))
    shrinks = (
        after == before + whole - part
        for after, before, whole, part in zip(
            sums(later.heap), sums(rest), terms_of(first), gone, strict=True
        )
    )
    proof.because("the heap loses the piece", chosen.conclusion, *shrinks)
    paid_out = later.sweep.released == now.sweep.released + (gone.reserve if eager else 0)
    proof.because("its reserve is released", chosen.conclusion, paid_out)
    proof.hide(mean, later.sweep.cost, later.sweep.released, *sums(later.heap))
    proof.have("no error is raised, and the order is kept", later.defined, in_order(later.heap))
    proof.have("the loop ends unless it popped", implies(later.goes_on, size(later.heap) == size(rest)))
    proof.hide(
        later.sweep.merged.weight, later.defined, in_order(later.heap), later.goes_on, size(later.heap)
    )
    numbers: dict[str, Any] = {
        "first": merged.held,
        "mean": mean,
        "before": merged.weight,
        "piece": piece,
        "bought": bought,
    }
    proof.use(one_round_pays(), old=first.value, held=first.held, **numbers)
    proof.have("the piece is sound", sound(Segment(VALUE, piece, new)))
    proof.hide(new)


@lemma
def the_sweep(proof: Proof, eager: bool) -> None:
    first, now = heap_of(pursuit(eager)), round_of(eager, ROUNDS)
    proof.assume(
        ordered_targets(), load_fits(), keeps_the_top_unit(first), ascending(L, VALUE, U), WEIGHT >= 0
    )
    proof.assume(
        implies(HOPEFUL & (VALUE > upper), OFFERED[1] + WEIGHT < 1),
        implies(NONE_BELOW & (WEIGHT > 0), VALUE >= lower),
    )
    invariant = {
        **swept(eager, now),
        "each round has popped": implies(now.goes_on, size(now.heap) + size(ROUNDS) == size(first)),
    }
    longer = ROUNDS.then(*_TICKS)
    goal = all_of(*invariant.values()).at(rounds=longer)
    with proof.induction(invariant, over=ROUNDS, entry=_TICKS):
        with proof.suppose(now.goes_on):
            going = proof.have("the loop goes on", equal(now.goes_on, True))
            later = proof.simplified(round_of(eager, longer), going)
            _one_round(proof, eager, now, later)
            for name, clause in invariant.items():
                proof.have(name, clause.at(rounds=longer), rewriting=going)
            proof.have("all", goal)
        with proof.suppose(~now.goes_on):
            proof.have(
                "once it has ended, nothing changes",
                goal,
                rewriting=proof.have("it has ended", equal(now.goes_on, False)),
            )
        proof.cases(now.goes_on, goal)
    proof.use(proof.facts[-1], rounds=first)
    end = round_of(eager, first)
    proof.hide(potential(VALUE, end.sweep.merged.held))
    proof.have("the loop has ended", *swept(eager, end).values(), ~end.goes_on, by=proof.facts[-1:])
