"""Pursuit's guarantees, for any number of items."""

from typing import Any

from ...kernel.amounts import with_room
from ...kernel.knapsack import VALID, VALUE, at, values_up_to, weight_above, weight_below
from ...kernel.statements import CRITICAL, OPTIMUM, Algorithm, Inputs, earns_share, feasible
from ...kernel.terms import all_of, equal, implies
from ...tactics.proof import Clauses, Proof, after, lemma
from ...tactics.runs import state_of
from ..optimum import LEVEL, excess, levels_are_ordered, weak_duality, weights_add_up
from .eager import BOOKS, eager_spending, settled, solvent
from .potential import (
    L,
    U,
    has_potential,
    load_fits,
    lower,
    ordered_targets,
    potential,
    potential_is_a_capacity,
    rho,
    sigma,
    upper,
)
from .segments import (
    HOPEFUL,
    NONE_BELOW,
    earnings_add_up,
    lowest,
    pushing_a_segment,
    segments_add_up,
    sums,
    taking_the_lowest,
)
from .sweep import OFFERED, heap_of, keeps_the_top_unit, pursuit, round_of, the_sweep

UP_TO_U, IN_RANGE = Inputs(most=U), Inputs(L, U)
CORRECT = UP_TO_U._replace(critical=(lower, upper))

_GIVEN = all_of(
    VALID,
    values_up_to(U),
    implies(HOPEFUL, weight_above(upper) < 1),
    implies(NONE_BELOW, weight_below(lower) <= 0),
    # Pursuit ignores values below L, which is harmless at the levels that the conclusion needs.
    implies(LEVEL < L, weight_below(L) <= 0),
)


def _invariant(eager: bool) -> Clauses:
    run = pursuit(eager)
    books, heap = state_of(run), heap_of(run)
    return {
        "the state holds the fill": all_of(
            run.feasible, books.filled == run.fill, eager or (books.slack == 0) & (books.surplus == 0)
        ),
        "the heap is the top unit of the weight offered": keeps_the_top_unit(heap),
        "it misses nothing above a level that it reaches": implies(
            OFFERED[0] <= 1, sums(heap).excess == excess(LEVEL)
        ),
        "the profit is what the segments hold, plus the surplus": run.profit
        == sums(heap).held + books.surplus,
        "the reserve fits": solvent(books, sums(heap).reserve),
    }


def _one_item(proof: Proof, eager: bool) -> None:
    """Gathers the facts about one item whose value is at least L."""
    run = pursuit(eager)
    books, first = state_of(run), heap_of(run)
    end = round_of(eager, first)
    merged, cost, released = end.sweep
    proof.hide(potential(VALUE, merged.held), has_potential(VALUE, merged.held))
    proof.use(the_sweep(eager))
    proof.use(segments_add_up(), segments=end.heap)
    proof.recall(
        pushing_a_segment(),
        segments=end.heap,
        **{f"added.{name}": part for name, part in merged._asdict().items()},
    )
    proof.recall(potential_is_a_capacity(), old=VALUE, held=merged.held)
    if eager:
        numbers = {name: getattr(books, name) for name in BOOKS._fields[1:]}
        numbers |= {"merged": merged.weight, "mean": merged.held, "cost": cost, "released": released}
        amount, later, defined = at(settled(), **numbers)
        proof.hide(amount, *later[1:], defined)
        with proof.suppose(merged.weight > 0):
            proof.use(eager_spending(), reserved=sums(first).reserve, **numbers)


@lemma
def _pursuit_keeps_up(proof: Proof, eager: bool) -> None:
    proof.assume(ordered_targets(), load_fits(), LEVEL >= 0)
    for level in (upper, lower, L):
        proof.recall(weights_add_up(), level=level)
    with proof.induction(invariant := _invariant(eager), given=_GIVEN):
        goal = after(all_of(*invariant.values()))
        with proof.suppose(VALUE >= L):
            _one_item(proof, eager)
            for name, clause in invariant.items():
                proof.have(name, after(clause))
            proof.have("all", goal)
        with proof.suppose(VALUE < L):
            proof.have(
                "a value below L changes nothing",
                goal,
                rewriting=proof.have("it is ignored", equal(VALUE < L, True)),
            )
        proof.cases(VALUE < L, goal)
    proof.assume(_GIVEN)
    proof.have("so here", *invariant.values())


@lemma
def plain_pursuit_has_room(proof: Proof) -> None:
    """The reserve pays for each item, so the amount that the sweep asks for always fits."""
    run = pursuit(False)
    proof.assume(ordered_targets(), load_fits(), LEVEL >= 0, after(_GIVEN), VALUE >= L)
    for level in (upper, lower, L):
        proof.recall(weights_add_up(), level=level)
    proof.use(_pursuit_keeps_up(False))
    _one_item(proof, False)
    proof.have("the cost fits", run.amount == with_room(run))


def _heap_is_worth_the_optimum(proof: Proof, eager: bool, **flags: Any) -> None:
    """Shows that the heap is worth the optimum, by weak duality at the level of the lowest segment."""
    heap = heap_of(pursuit(eager))
    floor = lowest(heap).value
    at_floor = {"level": floor, **flags}
    proof.use(_pursuit_keeps_up(eager), level=L, **flags)
    for used in (segments_add_up(), taking_the_lowest()):
        proof.hide(potential(*lowest(heap)[::2]))
        proof.use(used, segments=heap, level=L, **flags)
    proof.use(_pursuit_keeps_up(eager), **at_floor)
    for used in (segments_add_up(), earnings_add_up()):
        proof.use(used, segments=heap, **at_floor)
    proof.use(weak_duality(), level=floor, whole=False)
    proof.have(
        "the heap is worth the optimum", OPTIMUM <= sums(heap).worth, sums(heap).held <= pursuit(eager).profit
    )


@lemma
def pursuit_earns_its_shares(proof: Proof, eager: bool) -> None:
    run = pursuit(eager)
    heap, shown = sums(heap_of(run)), []
    proof.assume(ordered_targets(), load_fits())

    def show_share(share: Any) -> None:
        reason = all_of(
            OPTIMUM <= heap.worth, share >= 0, share * heap.worth <= heap.held, heap.held <= run.profit
        )
        proof.because("it holds that share of the heap", reason, share * OPTIMUM <= run.profit)

    with proof.showing("it is feasible", feasible(Algorithm(run, ""), UP_TO_U).formula):
        proof.use(_pursuit_keeps_up(eager), level=L, hopeful=False, none_below=False)
    shown.append(proof.facts[-1])
    with proof.showing("it is robust", earns_share(run, rho, 1, IN_RANGE), tightened=True):
        proof.use(levels_are_ordered(), low=L, high=L)
        _heap_is_worth_the_optimum(proof, eager, hopeful=False, none_below=False)
        show_share(rho)
    shown.append(proof.facts[-1])
    with proof.showing("it is consistent", earns_share(run, sigma, 1, CORRECT), tightened=True):
        for low, high in ((CRITICAL, upper), (lower, CRITICAL), (L, lower)):
            proof.use(levels_are_ordered(), low=low, high=high)
        _heap_is_worth_the_optimum(proof, eager, hopeful=True, none_below=weight_below(lower) <= 0)
        show_share(sigma)
    proof.have("all three", *(one.conclusion for one in (*shown, proof.facts[-1])))
