"""The offline optimum and the critical value: what follows from their definitions."""

from collections.abc import Sequence
from typing import Any

from ..kernel.knapsack import (
    VALID,
    VALUE,
    WEIGHT,
    Run,
    can_earn,
    is_critical,
    total,
    values_from,
    values_up_to,
    weight_above,
    weight_at,
    weight_below,
)
from ..kernel.statements import CRITICAL, OPTIMUM
from ..kernel.terms import (
    Formula,
    Listing,
    Term,
    all_of,
    ascending,
    empty,
    forall,
    implies,
    real,
    term,
    variable,
    where,
)
from ..kernel.theorem import Theorem
from ..tactics.proof import Proof, after, lemma, reals

LEVEL, ROOM, EARNED = reals("level room earned")
WHOLE = variable("whole", "Bool")
_EXCESS = total("excess", where(VALUE > LEVEL, WEIGHT * (VALUE - LEVEL), 0))


def excess(level: Any) -> Term:
    """Returns the profit on offer beyond this level."""
    return _EXCESS.at(level=level)


def _can_then_earn(profit: Any, room: Any, whole: Any) -> Formula:
    return after(can_earn(EARNED, ROOM, WHOLE)).at(earned=profit, room=room, whole=whole)


def weight_from(level: Any) -> Term:
    return weight_above(level) + weight_at(level)


def best_at(p: Any) -> Term:
    """Returns the optimum, if p is the critical value."""
    return excess(p) + p * weight_from(p).minimum(1)


@lemma
def weights_add_up(proof: Proof) -> None:
    tallies = weight_above(LEVEL), weight_at(LEVEL), weight_below(LEVEL), excess(LEVEL)
    proof.assume(VALID)
    proof.by_induction("none is negative", all_of(*(tally >= 0 for tally in tallies)), given=VALID)
    proof.have("so here", *(tally >= 0 for tally in tallies))


@lemma
def levels_are_ordered(proof: Proof) -> None:
    low, high = reals("low high")
    ordered = all_of(
        weight_above(high) <= weight_above(low),
        weight_from(high) <= weight_from(low),
        weight_below(low) <= weight_below(high),
        implies(
            low < high,
            weight_from(high) <= weight_above(low),
            weight_below(low) + weight_at(low) <= weight_below(high),
        ),
        implies(values_up_to(low), values_up_to(high), weight_above(low) == 0, excess(low) == 0),
        implies(values_from(high), values_from(low), weight_below(high) == 0),
    )
    proof.assume(low <= high, VALID)
    proof.by_induction("less lies above the higher", ordered, given=VALID)
    proof.have("so here", ordered)


@lemma
def critical_value_is_in_range(proof: Proof) -> None:
    within = implies(values_from(LEVEL), CRITICAL >= LEVEL) & implies(values_up_to(LEVEL), CRITICAL <= LEVEL)
    proof.by_induction("some item has it", implies(weight_at(CRITICAL) > 0, within))


@lemma
def weak_duality(proof: Proof) -> None:
    """No packing earns more than the level on each unit of room, plus the excess."""
    proof.assume(LEVEL >= 0)
    bounded = forall(
        [ROOM, EARNED], implies(can_earn(EARNED, ROOM, WHOLE), EARNED <= LEVEL * ROOM + excess(LEVEL))
    )
    proof.witnesses(bounded.at(items=empty(2)))
    with proof.induction({"packings are bounded": bounded}):
        room, earned = proof.witnesses(after(bounded))
        _, used, before = proof.witnesses(_can_then_earn(earned, room, WHOLE))
        proof.instance(bounded, used, before)
    proof.instance(bounded, 1, OPTIMUM)
    proof.assume(can_earn(OPTIMUM, 1, WHOLE))
    proof.have("so is the optimum", OPTIMUM <= LEVEL + excess(LEVEL))


@lemma
def optimum_at_critical_value(proof: Proof) -> None:
    p = CRITICAL
    proof.assume(VALID, is_critical(p), p >= 0, can_earn(OPTIMUM))
    for level in (p, 0):
        proof.use(weak_duality(), level=level, whole=False)
    everything = implies(weight_below(p) == 0, excess(0) == excess(p) + p * weight_from(p))
    with proof.block():
        proof.assume(p >= 0)
        proof.by_induction(
            "with nothing below it, that is all the profit", everything & (weight_below(p) >= 0), given=VALID
        )
    proof.have("it takes what lies above, and fills up at it", OPTIMUM <= best_at(p))


@lemma
def packing_grows(proof: Proof) -> None:
    taken, used, before = reals("taken used before")
    proof.assume(
        can_earn(before, used, WHOLE),
        ascending(0, taken, WEIGHT),
        implies(WHOLE, (taken == 0) | (taken == WEIGHT)),
    )
    proof.assume(used + taken <= ROOM, EARNED <= before + VALUE * taken)
    proof.instance(_can_then_earn(EARNED, ROOM, WHOLE), taken, used, before)
    proof.have("by one amount", _can_then_earn(EARNED, ROOM, WHOLE))


@lemma
def empty_packing(proof: Proof) -> None:
    with proof.induction({"it is always there": can_earn(0, 0, WHOLE)}, given=VALID):
        proof.use(packing_grows(), taken=0, used=0, before=0, room=0, earned=0)


@lemma
def packings_relax(proof: Proof) -> None:
    """A packing also serves for more room, less profit, and items that may be split."""
    room, earned, whole = real("more room"), real("less profit"), variable("still whole", "Bool")
    proof.assume(implies(whole, WHOLE))
    numbers = ROOM, EARNED, room, earned
    relaxed = implies(
        all_of(can_earn(EARNED, ROOM, WHOLE), ROOM <= room, earned <= EARNED), can_earn(earned, room, whole)
    )
    always = forall(numbers, relaxed)
    proof.witnesses(always.at(items=empty(2)))
    with proof.induction({"each one does": always}):
        old_room, old_profit, new_room, new_profit = proof.witnesses(after(always))
        taken, used, before = proof.witnesses(_can_then_earn(old_profit, old_room, WHOLE))
        proof.instance(always, used, before, used, before)
        proof.instance(_can_then_earn(new_profit, new_room, whole), taken, used, before)
    proof.instance(always, *numbers)
    proof.have("so does this one", relaxed)


def relax(proof: Proof, items: Listing, old: tuple[Any, Any, bool], new: tuple[Any, Any, bool]) -> Theorem:
    """Adds that a packing for `old` serves for `new`. Each of them is (profit, room, whole)."""
    names = "earned", "room", "whole", "less profit", "more room", "still whole"
    return proof.use(packings_relax(), by=[], items=items, **dict(zip(names, (*old, *new), strict=True)))


@lemma
def greedy_packing(proof: Proof) -> None:
    """Shows that all that lies above a level can be packed with any part of what lies at it."""
    part = real("part")
    weight = weight_above(LEVEL) + part
    packed = implies(ascending(0, part, weight_at(LEVEL)), can_earn(excess(LEVEL) + LEVEL * weight, weight))
    always = forall([part], packed)
    proof.witnesses(always.at(items=empty(2)))
    with proof.induction(
        {"it is a packing": always, "weight is not negative": weight_at(LEVEL) >= 0}, given=VALID
    ):
        (wanted,) = proof.witnesses(after(always))
        earlier = wanted.minimum(weight_at(LEVEL))
        proof.instance(always, earlier)
        used, room = weight.at(part=earlier), after(weight).at(part=wanted)
        goal = _can_then_earn(after(excess(LEVEL)) + LEVEL * room, room, False)
        proof.instance(goal, room - used, used, excess(LEVEL) + LEVEL * used)
    proof.instance(always, part)
    proof.assume(VALID)
    proof.have("so here", packed)


@lemma
def feasible_runs_are_bounded(proof: Proof, run: Run) -> None:
    proof.hide(run.amount)
    proof.by_induction(
        "in fill and profit", ascending(0, run.fill, 1) & (run.profit >= 0), given=VALID & run.feasible
    )


def listed(items: Sequence[tuple[Any, Any]]) -> Listing:
    return listed(items[:-1]).then(*items[-1]) if items else empty(2)


def play(
    proof: Proof,
    guarantee: Formula,
    items: Sequence[tuple[Any, Any]],
    best: Sequence[Any],
    critical: Any = 0,
    whole: bool = False,
) -> None:
    """Holds a guarantee to these items, of which an offline packing takes the amounts `best`."""
    used = earned = term(0)
    with proof.block():
        for count, ((value, weight), taken) in enumerate(zip(items, best, strict=True), 1):
            room, given = (
                1 if count == len(items) else used + taken,
                {"taken": taken, "used": used, "before": earned},
            )
            used, earned = used + taken, earned + value * taken
            shorter = listed(items[: count - 1])
            proof.use(
                packing_grows(),
                items=shorter,
                value=value,
                weight=weight,
                whole=whole,
                room=room,
                earned=earned,
                **given,
            )
    proof.instance(guarantee, listed(items), critical, earned)
